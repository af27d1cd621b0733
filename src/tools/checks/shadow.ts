import { bytesOf, type Type } from "../../ir/operations";
import { REGISTER_FILE_BYTES } from "../../ir/value";
import type { CheckRules } from "../../model/check-rules";
import type { Range } from "../../model/layout";
import { Origins, Unread } from "./origins";
import { indexOf } from "./plan";
import { ShadowMemory } from "./shadow-memory";
import { firstBytes, originOf, partOf, type Taint, taintedBytes, taintOf } from "./taint";

/** In place of a taint: an address in the heap that belongs to no live block. */
export const NO_BLOCK = -1;

/** The taint of every register and every address. */
export class Shadow {
  readonly registers = new Int32Array(indexOf(REGISTER_FILE_BYTES)).fill(taintOf(Unread.Fresh, firstBytes(8)));
  readonly memory: ShadowMemory;
  readonly origins = new Origins();

  /** @param unit The bytes at each address. */
  constructor(
    rules: CheckRules,
    private readonly unit: number,
  ) {
    this.memory = new ShadowMemory(taintOf(Unread.Fresh, firstBytes(unit)));
    for (const range of rules.writtenMemory) this.memory.preset(range, 0);
    if (rules.heap) this.memory.preset(rules.heap, NO_BLOCK);
    for (const { offset } of rules.writtenRegisters) this.registers[indexOf(offset)] = 0;
  }

  /** @param reader The instruction that reads it. */
  readRegister(offset: number, type: Type, reader: number): Taint {
    const taint = this.registers[indexOf(offset)];
    if (originOf(taint) !== Unread.Fresh) return taint;
    return taintOf(this.origins.numberOf("register", reader, offset), firstBytes(bytesOf(type)));
  }

  /** Reads at most eight bytes. What lies outside the heap's blocks counts as written: that access is a finding already. */
  load(address: number, bytes: number, reader: number): Taint {
    let tainted = 0;
    let origin = 0;
    for (let byte = 0, at = address; byte < bytes; byte += this.unit, at++) {
      const cell = this.memory.get(at);
      if (cell <= 0) continue;
      tainted |= taintedBytes(cell) << byte;
      origin ||= this.resolve(originOf(cell), at, reader);
    }
    return taintOf(origin, tainted & firstBytes(bytes));
  }

  store(address: number, bytes: number, taint: Taint): void {
    const { memory, unit } = this;
    for (let byte = 0, at = address; byte < bytes; byte += unit, at++) {
      const old = memory.get(at);
      if (old === NO_BLOCK) continue;
      const stored = partOf(taint, byte, Math.min(unit, bytes));
      const kept = taintedBytes(old) & ~firstBytes(bytes);
      memory.set(at, taintOf(originOf(stored || old), taintedBytes(stored) | kept));
    }
  }

  /** The taint of each address in a range. */
  loadRange({ start, end }: Range, reader: number): Int32Array {
    return new Int32Array(end - start).map((_, at) => this.load(start + at, this.unit, reader));
  }

  /** @param taints One for each address, or none if all are clean. */
  storeRange({ start, end }: Range, taints: Int32Array | undefined): void {
    for (let at = start; at < end; at++) this.store(at, this.unit, taints?.[at - start] ?? 0);
  }

  /** Forgets what a part of the stack held. */
  abandon(start: number, end: number): void {
    const stale = taintOf(Unread.Stale, firstBytes(this.unit));
    for (let at = start; at < end; at++) if (this.memory.get(at) === 0) this.memory.set(at, stale);
  }

  private resolve(origin: number, address: number, reader: number): number {
    if (origin >= Unread.Count) return origin;
    return this.origins.numberOf(origin === Unread.Fresh ? "memory" : "stale", reader, address);
  }
}
