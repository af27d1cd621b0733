import { Op, type Type } from "../../ir/operations";
import { type Extent, type Lifetime, shareLocals } from "./locals";

export const TYPE_CODES: Record<Type, number> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c };

/** The WebAssembly instructions that we use and that are not operations of the IR. */
export enum Wasm {
  Unreachable = 0x00,
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Branch = 0x0c,
  BranchIf = 0x0d,
  BranchTable = 0x0e,
  Return = 0x0f,
  Call = 0x10,
  CallIndirect = 0x11,
  Select = 0x1b,
  LocalGet = 0x20,
  LocalSet = 0x21,
  LocalTee = 0x22,
  ConstI32 = 0x41,
  ConstI64 = 0x42,
  ConstF32 = 0x43,
  ConstF64 = 0x44,
  Prefix = 0xfc,
}

const NO_RESULT = 0x40;
const FULL_LOADS: Record<Type, number> = { i32: 0x28, i64: 0x29, f32: 0x2a, f64: 0x2b };
const FULL_STORES: Record<Type, number> = { i32: 0x36, i64: 0x37, f32: 0x38, f64: 0x39 };

export function pushUnsigned(bytes: number[], value: number): number[] {
  let rest = value >>> 0;
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

/** Writes the body of one function. Branches name their targets by any object, and depths are worked out here. */
export class WasmFunction {
  /** The offsets in `code` of the branches that are seldom taken. */
  readonly unlikely: number[] = [];
  readonly code: number[] = [];
  locals: Type[] = [];
  private readonly labels: unknown[] = [];
  private readonly loops = new Map<unknown, Extent>();
  /** Pairs of an offset in `code` and the local that is named there. */
  private readonly mentions: number[] = [];

  constructor(readonly parameters: number) {}

  newLocal(type: Type): number {
    return this.parameters + this.locals.push(type) - 1;
  }

  op(op: Op | Wasm, immediate?: number): this {
    this.code.push(op);
    if (immediate !== undefined) pushUnsigned(this.code, immediate);
    return this;
  }

  get(local: number): this {
    return this.mention(Wasm.LocalGet, local);
  }

  set(local: number): this {
    return this.mention(Wasm.LocalSet, local);
  }

  tee(local: number): this {
    return this.mention(Wasm.LocalTee, local);
  }

  i32(value: number): this {
    this.code.push(Wasm.ConstI32);
    let rest = value | 0;
    for (; rest < -64 || rest > 63; rest >>= 7) this.code.push((rest & 0x7f) | 0x80);
    this.code.push(rest & 0x7f);
    return this;
  }

  i64(value: bigint): this {
    this.code.push(Wasm.ConstI64);
    let rest = value;
    for (; rest < -64n || rest > 63n; rest >>= 7n) this.code.push(Number(rest & 0x7fn) | 0x80);
    this.code.push(Number(rest & 0x7fn));
    return this;
  }

  /** A constant of any type, from the bits that the IR holds. */
  constant(type: Type, bits: number | bigint): this {
    if (type === "i32") return this.i32(Number(bits));
    if (type === "i64") return this.i64(BigInt(bits));
    this.code.push(type === "f32" ? Wasm.ConstF32 : Wasm.ConstF64);
    for (let shift = 0n; shift < (type === "f32" ? 32n : 64n); shift += 8n) {
      this.code.push(Number((BigInt(bits) >> shift) & 0xffn));
    }
    return this;
  }

  /** An i32 constant below 2^20 that is not known yet. The result fills it in. */
  placeholder(): (value: number) => void {
    const at = this.code.push(Wasm.ConstI32, 0, 0, 0) - 3;
    return (value) => this.code.splice(at, 3, (value & 0x7f) | 0x80, ((value >> 7) & 0x7f) | 0x80, value >> 14);
  }

  /** Only an i32 can be loaded or stored in 1 or 2 bytes. */
  load(type: Type, bytes: number, offset: number): this {
    return this.access(bytes === 1 ? 0x2d : bytes === 2 ? 0x2f : FULL_LOADS[type], offset);
  }

  store(type: Type, bytes: number, offset: number): this {
    return this.access(bytes === 1 ? 0x3a : bytes === 2 ? 0x3b : FULL_STORES[type], offset);
  }

  /** Opens a block, a loop or an `if`; `end` closes it. */
  open(construct: Wasm.Block | Wasm.Loop | Wasm.If, label?: unknown): this {
    this.code.push(construct, NO_RESULT);
    this.labels.push(label);
    if (construct === Wasm.Loop) this.loops.set(label, { start: this.code.length, end: this.code.length });
    return this;
  }

  ifUnlikely(): this {
    this.unlikely.push(this.code.length);
    return this.open(Wasm.If);
  }

  end(): this {
    this.labels.pop();
    return this.op(Wasm.End);
  }

  branch(label: unknown): this {
    return this.op(Wasm.Branch, this.aimAt(label));
  }

  branchIf(label: unknown): this {
    return this.op(Wasm.BranchIf, this.aimAt(label));
  }

  branchTable(labels: readonly unknown[], otherwise: unknown): this {
    this.op(Wasm.BranchTable, labels.length);
    for (const label of [...labels, otherwise]) pushUnsigned(this.code, this.aimAt(label));
    return this;
  }

  callIndirect(signature: number): this {
    this.op(Wasm.CallIndirect, signature).code.push(0);
    return this;
  }

  /** Turns the i64 on the stack into its high half. */
  high(): this {
    return this.i64(32n).op(Op.ShrU64).op(Op.Low);
  }

  /** Renumbers the locals of a finished function, in which none is read before it is set, so that few are needed. */
  shareLocals(): this {
    const { mentions, parameters } = this;
    const lifetimes: Lifetime[] = [];
    const positions = new Int32Array(parameters + this.locals.length).fill(-1);
    for (let index = 0; index < mentions.length; index += 2) {
      const at = mentions[index];
      const local = mentions[index + 1];
      if (positions[local] >= 0) lifetimes[positions[local]].end = at;
      else positions[local] = lifetimes.push({ type: this.locals[local - parameters], start: at, end: at }) - 1;
    }
    const { slots, types } = shareLocals(lifetimes, [...this.loops.values()]);
    for (let index = 0; index < mentions.length; index += 2) {
      this.writeLocal(mentions[index], parameters + slots[positions[mentions[index + 1]]]);
    }
    this.locals = [...types];
    return this;
  }

  private mention(op: Wasm, local: number): this {
    if (local < this.parameters) return this.op(op, local);
    const at = this.code.push(op);
    this.mentions.push(at, local);
    this.writeLocal(at, local);
    return this;
  }

  /** Always in two bytes, so that it can be changed in place. */
  private writeLocal(at: number, local: number): void {
    this.code[at] = (local & 0x7f) | 0x80;
    this.code[at + 1] = local >> 7;
  }

  private access(opcode: number, offset: number): this {
    this.code.push(opcode, 0);
    pushUnsigned(this.code, offset);
    return this;
  }

  /** Notes a branch to a label, and returns its depth. */
  private aimAt(label: unknown): number {
    const at = this.labels.lastIndexOf(label);
    if (at < 0) throw new Error("a branch has no enclosing target");
    const loop = this.loops.get(label);
    if (loop) loop.end = this.code.length;
    return this.labels.length - 1 - at;
  }
}
