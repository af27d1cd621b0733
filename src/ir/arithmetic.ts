import { Op, type Type } from "./operations";
import { Simplifier } from "./simplify";
import { type F32, type F64, type I32, type I64, Value } from "./value";

type Integer = "i32" | "i64";
type Float = "f32" | "f64";

/** A value, or a number that stands for a constant of the type that is needed. */
export type Operand<T extends Type> = Value<T> | number | bigint;

// biome-ignore format: a list of names
type WordOperation =
  | "add" | "sub" | "mul" | "div" | "divU" | "rem" | "remU" | "and" | "or" | "xor" | "shl" | "shr" | "shrU"
  | "eq" | "ne" | "lt" | "le" | "gt" | "ge" | "ltU" | "leU" | "gtU" | "geU";

/** The operations on two i32s, under one type, so that a table of instructions can pick one by name. */
export type WordOperations = Record<WordOperation, (a: I32, b: Operand<"i32">) => I32>;

/** One operation for each type, in the order i32, i64, f32, f64. */
type ByType = readonly Op[];
const TYPE_INDEX = { i32: 0, i64: 1, f32: 2, f64: 3 } as const;

const bits = new DataView(new ArrayBuffer(8));

/**
 * The pure half of the builder. Integers wrap, shift counts are taken modulo the width, and a comparison gives an
 * i32 that is 0 or 1. Names that end in `U` are unsigned. Floats are IEEE 754, and arithmetic makes only one NaN.
 */
// biome-ignore format: one operation a line reads as a table
export class Arithmetic extends Simplifier {
  /** Passes a value through, and makes a constant of a number. */
  of<T extends Type>(type: T, operand: Operand<T>): Value<T> {
    if (operand instanceof Value) return operand;
    if (type === "i32") return this.constant(type, typeof operand === "number" ? operand | 0 : Number(BigInt.asIntN(32, operand)));
    if (type === "i64") return this.constant(type, BigInt.asIntN(64, BigInt(operand)));
    if (type === "f32") bits.setFloat32(0, Number(operand));
    else bits.setFloat64(0, Number(operand));
    return this.constant(type, type === "f32" ? bits.getInt32(0) : bits.getBigInt64(0));
  }

  i64(value: number | bigint): I64 { return this.of("i64", value); }
  f64(value: number): F64 { return this.of("f64", value); }

  add<T extends Type>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.Add, Op.Add64, Op.AddF32, Op.AddF64], a, b); }
  sub<T extends Type>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.Sub, Op.Sub64, Op.SubF32, Op.SubF64], a, b); }
  mul<T extends Type>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.Mul, Op.Mul64, Op.MulF32, Op.MulF64], a, b); }

  /** Integer division rounds towards zero. The machine must first rule out a zero divisor, and the least value over -1. */
  div<T extends Type>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.DivS, Op.DivS64, Op.DivF32, Op.DivF64], a, b); }
  divU<T extends Integer>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.DivU, Op.DivU64], a, b); }
  rem<T extends Integer>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.RemS, Op.RemS64], a, b); }
  remU<T extends Integer>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.RemU, Op.RemU64], a, b); }

  and<T extends Integer>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.And, Op.And64], a, b); }
  or<T extends Integer>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.Or, Op.Or64], a, b); }
  xor<T extends Integer>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.Xor, Op.Xor64], a, b); }
  shl<T extends Integer>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.Shl, Op.Shl64], a, b); }
  shr<T extends Integer>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.ShrS, Op.ShrS64], a, b); }
  shrU<T extends Integer>(a: Value<T>, b: Operand<T>): Value<T> { return this.binary([Op.ShrU, Op.ShrU64], a, b); }

  eq<T extends Type>(a: Value<T>, b: Operand<T>): I32 { return this.compare([Op.Eq, Op.Eq64, Op.EqF32, Op.EqF64], a, b); }
  ne<T extends Type>(a: Value<T>, b: Operand<T>): I32 { return this.compare([Op.Ne, Op.Ne64, Op.NeF32, Op.NeF64], a, b); }
  lt<T extends Type>(a: Value<T>, b: Operand<T>): I32 { return this.compare([Op.LtS, Op.LtS64, Op.LtF32, Op.LtF64], a, b); }
  le<T extends Type>(a: Value<T>, b: Operand<T>): I32 { return this.compare([Op.LeS, Op.LeS64, Op.LeF32, Op.LeF64], a, b); }
  gt<T extends Type>(a: Value<T>, b: Operand<T>): I32 { return this.lt(this.of(a.type, b), a); }
  ge<T extends Type>(a: Value<T>, b: Operand<T>): I32 { return this.le(this.of(a.type, b), a); }
  ltU<T extends Integer>(a: Value<T>, b: Operand<T>): I32 { return this.compare([Op.LtU, Op.LtU64], a, b); }
  leU<T extends Integer>(a: Value<T>, b: Operand<T>): I32 { return this.compare([Op.LeU, Op.LeU64], a, b); }
  gtU<T extends Integer>(a: Value<T>, b: Operand<T>): I32 { return this.ltU(this.of(a.type, b), a); }
  geU<T extends Integer>(a: Value<T>, b: Operand<T>): I32 { return this.leU(this.of(a.type, b), a); }

  /** Logical negation: 1 for 0, and 0 for anything else. */
  not(a: I32): I32 { return this.make(Op.IsZero, "i32", a); }

  /** Both choices are computed, whatever the condition. */
  select<T extends Type>(condition: I32, ifTrue: Value<T>, ifFalse: Operand<T>): Value<T> {
    return this.make(Op.Select, ifTrue.type, ifTrue, this.of(ifTrue.type, ifFalse), condition);
  }

  neg<T extends Float>(a: Value<T>): Value<T> { return this.make(a.type === "f32" ? Op.NegF32 : Op.NegF64, a.type, a); }
  abs(a: F64): F64 { return this.make(Op.AbsF64, "f64", a); }
  floor(a: F64): F64 { return this.canonical(this.make(Op.FloorF64, "f64", a)); }
  sqrt(a: F64): F64 { return this.canonical(this.make(Op.SqrtF64, "f64", a)); }

  join(low: I32, high: I32): I64 { return this.make(Op.Join, "i64", low, high); }
  low(a: I64): I32 { return this.make(Op.Low, "i32", a); }
  high(a: I64): I32 { return this.make(Op.High, "i32", a); }
  extend(a: I32): I64 { return this.make(Op.ExtendS, "i64", a); }
  extendU(a: I32): I64 { return this.make(Op.ExtendU, "i64", a); }
  extend8(a: I32): I32 { return this.make(Op.Extend8, "i32", a); }
  extend16(a: I32): I32 { return this.make(Op.Extend16, "i32", a); }

  convert(a: I32 | I64): F64 { return this.make(a.type === "i32" ? Op.ConvertS : Op.ConvertS64, "f64", a); }
  convertU(a: I32): F64 { return this.make(Op.ConvertU, "f64", a); }
  /** Towards zero; out of range gives the nearest bound, and NaN gives 0. */
  truncate(a: F64): I32 { return this.make(Op.TruncateS, "i32", a); }
  truncateU(a: F64): I32 { return this.make(Op.TruncateU, "i32", a); }
  truncate64(a: F64): I64 { return this.make(Op.TruncateS64, "i64", a); }
  promote(a: F32): F64 { return this.canonical(this.make(Op.Promote, "f64", a)); }
  demote(a: F64): F32 { return this.canonical(this.make(Op.Demote, "f32", a)); }

  bitsOfF32(a: F32): I32 { return this.make(Op.BitsOfF32, "i32", a); }
  bitsOfF64(a: F64): I64 { return this.make(Op.BitsOfF64, "i64", a); }
  f32OfBits(a: I32): F32 { return this.make(Op.F32OfBits, "f32", a); }
  f64OfBits(a: I64): F64 { return this.make(Op.F64OfBits, "f64", a); }

  private binary<T extends Type>(ops: ByType, a: Value<T>, b: Operand<T>): Value<T> {
    return this.canonical(this.make(ops[TYPE_INDEX[a.type]], a.type, a, this.of(a.type, b)));
  }

  private compare<T extends Type>(ops: ByType, a: Value<T>, b: Operand<T>): I32 {
    return this.make(ops[TYPE_INDEX[a.type]], "i32", a, this.of(a.type, b));
  }

  private canonical<T extends Type>(a: Value<T>): Value<T> {
    if (a.type === "i32" || a.type === "i64") return a;
    return this.make(a.type === "f32" ? Op.CanonicalF32 : Op.CanonicalF64, a.type, a);
  }
}
