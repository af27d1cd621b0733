import { bytesOf, isReinterpretation, Op } from "../../ir/operations";
import type { Value } from "../../ir/value";
import type { ObservedStep } from "../../model/observer";

/**
 * Which bytes of a value were never written, in the low eight bits, and above them the number of the origin that they
 * came from. A value that can be relied on has the taint 0.
 */
export type Taint = number;

const BYTE_BITS = 0xff;

export function taintOf(origin: number, bytes: number): Taint {
  return bytes === 0 ? 0 : (origin << 8) | bytes;
}

export function originOf(taint: Taint): number {
  return taint >> 8;
}

export function taintedBytes(taint: Taint): number {
  return taint & BYTE_BITS;
}

/** The bits that stand for the first `count` bytes. */
export function firstBytes(count: number): number {
  return (1 << count) - 1;
}

/** The taint of some of a value's bytes, moved down to start at byte 0. */
export function partOf(taint: Taint, firstByte: number, count: number): Taint {
  return taintOf(originOf(taint), (taintedBytes(taint) >> firstByte) & firstBytes(count));
}

/** The taint of an operation's result. It is exact enough that masking or shifting padding away leaves a clean value. */
export function propagate(value: Value, operands: readonly Taint[], step: ObservedStep): Taint {
  const [a, b = 0, condition = 0] = operands;
  if ((a | b | condition) === 0) return 0;
  if (value.op === Op.Select && condition === 0) return step.bitsOf(value.operands[2]) === 0 ? b : a;
  const bytes = affectedBytes(value, taintedBytes(a), taintedBytes(b), step);
  return taintOf(originOf(condition || a || b), bytes & firstBytes(bytesOf(value.type)));
}

function affectedBytes(value: Value, a: number, b: number, step: ObservedStep): number {
  const [left, right] = value.operands;
  const clean = (): bigint => BigInt(step.bitsOf(a === 0 ? left : right));
  const areBothTainted = a !== 0 && b !== 0;
  switch (value.op) {
    case Op.Low:
    case Op.ExtendU:
      return a;
    case Op.High:
      return a >> 4;
    case Op.Join:
      return a | (b << 4);
    case Op.Extend8:
      return signExtended(a, 1);
    case Op.Extend16:
      return signExtended(a, 2);
    case Op.ExtendS:
      return signExtended(a, 4);
    case Op.And:
    case Op.And64:
      return areBothTainted ? a | b : (a | b) & ~bytesEqualTo(clean(), 0n);
    case Op.Or:
    case Op.Or64:
      return areBothTainted ? a | b : (a | b) & ~bytesEqualTo(clean(), 0xffn);
    case Op.Xor:
    case Op.Xor64:
      return left === right ? 0 : a | b;
    case Op.Sub:
    case Op.Sub64:
      return left === right ? 0 : carried(a | b);
    case Op.Add:
    case Op.Add64:
      return carried(a | b);
    case Op.Mul:
    case Op.Mul64:
      return !areBothTainted && clean() === 0n ? 0 : carried(a | b);
    case Op.Shl:
    case Op.Shl64:
    case Op.ShrU:
    case Op.ShrU64:
    case Op.ShrS:
    case Op.ShrS64:
      return b === 0 ? shifted(value, a, Number(BigInt(step.bitsOf(right)) & 63n)) : BYTE_BITS;
    default:
      return isReinterpretation(value.op) ? a : BYTE_BITS;
  }
}

/** A carry can reach every byte above the lowest tainted one. */
function carried(bytes: number): number {
  return bytes | -bytes;
}

function signExtended(bytes: number, width: number): number {
  const unused = 32 - width;
  return (bytes << unused) >> unused;
}

function shifted({ op, type }: Value, bytes: number, count: number): number {
  const width = bytesOf(type);
  const distance = (count % (8 * width)) / 8;
  const [least, most] = [Math.floor(distance), Math.ceil(distance)];
  if (op === Op.Shl || op === Op.Shl64) return (bytes << least) | (bytes << most);
  const source = op === Op.ShrS || op === Op.ShrS64 ? signExtended(bytes, width) : bytes;
  return (source >> least) | (source >> most);
}

function bytesEqualTo(bits: bigint, byte: bigint): number {
  let found = 0;
  for (let at = 0; at < 8; at++) if (((bits >> BigInt(8 * at)) & 0xffn) === byte) found |= 1 << at;
  return found;
}
