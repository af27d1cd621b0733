import { entryOf } from "../../source/maps";
import type { Memory } from "../memory";
import { keyOf, type Site, type Translation } from "../sites";
import { HELPERS, LookupField, lookupEntry, type RegionFunction, type Runtime } from "./runtime";

/** Compiled code with one entry. */
export interface Region {
  /** Its index in the runtime's table. */
  readonly number: number;
  readonly address: number;
  readonly mode: number;
  readonly run: RegionFunction;
  /** Its own table: the helpers, then `callees`. One shared table would cost time in every instance at each change. */
  readonly table: WebAssembly.Table;
  readonly callees: readonly number[];
  /** What it was compiled from. */
  readonly instructions: ReadonlyMap<Site, Translation>;
  /** The wrong guesses that it may still make before it is compiled again. */
  patience: number;
  /** The step count at its latest wrong guess. */
  lastMiss: number;
}

/** The regions that exist, and every place where compiled code or the memory refers to one. */
export class Regions {
  /** Addresses whose instruction the guest has changed. Regions test those words, so stores need not. */
  readonly rewritten = new Set<number>();
  private readonly byEntry = new Map<number, Region>();
  private readonly byNumber: (Region | undefined)[] = [undefined];
  private readonly freeNumbers: number[] = [];
  private readonly covering = new Map<number, Set<Region>>();
  private readonly callers = new Map<number, Set<Region>>();

  constructor(
    private readonly runtime: Runtime,
    private readonly memory: Memory,
    private readonly shift: number,
  ) {}

  at(address: number, mode: number): Region | undefined {
    return this.byEntry.get(keyOf(address, mode));
  }

  numbered(number: number): Region | undefined {
    return this.byNumber[number];
  }

  all(): Region[] {
    return [...this.byEntry.values()];
  }

  holding(address: number): Region[] {
    return [...(this.covering.get(address | 0) ?? [])];
  }

  /** The number that the next region to be added must have. */
  get nextNumber(): number {
    return this.freeNumbers.at(-1) ?? this.byNumber.length;
  }

  add(region: Region): void {
    const { table, enter } = this.runtime;
    this.freeNumbers.pop();
    this.byNumber[region.number] = region;
    this.byEntry.set(keyOf(region.address, region.mode), region);
    if (region.number >= table.length) table.grow(table.length);
    table.set(region.number, region.run);
    for (const site of region.instructions.keys()) {
      entryOf(this.covering, site.address, () => new Set()).add(region);
      if (site.isInMemory && !this.rewritten.has(site.address)) this.memory.markCompiled(site.firstSlot * 4, true);
    }
    for (const [index, helper] of this.runtime.helpers.entries()) region.table.set(index, helper);
    for (const [index, callee] of region.callees.entries()) {
      entryOf(this.callers, keyOf(callee, region.mode), () => new Set()).add(region);
      region.table.set(HELPERS.length + index, this.at(callee, region.mode)?.run ?? enter);
    }
    this.redirectCallers(region, region.run);
  }

  /** Enters a region in the lookup table, where it may push out another. */
  publish({ address, mode, number }: Region): void {
    const { words } = this.memory.state;
    const entry = lookupEntry(address, mode, this.shift);
    words[(entry + LookupField.Address) >> 2] = address;
    words[(entry + LookupField.Mode) >> 2] = mode;
    words[(entry + LookupField.Region) >> 2] = number;
  }

  remove(region: Region): void {
    const { words } = this.memory.state;
    const published = (lookupEntry(region.address, region.mode, this.shift) + LookupField.Region) >> 2;
    if (words[published] === region.number) words[published] = 0;
    this.byEntry.delete(keyOf(region.address, region.mode));
    this.byNumber[region.number] = undefined;
    this.freeNumbers.push(region.number);
    this.runtime.table.set(region.number, null);
    for (const site of region.instructions.keys()) {
      const others = this.covering.get(site.address);
      others?.delete(region);
      if (site.isInMemory && others?.size === 0) this.memory.markCompiled(site.firstSlot * 4, false);
    }
    for (const callee of region.callees) this.callers.get(keyOf(callee, region.mode))?.delete(region);
    this.redirectCallers(region, this.runtime.enter);
  }

  private redirectCallers({ address, mode }: Region, to: RegionFunction): void {
    for (const caller of this.callers.get(keyOf(address, mode)) ?? [])
      caller.table.set(HELPERS.length + caller.callees.indexOf(address), to);
  }
}
