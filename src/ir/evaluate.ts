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

/** Steps of `evaluate` that are no operations of the IR. */
export enum Move {
  Word = 0x10,
  Pair = 0x11,
  /** Copies `a` if `b` is not zero. */
  WordIf = 0x12,
  PairIf = 0x13,
}

/** Each step is four numbers: what to do, the slot of the result, and the slots of two operands. */
export const STEP_SIZE = 4;

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

function truncateToI64(value: number): bigint {
  if (Number.isNaN(value)) return 0n;
  return value >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.trunc(Math.max(value, -(2 ** 63))));
}

/**
 * What each operation computes, for the interpreter and for constant folding alike. Runs steps from `start` and
 * returns the index of the first that it does not know. A zero divisor gives 0; machines never let one through.
 */
export function evaluate(code: Int32Array, start: number, slots: Slots): number {
  const { i32, f32, f64, i64, u64 } = slots;
  for (let at = start; ; at += STEP_SIZE) {
    const to = code[at + 1];
    const a = code[at + 2];
    const b = code[at + 3];
    // biome-ignore format: one operation a line reads as a table
    switch (code[at]) {
      case Move.Word: case Op.Low: i32[to] = i32[a]; break;
      case Move.Pair: i32[to] = i32[a]; i32[to + 1] = i32[a + 1]; break;
      case Move.WordIf: if (i32[b] !== 0) i32[to] = i32[a]; break;
      case Move.PairIf: if (i32[b] !== 0) { i32[to] = i32[a]; i32[to + 1] = i32[a + 1]; } break;
      case Op.Join: i32[to] = i32[a]; i32[to + 1] = i32[b]; break;
      case Op.High: i32[to] = i32[a + 1]; break;

      case Op.IsZero: i32[to] = i32[a] === 0 ? 1 : 0; break;
      case Op.Eq: i32[to] = i32[a] === i32[b] ? 1 : 0; break;
      case Op.Ne: i32[to] = i32[a] !== i32[b] ? 1 : 0; break;
      case Op.LtS: i32[to] = i32[a] < i32[b] ? 1 : 0; break;
      case Op.LtU: i32[to] = i32[a] >>> 0 < i32[b] >>> 0 ? 1 : 0; break;
      case Op.LeS: i32[to] = i32[a] <= i32[b] ? 1 : 0; break;
      case Op.LeU: i32[to] = i32[a] >>> 0 <= i32[b] >>> 0 ? 1 : 0; break;
      case Op.Eq64: i32[to] = i32[a] === i32[b] && i32[a + 1] === i32[b + 1] ? 1 : 0; break;
      case Op.Ne64: i32[to] = i32[a] !== i32[b] || i32[a + 1] !== i32[b + 1] ? 1 : 0; break;
      case Op.LtS64: i32[to] = i64[a >> 1] < i64[b >> 1] ? 1 : 0; break;
      case Op.LtU64: i32[to] = u64[a >> 1] < u64[b >> 1] ? 1 : 0; break;
      case Op.LeS64: i32[to] = i64[a >> 1] <= i64[b >> 1] ? 1 : 0; break;
      case Op.LeU64: i32[to] = u64[a >> 1] <= u64[b >> 1] ? 1 : 0; break;
      case Op.EqF32: i32[to] = f32[a] === f32[b] ? 1 : 0; break;
      case Op.NeF32: i32[to] = f32[a] !== f32[b] ? 1 : 0; break;
      case Op.LtF32: i32[to] = f32[a] < f32[b] ? 1 : 0; break;
      case Op.LeF32: i32[to] = f32[a] <= f32[b] ? 1 : 0; break;
      case Op.EqF64: i32[to] = f64[a >> 1] === f64[b >> 1] ? 1 : 0; break;
      case Op.NeF64: i32[to] = f64[a >> 1] !== f64[b >> 1] ? 1 : 0; break;
      case Op.LtF64: i32[to] = f64[a >> 1] < f64[b >> 1] ? 1 : 0; break;
      case Op.LeF64: i32[to] = f64[a >> 1] <= f64[b >> 1] ? 1 : 0; break;

      case Op.Add: i32[to] = (i32[a] + i32[b]) | 0; break;
      case Op.Sub: i32[to] = (i32[a] - i32[b]) | 0; break;
      case Op.Mul: i32[to] = Math.imul(i32[a], i32[b]); break;
      case Op.DivS: i32[to] = (i32[a] / i32[b]) | 0; break;
      case Op.DivU: i32[to] = ((i32[a] >>> 0) / (i32[b] >>> 0)) | 0; break;
      case Op.RemS: i32[to] = (i32[a] % i32[b]) | 0; break;
      case Op.RemU: i32[to] = ((i32[a] >>> 0) % (i32[b] >>> 0)) | 0; break;
      case Op.And: i32[to] = i32[a] & i32[b]; break;
      case Op.Or: i32[to] = i32[a] | i32[b]; break;
      case Op.Xor: i32[to] = i32[a] ^ i32[b]; break;
      case Op.Shl: i32[to] = i32[a] << i32[b]; break;
      case Op.ShrS: i32[to] = i32[a] >> i32[b]; break;
      case Op.ShrU: i32[to] = (i32[a] >>> i32[b]) | 0; break;
      case Op.Add64: i64[to >> 1] = BigInt.asIntN(64, i64[a >> 1] + i64[b >> 1]); break;
      case Op.Sub64: i64[to >> 1] = BigInt.asIntN(64, i64[a >> 1] - i64[b >> 1]); break;
      case Op.Mul64: i64[to >> 1] = BigInt.asIntN(64, i64[a >> 1] * i64[b >> 1]); break;
      case Op.And64: i32[to] = i32[a] & i32[b]; i32[to + 1] = i32[a + 1] & i32[b + 1]; break;
      case Op.Or64: i32[to] = i32[a] | i32[b]; i32[to + 1] = i32[a + 1] | i32[b + 1]; break;
      case Op.Xor64: i32[to] = i32[a] ^ i32[b]; i32[to + 1] = i32[a + 1] ^ i32[b + 1]; break;
      case Op.DivS64: case Op.DivU64: case Op.RemS64: case Op.RemU64: divide64(code[at], slots, to, a, b); break;
      case Op.Shl64: case Op.ShrS64: case Op.ShrU64: shift64(code[at], i32, to, a, i32[b] & 63); break;

      case Op.NegF32: i32[to] = i32[a] ^ 0x80000000; break;
      case Op.AddF32: f32[to] = f32[a] + f32[b]; break;
      case Op.SubF32: f32[to] = f32[a] - f32[b]; break;
      case Op.MulF32: f32[to] = f32[a] * f32[b]; break;
      case Op.DivF32: f32[to] = f32[a] / f32[b]; break;
      case Op.AbsF64: i32[to] = i32[a]; i32[to + 1] = i32[a + 1] & 0x7fffffff; break;
      case Op.NegF64: i32[to] = i32[a]; i32[to + 1] = i32[a + 1] ^ 0x80000000; break;
      case Op.FloorF64: f64[to >> 1] = Math.floor(f64[a >> 1]); break;
      case Op.SqrtF64: f64[to >> 1] = Math.sqrt(f64[a >> 1]); break;
      case Op.AddF64: f64[to >> 1] = f64[a >> 1] + f64[b >> 1]; break;
      case Op.SubF64: f64[to >> 1] = f64[a >> 1] - f64[b >> 1]; break;
      case Op.MulF64: f64[to >> 1] = f64[a >> 1] * f64[b >> 1]; break;
      case Op.DivF64: f64[to >> 1] = f64[a >> 1] / f64[b >> 1]; break;
      case Op.CanonicalF32: i32[to] = Number.isNaN(f32[a]) ? CANONICAL_NAN_F32 : i32[a]; break;
      case Op.CanonicalF64:
        if (Number.isNaN(f64[a >> 1])) { i32[to] = 0; i32[to + 1] = CANONICAL_NAN_F64_HIGH; }
        else f64[to >> 1] = f64[a >> 1];
        break;

      case Op.ExtendS: i32[to] = i32[a]; i32[to + 1] = i32[a] >> 31; break;
      case Op.ExtendU: i32[to] = i32[a]; i32[to + 1] = 0; break;
      case Op.Extend8: i32[to] = (i32[a] << 24) >> 24; break;
      case Op.Extend16: i32[to] = (i32[a] << 16) >> 16; break;
      case Op.Demote: f32[to] = f64[a >> 1]; break;
      case Op.Promote: f64[to >> 1] = f32[a]; break;
      case Op.ConvertS: f64[to >> 1] = i32[a]; break;
      case Op.ConvertU: f64[to >> 1] = i32[a] >>> 0; break;
      case Op.ConvertS64: f64[to >> 1] = i32[a + 1] * 2 ** 32 + (i32[a] >>> 0); break;
      case Op.TruncateS: i32[to] = clamp(f64[a >> 1], -(2 ** 31), 2 ** 31 - 1); break;
      case Op.TruncateU: i32[to] = clamp(f64[a >> 1], 0, 2 ** 32 - 1); break;
      case Op.TruncateS64: i64[to >> 1] = truncateToI64(f64[a >> 1]); break;
      default: return at;
    }
  }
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
