import type { Load, Store } from "../../ir/instruction";
import { Op } from "../../ir/operations";
import { type I32, knownI32, splitOffset, type Value } from "../../ir/value";
import type { Range } from "../../model/layout";
import type { Memory } from "../memory";
import { Control } from "../state";
import { bitOf, overlaps } from "../zones";
import type { Node } from "./graph";
import { type Cell, integerType, isSameCell, type Knowledge, unwrapBits } from "./knowledge";
import { type BoundsCheck, fixedPlace, type Place, type Statement, type Values } from "./ssa";
import { allows, type Window, windowAround, windowsFor } from "./windows";

const WIDEST_CHECK = 1024;
const MOST_CELLS = 32;
const ANYWHERE: Range = { start: 0, end: 2 ** 32 };
/** A smaller constant in an address is taken for the offset of a field, a larger one for the address of an array. */
const LEAST_ARRAY_ADDRESS = 1024;

/** Where an access goes, once its check has passed. */
export interface Target {
  readonly base: Value | undefined;
  readonly offset: number;
  readonly bytes: number;
  readonly within: Range;
  readonly place: Place;
}

export interface AccessContext {
  readonly values: Values;
  readonly memory: Memory;
  /** Values are not predicted, and a check is widened only for accesses that are sure to follow it. */
  readonly careful: boolean;
  zonesSeen(node: Node, access: Load | Store): number;
  /** An address that a value has had, if any is known. */
  sampleOf(base: Value): number | undefined;
  /** Leaves the instruction to the interpreter, and counts that against the region. */
  miss(at: Knowledge, node: Node): Statement[];
}

/** Translates loads and stores: it chooses and merges their bounds checks, and forwards what is stored to later loads. */
export class Accesses {
  constructor(private readonly context: AccessContext) {}

  load(at: Knowledge, node: Node, load: Load, address: I32): Value {
    const { values } = this.context;
    const { bytes, result } = load;
    const wanted = { ...splitOffset(address), bytes };
    const known = at.cells.find((cell) => isSameCell(cell, wanted));
    const target = known ?? this.resolve(at, node, load, address, false);
    const bits = known ? this.recall(at, node, known) : this.toBits(at.read(result.type, target.place, bytes));
    at.cells = at.cells.filter((cell) => cell !== known);
    this.remember(at, node, target, bits);
    if (result.type === "f64") return values.make(Op.F64OfBits, "f64", bits);
    return result.type === "f32" ? values.make(Op.F32OfBits, "f32", bits) : bits;
  }

  /** Checks a store. All of an instruction's stores are checked before any is made. */
  checkStore(at: Knowledge, node: Node, store: Store, address: I32): Target {
    return this.resolve(at, node, store, address, true);
  }

  store(at: Knowledge, node: Node, target: Target, value: Value): void {
    const { values, memory } = this.context;
    const { bytes, place } = target;
    at.add({ kind: "write", value: bytes < 4 ? value : unwrapBits(value), place, bytes });
    const bits = bytes < 4 ? values.and(value as I32, 2 ** (8 * bytes) - 1) : this.toBits(value);
    at.cells = at.cells.filter((cell) => {
      const distance = (cell.offset - target.offset) | 0;
      return cell.base !== target.base || distance >= memory.sizeOf(bytes) || -distance >= memory.sizeOf(cell.bytes);
    });
    at.doubt(node.frame, (cell) => cell.base !== target.base && overlaps(cell.within, target.within));
    this.remember(at, node, target, bits);
  }

  private remember(at: Knowledge, node: Node, target: Target, value: Value): void {
    at.cells = [...at.cells.slice(1 - MOST_CELLS), { ...target, value, lastUsedBy: node, doubtful: false }];
  }

  /** A doubtful cell is read and compared. What follows then need not wait for the read. */
  private recall(at: Knowledge, node: Node, { value, doubtful, place, bytes }: Cell): Value {
    if (!doubtful) return value;
    const actual = at.read(value.type, place, bytes);
    if (this.context.careful) return actual;
    at.add({ kind: "unlikely", condition: this.context.values.ne(actual, value), body: this.context.miss(at, node) });
    return value;
  }

  private toBits(value: Value): Value {
    const { values } = this.context;
    if (value.type === "f64") return values.make(Op.BitsOfF64, "i64", value);
    return value.type === "f32" ? values.make(Op.BitsOfF32, "i32", value) : value;
  }

  private resolve(at: Knowledge, node: Node, access: Load | Store, address: I32, isWrite: boolean): Target {
    const { memory } = this.context;
    const { bytes } = access;
    const { base, offset } = splitOffset(address);
    const size = memory.sizeOf(bytes);
    const inWindow = (window: Window, within: Range, place: Place): Target => {
      if (isWrite && window.guarded) {
        this.checkCodeMap(at, node, { ...place, offset: place.offset + memory.codeMapDistance }, bytes);
      }
      return { base, offset, bytes, within, place };
    };

    if (!base) {
      const range = { start: offset, end: offset + size };
      const window = windowAround(memory.zones, range, isWrite);
      if (window)
        return inWindow(window, range, fixedPlace(window.host + (offset - window.start) * memory.layout.unit));
    }
    const seen = this.context.zonesSeen(node, access);
    let check = base && this.widenCheck(at, base, offset, size, seen, isWrite);
    if (!check) {
      const windows = base
        ? this.likelyWindows(at, base, offset, seen, isWrite).filter((w) => w.end - w.start >= size)
        : [];
      if (!base || windows.length !== 1) {
        return {
          base,
          offset,
          bytes,
          within: ANYWHERE,
          place: this.search(at, node, address, bytes, windows, isWrite),
        };
      }
      const pointer = this.context.values.opaque("i32");
      check = { base, window: windows[0], low: offset, high: offset + size, pointer, block: at.block };
      at.add({ kind: "check", check, body: this.context.miss(at, node) });
      at.checks = [...at.checks, check];
    }
    const { window, pointer } = check;
    return inWindow(window, window, { pointer, offset: window.host + offset * memory.layout.unit, check });
  }

  /** Finds an earlier check of the same base that can be made to cover this access too. */
  private widenCheck(
    at: Knowledge,
    base: Value,
    offset: number,
    size: number,
    seen: number,
    isWrite: boolean,
  ): BoundsCheck | undefined {
    for (const check of at.checks) {
      if (check.base !== base) continue;
      const { zones, start, end } = check.window;
      const bits = zones.reduce((all, zone) => all | bitOf(zone), 0);
      if ((seen & ~bits) !== 0 || !zones.every((zone) => allows(zone, isWrite))) continue;
      const low = Math.min(check.low, offset);
      const high = Math.max(check.high, offset + size);
      const widens = low < check.low || high > check.high;
      const mayWiden = !this.context.careful || check.block === at.block;
      if (widens && !(mayWiden && high - low <= Math.min(WIDEST_CHECK, end - start))) continue;
      return Object.assign(check, { low, high });
    }
    return undefined;
  }

  /** Without a profile this guesses. A wrong guess leaves one, and the region is then compiled again. */
  private likelyWindows(at: Knowledge, base: Value, offset: number, seen: number, isWrite: boolean): Window[] {
    const { memory } = this.context;
    if (seen !== 0) return windowsFor(memory.zones, seen, isWrite);
    const sample = this.context.sampleOf(base);
    const address = sample === undefined ? offset : sample + offset;
    const bySample =
      sample !== undefined || Math.abs(offset) >= LEAST_ARRAY_ADDRESS ? memory.zoneAt(address >>> 0) : undefined;
    const bySize = memory.zones.toSorted((a, b) => b.end - b.start - (a.end - a.start));
    const guess = [bySample, at.checks.at(-1)?.window.zones[0], ...bySize].find(
      (zone) => zone && allows(zone, isWrite),
    );
    return guess ? windowsFor([guess], -1, isWrite) : [];
  }

  /** For an access that goes to several windows, or to none. */
  private search(
    at: Knowledge,
    node: Node,
    address: I32,
    bytes: number,
    windows: readonly Window[],
    isWrite: boolean,
  ): Place {
    const { values: v, memory } = this.context;
    const noCode = v.i32(Control.Zero * 4);
    let host = v.i32(0);
    let mapped = noCode;
    for (const window of windows) {
      const inside = v.leU(v.sub(address, window.start), window.end - window.start - memory.sizeOf(bytes));
      const there = v.add(v.shl(v.sub(address, window.start), memory.shift), window.host);
      host = v.select(inside, there, host);
      if (isWrite && window.guarded) mapped = v.select(inside, v.add(there, memory.codeMapDistance), mapped);
    }
    at.add({ kind: "unlikely", condition: v.not(host), body: this.context.miss(at, node) });
    if (knownI32(mapped) === undefined) this.checkCodeMap(at, node, { pointer: mapped, offset: 0 }, bytes);
    return { pointer: host, offset: 0 };
  }

  private checkCodeMap(at: Knowledge, node: Node, place: Place, bytes: number): void {
    const marks = at.read(integerType(bytes), place, bytes);
    at.add({ kind: "unlikely", condition: this.context.values.ne(marks, 0), body: this.context.miss(at, node) });
  }
}
