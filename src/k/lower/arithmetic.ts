/** Conversions and operators on values, which are lists of words. A narrow integer is always kept extended. */

import { F32, type IntegerType, isSigned, type Type, wrapTo } from "../check/types";
import type { Builder } from "../code/builder";
import type { Operand } from "../code/instruction";
import type { Condition, Operator } from "../code/operators";
import type { BinaryOperator, Comparison } from "../syntax/tree";

export type Words = readonly Operand[];
export type Test = readonly [condition: Condition, left: Operand, right: Operand];

type Arithmetic = Exclude<BinaryOperator, Comparison>;

const SIGN_BIT = 1 << 31;

const INTEGER_OPERATORS: Readonly<Record<Arithmetic, readonly [signed: Operator, unsigned?: Operator]>> = {
  "+": ["add"],
  "-": ["sub"],
  "*": ["mul"],
  "/": ["div", "divu"],
  "%": ["rem", "remu"],
  "&": ["and"],
  "|": ["or"],
  "^": ["xor"],
  "<<": ["sll"],
  ">>": ["sra", "srl"],
};

export function narrow(b: Builder, word: Operand, { bytes, signed }: IntegerType): Operand {
  const unused = 32 - 8 * bytes;
  return signed ? b.binary("sra", b.binary("sll", word, unused), unused) : b.binary("and", word, (-1 >>> unused) | 0);
}

function holdsAllOf(wide: IntegerType, type: Type): boolean {
  if (wide.bytes === 4) return true;
  if (type.kind !== "integer") return false;
  const highest = 2 ** (8 * type.bytes - Number(type.signed)) - 1;
  return wrapTo(wide, highest) === highest && (wide.signed || !type.signed);
}

function toDouble(b: Builder, words: Words, from: Type): Words {
  if (from.kind === "float") return from === F32 ? b.float("from_f32", words) : words;
  return b.float(isSigned(from) ? "from_s32" : "from_u32", words);
}

function fromDouble(b: Builder, words: Words, to: Type): Words {
  if (to.kind === "float") return to === F32 ? b.float("to_f32", words) : words;
  return b.float(to.bytes === 4 && !isSigned(to) ? "to_u32" : "to_s32", words);
}

export function convert(b: Builder, words: Words, from: Type, to: Type): Words {
  if (to.kind === "void") return [];
  if (from === to) return words;
  const result = from.kind === "float" || to.kind === "float" ? fromDouble(b, toDouble(b, words, from), to) : words;
  return to.kind === "integer" && !holdsAllOf(to, from) ? [narrow(b, result[0], to)] : result;
}

export function negateFloat(b: Builder, words: Words): Words {
  return words.with(-1, b.binary("xor", words[words.length - 1], SIGN_BIT));
}

export function calculate(b: Builder, operator: Arithmetic, left: Words, right: Words, type: Type): Words {
  if (type.kind === "float") {
    const second = toDouble(b, operator === "-" ? negateFloat(b, right) : right, type);
    const routine = operator === "*" ? "multiply" : operator === "/" ? "divide" : "add";
    return fromDouble(b, b.float(routine, [...toDouble(b, left, type), ...second]), type);
  }
  const [signed, unsigned = signed] = INTEGER_OPERATORS[operator];
  return [b.binary(isSigned(type) ? signed : unsigned, left[0], right[0])];
}

export function compare(b: Builder, operator: Comparison, left: Words, right: Words, type: Type): Test {
  if (operator === ">") return compare(b, "<", right, left, type);
  if (operator === ">=") return compare(b, "<=", right, left, type);
  if (type.kind === "float") {
    const [order] = b.float("compare", [...toDouble(b, left, type), ...toDouble(b, right, type)]);
    if (operator === "==" || operator === "!=") return [operator === "==" ? "eq" : "ne", order, 0];
    return ["lt", order, operator === "<" ? 0 : 1];
  }
  if (operator === "<") return [isSigned(type) ? "lt" : "ltu", left[0], right[0]];
  if (operator === "<=") return [isSigned(type) ? "ge" : "geu", right[0], left[0]];
  return [operator === "==" ? "eq" : "ne", left[0], right[0]];
}

export function isTrue(b: Builder, words: Words, type: Type): Test {
  if (type.kind !== "float") return ["ne", words[0], 0];
  const unsigned = b.binary("sll", words[words.length - 1], 1);
  return ["ne", words.length === 1 ? unsigned : b.binary("or", unsigned, words[0]), 0];
}
