import { Builder } from "../ir/builder";
import type { Load, Path, Store } from "../ir/instruction";
import type { Register } from "../ir/value";
import type { System } from "../model/program";
import type { Memory } from "./memory";
import { Control, LOOKUP_ENTRIES } from "./state";
import { contains } from "./zones";

/** The IR for one instruction word at one address. */
export class Translation {
  /** Where its bytecode starts, or -1 until it is first interpreted. */
  entry = -1;
  /** Where in the bytecode each access keeps the zones that it has touched. */
  profiles: Map<Load | Store, number> | undefined;

  constructor(
    readonly path: Path,
    readonly reads: readonly Register[],
    readonly firstWord: number,
    readonly lastWord: number,
  ) {}
}

const BUSY = { jumps: 64, stepsApart: 1000 } as const;
const CLOCK_MASK = 2 ** 30 - 1;

/** An address at which an instruction has been wanted, in one mode, and what has been learnt about it. */
export class Site {
  translation!: Translation;
  /** Translations of the other words that have stood here. */
  variants: Map<number | string, Translation> | undefined;
  /** How often the interpreter has jumped here. */
  heat = 0;
  /** The part of `heat` that no longer counts towards compiling it. */
  spentHeat = 0;
  /** Whether jumps here have ever come close together. It is unknown until there have been several. */
  busy: boolean | undefined;
  called = false;
  /** Where a computed jump from here has gone. */
  targets: Set<number> | undefined;
  /** The interpreter must look before it runs this instruction: it has a breakpoint, or is the program's end. */
  stops = false;
  /** The sites that control last went on to, by falling through and by jumping. They save a look-up. */
  following: Site = this;
  jumpedTo: Site = this;
  private watchedSince = 0;

  /**
   * @param address Signed, like every i32 in the engine's inner loops.
   * @param firstSlot With `lastSlot`, the words of memory that hold the instruction.
   */
  constructor(
    readonly address: number,
    readonly next: number,
    readonly mode: number,
    readonly firstSlot: number,
    readonly lastSlot: number,
  ) {}

  /** Counts a jump here, made when the run had taken this many steps. */
  arrive(steps: number): void {
    if (this.heat++ % BUSY.jumps !== 0) return;
    // A field that ever holds more than a small integer changes the layout of every site, and slows the interpreter.
    const now = steps & CLOCK_MASK;
    if (this.heat > 1) this.busy ||= ((now - this.watchedSince) & CLOCK_MASK) < BUSY.jumps * BUSY.stepsApart;
    this.watchedSince = now;
  }

  /** The heat that counts towards compiling it. */
  get freshHeat(): number {
    return this.heat - this.spentHeat;
  }

  get isInMemory(): boolean {
    return this.firstSlot !== Control.Zero;
  }
}

/** A program that runs through all of memory must not fill the heap with translations. */
const MOST_TRANSLATIONS = 200_000;

/** Spreads the modes over the lookup tables. */
export const MODE_SPREAD = 4099;

/** The cache of lifted instructions. It compares the word at every fetch, so self-modifying code needs no other care. */
export class Sites {
  /** How many times everything has been forgotten. */
  generation = 0;
  /** The logarithm of the instruction size. */
  readonly shift: number;
  private breakpoints: ReadonlySet<number> = new Set();
  private readonly recent: (Site | undefined)[] = new Array(1024).fill(undefined);
  private readonly all = new Map<number, Site>();
  private lifted = 0;

  constructor(
    private readonly memory: Memory,
    private readonly system: System,
  ) {
    this.shift = Math.log2(memory.layout.instructionSize);
  }

  /** The site, with a translation of the word that stands there now. */
  at(address: number, mode: number): Site {
    if (this.lifted > MOST_TRANSLATIONS) this.clear();
    const index = ((address >>> this.shift) + mode * MODE_SPREAD) & (this.recent.length - 1);
    let site = this.recent[index];
    if (site === undefined || site.address !== address || site.mode !== mode) {
      site = this.recent[index] = this.all.get(keyOf(address, mode)) ?? this.create(address, mode);
    }
    if (!this.isCurrent(site, site.translation)) this.retranslate(site);
    return site;
  }

  isCurrent(site: Site, translation: Translation): boolean {
    const { words } = this.memory.state;
    return words[site.firstSlot] === translation.firstWord && words[site.lastSlot] === translation.lastWord;
  }

  /** The site, if it exists already. */
  known(address: number, mode: number): Site | undefined {
    return this.all.get(keyOf(address, mode));
  }

  hasBreakpoint(address: number): boolean {
    return this.breakpoints.has(address >>> 0);
  }

  isEnd(address: number): boolean {
    return address >>> 0 === this.system.endAddress;
  }

  /** Returns the addresses that gained or lost a breakpoint. */
  setBreakpoints(addresses: ReadonlySet<number>): number[] {
    const changed = [...this.breakpoints, ...addresses].filter((at) => this.breakpoints.has(at) !== addresses.has(at));
    this.breakpoints = addresses;
    if (changed.length > 0) for (const site of this.all.values()) this.updateStops(site);
    return changed;
  }

  clear(): void {
    this.all.clear();
    this.recent.fill(undefined);
    this.lifted = 0;
    this.generation++;
  }

  private create(address: number, mode: number): Site {
    const { codeArea, instructionSize, unit } = this.memory.layout;
    const bytes = instructionSize * unit;
    const fetchable =
      codeArea && contains({ start: codeArea.start, end: codeArea.start + codeArea.size }, address >>> 0);
    const host = fetchable && address % instructionSize === 0 ? this.memory.hostOf(address >>> 0, bytes) : undefined;
    const [first, last] = host === undefined ? [Control.Zero, Control.Zero] : [host >> 2, (host + bytes - 4) >> 2];
    const site = new Site(address, (address + instructionSize) | 0, mode, first, last);
    site.translation = this.lift(site);
    this.updateStops(site);
    this.all.set(keyOf(address, mode), site);
    // Small programs are the rule, and they should not pay to set up a large table.
    if (this.all.size > this.recent.length && this.recent.length < 4 * LOOKUP_ENTRIES) {
      this.recent.length *= 4;
      this.recent.fill(undefined);
    }
    return site;
  }

  private updateStops(site: Site): void {
    site.stops = this.hasBreakpoint(site.address) || this.isEnd(site.address);
  }

  private retranslate(site: Site): void {
    const { words } = this.memory.state;
    const { translation } = site;
    site.variants ??= new Map();
    site.variants.set(wordKey(translation.firstWord, translation.lastWord), translation);
    site.translation = site.variants.get(wordKey(words[site.firstSlot], words[site.lastSlot])) ?? this.lift(site);
  }

  private lift(site: Site): Translation {
    this.lifted++;
    const builder = new Builder(site.address >>> 0, site.next >>> 0, site.mode);
    this.system.lift(builder);
    const { words } = this.memory.state;
    return new Translation(builder.finish(), builder.registersRead(), words[site.firstSlot], words[site.lastSlot]);
  }
}

export function keyOf(address: number, mode: number): number {
  return mode * 2 ** 32 + address;
}

function wordKey(first: number, last: number): number | string {
  return first === last ? first : `${first} ${last}`;
}
