import { evaluateWide, evaluateWord, isWordOperation, Slots } from "./evaluate";
import { bytesOf, isComparison, isReinterpretation, Op, type Type } from "./operations";
import { knownI32, Value } from "./value";

const NO_OPERANDS: readonly Value[] = [];

/** The inverse of each integer comparison, and whether it takes the operands the other way round. */
const INVERSES = new Map<Op, readonly [Op, boolean]>([
  [Op.Eq, [Op.Ne, false]],
  [Op.Ne, [Op.Eq, false]],
  [Op.LtS, [Op.LeS, true]],
  [Op.LeS, [Op.LtS, true]],
  [Op.LtU, [Op.LeU, true]],
  [Op.LeU, [Op.LtU, true]],
  [Op.Eq64, [Op.Ne64, false]],
  [Op.Ne64, [Op.Eq64, false]],
  [Op.LtS64, [Op.LeS64, true]],
  [Op.LeS64, [Op.LtS64, true]],
  [Op.LtU64, [Op.LeU64, true]],
  [Op.LeU64, [Op.LtU64, true]],
]);

const COMMUTATIVE = new Set([Op.Add, Op.Mul, Op.And, Op.Or, Op.Xor, Op.Eq, Op.Ne, Op.Add64, Op.Mul64, Op.And64]);

/** The 32-bit operation that gives the low half of a 64-bit one. */
const LOW_HALVES = new Map([
  [Op.Add64, Op.Add],
  [Op.Sub64, Op.Sub],
  [Op.Mul64, Op.Mul],
]);

/** What each comparison of i64s comes to if both are unsigned extensions. */
const NARROW_COMPARISONS = new Map([
  [Op.Eq64, Op.Eq],
  [Op.Ne64, Op.Ne],
  [Op.LtS64, Op.LtU],
  [Op.LtU64, Op.LtU],
  [Op.LeS64, Op.LeU],
  [Op.LeU64, Op.LeU],
]);

const scratch = new Slots(new ArrayBuffer(24), 24);

/** Makes values in their simplest form. Lifting folds operands with it; the JIT folds across instructions. */
export class Simplifier {
  constant<T extends Type>(type: T, bits: number | bigint): Value<T> {
    return this.node(Op.Constant, type, NO_OPERANDS, bits);
  }

  i32(value: number): Value<"i32"> {
    return this.constant("i32", value | 0);
  }

  make<T extends Type>(op: Op, type: T, ...operands: Value[]): Value<T> {
    if (op !== Op.Select && operands.every(isConstant)) return this.fold(op, type, operands);
    if (isConstant(operands[0]) && COMMUTATIVE.has(op)) operands.reverse();
    const simpler = this.rewrite(op, type, operands[0], operands[1], operands[2]);
    return (simpler as Value<T> | undefined) ?? this.node(op, type, operands, 0);
  }

  protected node<T extends Type>(op: Op, type: T, operands: readonly Value[], detail: number | bigint): Value<T> {
    return new Value(op, type, operands, detail);
  }

  protected fold<T extends Type>(op: Op, type: T, [a, b]: readonly Value[]): Value<T> {
    if (isReinterpretation(op)) return this.constant(type, a.detail);
    if (isWordOperation(op)) return this.constant(type, evaluateWord(op, Number(a.detail), Number(b?.detail ?? 0)));
    scratch.write(2, a.detail);
    if (b) scratch.write(4, b.detail);
    evaluateWide(op, scratch, 0, 2, 4);
    return this.constant(type, bytesOf(type) === 8 ? scratch.i64[0] : scratch.i32[0]);
  }

  private rewrite(op: Op, type: Type, a: Value, b: Value, c: Value): Value | undefined {
    if (op === Op.Select) return a === b ? a : isConstant(c) ? (c.detail === 0 ? b : a) : undefined;
    if (isComparison(op)) return this.rewriteComparison(op, a, b);
    if (op >= Op.Add && op <= Op.ShrU64) return this.rewriteInteger(op, type, a, b);
    if (op >= Op.AddF64 && op <= Op.DivF64 && (isCanonical(a) || isCanonical(b))) {
      // The result is made canonical in turn, so the operands need not be.
      return this.make(op, type, anyNaN(a), anyNaN(b));
    }
    return this.rewriteConversion(op, type, a, b);
  }

  private rewriteInteger(op: Op, type: Type, a: Value, b: Value): Value | undefined {
    if (op === Op.DivU64 || op === Op.RemU64) {
      const [dividend, divisor] = [this.narrowed(a), this.narrowed(b)];
      const narrow = dividend && divisor && this.make(op === Op.DivU64 ? Op.DivU : Op.RemU, "i32", dividend, divisor);
      return narrow && this.make(Op.ExtendU, "i64", narrow);
    }
    if (!isConstant(b)) return undefined;
    const isZero = Number(b.detail) === 0;
    switch (op) {
      case Op.Sub:
      case Op.Sub64:
        return this.make(op - 1, type, a, this.make(op, type, this.constant(type, type === "i32" ? 0 : 0n), b));
      case Op.Add:
      case Op.Add64:
        if (a.op !== op || !isConstant(a.operands[1])) return isZero ? a : undefined;
        return this.make(op, type, a.operands[0], this.make(op, type, a.operands[1], b));
      case Op.Mul:
      case Op.Shl:
        if (b.detail === (op === Op.Mul ? 1 : 0)) return a;
        // Keeping the constant outermost lets neighbouring array elements share a bounds check.
        if (a.op !== Op.Add || !isConstant(a.operands[1])) return undefined;
        return this.make(Op.Add, type, this.make(op, type, a.operands[0], b), this.make(op, type, a.operands[1], b));
      case Op.And:
      case Op.And64:
        return isZero ? b : Number(b.detail) === -1 || (b.detail === 1 && isComparison(a.op)) ? a : undefined;
      case Op.Or:
      case Op.Xor:
      case Op.ShrS:
      case Op.ShrU:
      case Op.Or64:
      case Op.Xor64:
      case Op.Shl64:
      case Op.ShrS64:
      case Op.ShrU64:
        return isZero ? a : undefined;
      default:
        return undefined;
    }
  }

  private rewriteComparison(op: Op, a: Value, b: Value): Value | undefined {
    if (op >= Op.EqF32)
      return isCanonical(a) || isCanonical(b) ? this.make(op, "i32", anyNaN(a), anyNaN(b)) : undefined;
    if (op === Op.IsZero) {
      if (a.op === Op.IsZero && isComparison(a.operands[0].op)) return a.operands[0];
      const inverse = INVERSES.get(a.op);
      return inverse && this.make(inverse[0], "i32", ...(inverse[1] ? a.operands.toReversed() : a.operands));
    }
    if (a === b) return this.i32([Op.Eq, Op.LeS, Op.LeU, Op.Eq64, Op.LeS64, Op.LeU64].includes(op) ? 1 : 0);
    const narrow = NARROW_COMPARISONS.get(op);
    const [left, right] = narrow ? [this.narrowed(a), this.narrowed(b)] : [];
    if (narrow && left && right) return this.make(narrow, "i32", left, right);
    if (op === Op.Eq && knownI32(b) === 0) return this.make(Op.IsZero, "i32", a);
    if (op === Op.Ne && knownI32(b) === 0) return isComparison(a.op) ? a : undefined;
    if (op === Op.LtU && knownI32(a) === 0) return this.make(Op.Ne, "i32", b, a);
    if (op === Op.LeU && knownI32(b) === 0) return this.make(Op.IsZero, "i32", a);
    if (op === Op.LtU && knownI32(b) === 0) return this.i32(0);
    if (op === Op.LeU && knownI32(a) === 0) return this.i32(1);
    // Of "x < y" and "y < x" at most one holds, so comparing the two answers is asking one of them.
    if (a.op === Op.LtF64 && b.op === Op.LtF64 && a.operands[0] === b.operands[1] && a.operands[1] === b.operands[0]) {
      if (op === Op.LtU) return b;
      if (op === Op.LeU) return this.make(Op.IsZero, "i32", a);
    }
    return undefined;
  }

  /** These rules let a double pass through a pair of integer registers without ever leaving its f64 local. */
  private rewriteConversion(op: Op, type: Type, a: Value, b: Value): Value | undefined {
    const [first, second] = a.operands;
    switch (op) {
      case Op.Join:
        if (a.op === Op.Low && b.op === Op.High && first === b.operands[0]) return first;
        return knownI32(b) === 0 ? this.make(Op.ExtendU, type, a) : undefined;
      case Op.Low: {
        if (a.op === Op.Join || isExtension(a)) return first;
        const narrow = LOW_HALVES.get(a.op);
        if (narrow === undefined || !a.operands.every((part) => isExtension(part) || isConstant(part)))
          return undefined;
        return this.make(narrow, type, this.make(Op.Low, type, first), this.make(Op.Low, type, second));
      }
      case Op.AbsF64:
        return isCanonical(a) ? this.make(a.op, type, this.make(op, type, first)) : undefined;
      case Op.High:
        return a.op === Op.Join ? second : a.op === Op.ExtendU ? this.i32(0) : undefined;
      default:
        return isReinterpretation(op) && isReinterpretation(a.op) ? first : undefined;
    }
  }

  /** The i32 that an i64 is the unsigned extension of. */
  private narrowed(value: Value): Value | undefined {
    if (value.op === Op.ExtendU) return value.operands[0];
    return isConstant(value) && BigInt(value.detail) >> 32n === 0n ? this.i32(Number(value.detail)) : undefined;
  }
}

function isConstant(value: Value): boolean {
  return value.op === Op.Constant;
}

function isExtension(value: Value): boolean {
  return value.op === Op.ExtendU || value.op === Op.ExtendS;
}

function isCanonical(value: Value): boolean {
  return value.op === Op.CanonicalF64 || value.op === Op.CanonicalF32;
}

/** The value before its NaN, if it is one, was made canonical. */
export function anyNaN(value: Value): Value {
  return isCanonical(value) ? value.operands[0] : value;
}
