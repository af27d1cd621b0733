import { UsageError } from "../../load/usage-error";
import type { DataType } from "../../model/debug-info";
import { quote } from "../../source/characters";
import { NUMBER, type Scalar } from "./values";

type Table<Operand, Result> = Readonly<Record<string, ((a: Operand, b: Operand) => Result) | undefined>>;

const COMPARISONS: Table<Scalar, boolean> = {
  "==": (a, b) => a <= b && a >= b,
  "!=": (a, b) => !(a <= b && a >= b),
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

const ON_FLOATS: Table<number, number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

const ON_INTEGERS: Table<bigint, bigint> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / divisor(b),
  "%": (a, b) => a % divisor(b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << shiftCount(b),
  ">>": (a, b) => a >> shiftCount(b),
};

function divisor(value: bigint): bigint {
  if (value === 0n) throw new UsageError("division by zero");
  return value;
}

function shiftCount(value: bigint): bigint {
  if (value < 0n || value > 64n) throw new UsageError(`cannot shift by ${value}`);
  return value;
}

export interface Operand {
  readonly type: DataType;
  readonly value: Scalar;
}

/** Integers do not wrap round. */
export function applyBinary(operator: string, left: Operand, right: Operand): Scalar {
  const compare = COMPARISONS[operator];
  if (compare) return BigInt(compare(comparable(left, right), comparable(right, left)));
  const [a, b] = [left.value, right.value];
  const result =
    typeof a === "bigint" && typeof b === "bigint"
      ? ON_INTEGERS[operator]?.(a, b)
      : ON_FLOATS[operator]?.(Number(a), Number(b));
  if (result === undefined) throw new UsageError(`${quote(operator)} needs whole numbers`);
  return result;
}

/** A word has no sign of its own, so it takes the one that the other side needs: it equals both -1 and 0xffffffff. */
function comparable({ type, value }: Operand, other: Operand): Scalar {
  if (type === NUMBER || typeof value !== "bigint" || typeof other.value !== "bigint") return value;
  const bits = type.bytes * 8;
  return type.name === "word" && other.value >= 1n << BigInt(bits - 1) ? BigInt.asUintN(bits, value) : value;
}
