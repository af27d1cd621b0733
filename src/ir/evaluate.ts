import { Op } from "./operations";

export const CANONICAL_NAN_F32 = 0x7fc00000;
export const CANONICAL_NAN_F64_HIGH = 0x7ff80000;

/** Views of one buffer. A slot is an index into the 32-bit views; a 64-bit value takes an even slot and the next. */
export class Slots {
  readonly i32: Int32Array;
  readonly f32: Float32Array;
  readonly i64: BigInt64Array;
  readonly u64: BigUint64Array;
  readonly f64: Float64Array;

  constructor(buffer: ArrayBuffer, bytes: number) {
    this.i32 = new Int32Array(buffer, 0, bytes / 4);
    this.f32 = new Float32Array(buffer, 0, bytes / 4);
    this.i64 = new BigInt64Array(buffer, 0, bytes / 8);
    this.u64 = new BigUint64Array(buffer, 0, bytes / 8);
    this.f64 = new Float64Array(buffer, 0, bytes / 8);
  }

  /** Stores bits in the form that a constant holds them. */
  write(slot: number, bits: number | bigint): void {
    if (typeof bits === "bigint") this.i64[slot >> 1] = bits;
    else this.i32[slot] = bits;
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

function truncateToI64(value: number): bigint {
  if (Number.isNaN(value)) return 0n;
  return value >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.trunc(Math.max(value, -(2 ** 63))));
}

/** Whether the operation takes only i32s and gives an i32. */
export function isWordOperation(op: Op): boolean {
  return (
    (op >= Op.IsZero && op <= Op.LeU) || (op >= Op.Add && op <= Op.ShrU) || op === Op.Extend8 || op === Op.Extend16
  );
}

/**
 * What each operation computes, for the interpreter and for constant folding alike. This half is small enough for V8
 * to inline. A zero divisor gives 0; machines never let one through.
 */
export function evaluateWord(op: Op, a: number, b: number): number {
  // biome-ignore format: one operation a line reads as a table
  switch (op) {
    case Op.Add: return (a + b) | 0;
    case Op.Sub: return (a - b) | 0;
    case Op.IsZero: return a === 0 ? 1 : 0;
    case Op.Eq: return a === b ? 1 : 0;
    case Op.Ne: return a !== b ? 1 : 0;
    case Op.LtS: return a < b ? 1 : 0;
    case Op.LtU: return a >>> 0 < b >>> 0 ? 1 : 0;
    case Op.LeS: return a <= b ? 1 : 0;
    case Op.LeU: return a >>> 0 <= b >>> 0 ? 1 : 0;
    case Op.Mul: return Math.imul(a, b);
    case Op.DivS: return (a / b) | 0;
    case Op.DivU: return ((a >>> 0) / (b >>> 0)) | 0;
    case Op.RemS: return (a % b) | 0;
    case Op.RemU: return ((a >>> 0) % (b >>> 0)) | 0;
    case Op.And: return a & b;
    case Op.Or: return a | b;
    case Op.Xor: return a ^ b;
    case Op.Shl: return a << b;
    case Op.ShrS: return a >> b;
    case Op.ShrU: return (a >>> b) | 0;
    case Op.Extend8: return (a << 24) >> 24;
    default: return (a << 16) >> 16;
  }
}

/** The other operations, on slots. The result must not overlap an operand. Every NaN that it makes is canonical. */
export function evaluateWide(op: Op, slots: Slots, to: number, a: number, b: number): void {
  const { i32, f64 } = slots;
  // biome-ignore format: one operation a line reads as a table
  switch (op) {
    case Op.Low: i32[to] = i32[a]; break;
    case Op.High: i32[to] = i32[a + 1]; break;
    case Op.Join: i32[to] = i32[a]; i32[to + 1] = i32[b]; break;

    case Op.Eq64: i32[to] = i32[a] === i32[b] && i32[a + 1] === i32[b + 1] ? 1 : 0; break;
    case Op.Ne64: i32[to] = i32[a] !== i32[b] || i32[a + 1] !== i32[b + 1] ? 1 : 0; break;
    case Op.LtS64: i32[to] = isLess64(Op.LtS, i32, a, b); break;
    case Op.LtU64: i32[to] = isLess64(Op.LtU, i32, a, b); break;
    case Op.LeS64: i32[to] = 1 - isLess64(Op.LtS, i32, b, a); break;
    case Op.LeU64: i32[to] = 1 - isLess64(Op.LtU, i32, b, a); break;
    case Op.EqF32: i32[to] = slots.f32[a] === slots.f32[b] ? 1 : 0; break;
    case Op.NeF32: i32[to] = slots.f32[a] !== slots.f32[b] ? 1 : 0; break;
    case Op.LtF32: i32[to] = slots.f32[a] < slots.f32[b] ? 1 : 0; break;
    case Op.LeF32: i32[to] = slots.f32[a] <= slots.f32[b] ? 1 : 0; break;
    case Op.EqF64: i32[to] = f64[a >> 1] === f64[b >> 1] ? 1 : 0; break;
    case Op.NeF64: i32[to] = f64[a >> 1] !== f64[b >> 1] ? 1 : 0; break;
    case Op.LtF64: i32[to] = f64[a >> 1] < f64[b >> 1] ? 1 : 0; break;
    case Op.LeF64: i32[to] = f64[a >> 1] <= f64[b >> 1] ? 1 : 0; break;

    case Op.Add64: i32[to] = i32[a] + i32[b]; i32[to + 1] = i32[a + 1] + i32[b + 1] + (i32[to] >>> 0 < i32[a] >>> 0 ? 1 : 0); break;
    case Op.Sub64: i32[to] = i32[a] - i32[b]; i32[to + 1] = i32[a + 1] - i32[b + 1] - (i32[a] >>> 0 < i32[b] >>> 0 ? 1 : 0); break;
    case Op.Mul64: slots.i64[to >> 1] = BigInt.asIntN(64, slots.i64[a >> 1] * slots.i64[b >> 1]); break;
    case Op.And64: i32[to] = i32[a] & i32[b]; i32[to + 1] = i32[a + 1] & i32[b + 1]; break;
    case Op.Or64: i32[to] = i32[a] | i32[b]; i32[to + 1] = i32[a + 1] | i32[b + 1]; break;
    case Op.Xor64: i32[to] = i32[a] ^ i32[b]; i32[to + 1] = i32[a + 1] ^ i32[b + 1]; break;
    case Op.DivS64: case Op.DivU64: case Op.RemS64: case Op.RemU64: divide64(op, slots, to, a, b); break;
    case Op.Shl64: case Op.ShrS64: case Op.ShrU64: shift64(op, i32, to, a, i32[b] & 63); break;

    case Op.NegF32: i32[to] = i32[a] ^ 0x80000000; break;
    case Op.AddF32: setF32(slots, to, slots.f32[a] + slots.f32[b]); break;
    case Op.SubF32: setF32(slots, to, slots.f32[a] - slots.f32[b]); break;
    case Op.MulF32: setF32(slots, to, slots.f32[a] * slots.f32[b]); break;
    case Op.DivF32: setF32(slots, to, slots.f32[a] / slots.f32[b]); break;
    case Op.CanonicalF32: setF32(slots, to, slots.f32[a]); break;
    case Op.AbsF64: i32[to] = i32[a]; i32[to + 1] = i32[a + 1] & 0x7fffffff; break;
    case Op.NegF64: i32[to] = i32[a]; i32[to + 1] = i32[a + 1] ^ 0x80000000; break;
    case Op.FloorF64: setF64(slots, to, Math.floor(f64[a >> 1])); break;
    case Op.SqrtF64: setF64(slots, to, Math.sqrt(f64[a >> 1])); break;
    case Op.AddF64: setF64(slots, to, f64[a >> 1] + f64[b >> 1]); break;
    case Op.SubF64: setF64(slots, to, f64[a >> 1] - f64[b >> 1]); break;
    case Op.MulF64: setF64(slots, to, f64[a >> 1] * f64[b >> 1]); break;
    case Op.DivF64: setF64(slots, to, f64[a >> 1] / f64[b >> 1]); break;
    case Op.CanonicalF64: setF64(slots, to, f64[a >> 1]); break;

    case Op.ExtendS: i32[to] = i32[a]; i32[to + 1] = i32[a] >> 31; break;
    case Op.ExtendU: i32[to] = i32[a]; i32[to + 1] = 0; break;
    case Op.Demote: setF32(slots, to, f64[a >> 1]); break;
    case Op.Promote: setF64(slots, to, slots.f32[a]); break;
    case Op.ConvertS: f64[to >> 1] = i32[a]; break;
    case Op.ConvertU: f64[to >> 1] = i32[a] >>> 0; break;
    case Op.ConvertS64: f64[to >> 1] = i32[a + 1] * 2 ** 32 + (i32[a] >>> 0); break;
    case Op.TruncateS: i32[to] = clamp(f64[a >> 1], -(2 ** 31), 2 ** 31 - 1); break;
    case Op.TruncateU: i32[to] = clamp(f64[a >> 1], 0, 2 ** 32 - 1); break;
    case Op.TruncateS64: slots.i64[to >> 1] = truncateToI64(f64[a >> 1]); break;
    default: throw new Error(`operation ${op} cannot be evaluated`);
  }
}

function setF32({ i32, f32 }: Slots, to: number, value: number): void {
  if (Number.isNaN(value)) i32[to] = CANONICAL_NAN_F32;
  else f32[to] = value;
}

function setF64({ i32, f64 }: Slots, to: number, value: number): void {
  f64[to >> 1] = value;
  if (!Number.isNaN(value)) return;
  i32[to] = 0;
  i32[to + 1] = CANONICAL_NAN_F64_HIGH;
}

function isLess64(highOp: Op.LtS | Op.LtU, i32: Int32Array, a: number, b: number): number {
  return i32[a + 1] === i32[b + 1]
    ? evaluateWord(Op.LtU, i32[a], i32[b])
    : evaluateWord(highOp, i32[a + 1], i32[b + 1]);
}

function divide64(op: Op, { i32, i64, u64 }: Slots, to: number, a: number, b: number): void {
  const isRemainder = op === Op.RemS64 || op === Op.RemU64;
  if (i32[b] === 0 && i32[b + 1] === 0) {
    i32[to] = i32[to + 1] = 0;
  } else if (i32[a + 1] === 0 && i32[b + 1] === 0) {
    // Small operands are the rule, and bigint division is slow.
    const dividend = i32[a] >>> 0;
    const divisor = i32[b] >>> 0;
    i32[to] = isRemainder ? dividend % divisor : dividend / divisor;
    i32[to + 1] = 0;
  } else {
    const view = op === Op.DivS64 || op === Op.RemS64 ? i64 : u64;
    view[to >> 1] = isRemainder ? view[a >> 1] % view[b >> 1] : view[a >> 1] / view[b >> 1];
  }
}

function shift64(op: Op, i32: Int32Array, to: number, a: number, count: number): void {
  const low = i32[a];
  const high = i32[a + 1];
  if (op === Op.Shl64) {
    i32[to] = count < 32 ? low << count : 0;
    i32[to + 1] = count < 32 ? (high << count) | ((low >>> 1) >>> (31 - count)) : low << count;
    return;
  }
  const shiftedHigh = op === Op.ShrS64 ? high >> count : (high >>> count) | 0;
  const fill = op === Op.ShrS64 ? high >> 31 : 0;
  i32[to] = count < 32 ? (low >>> count) | ((high << 1) << (31 - count)) : shiftedHigh;
  i32[to + 1] = count < 32 ? shiftedHigh : fill;
}
