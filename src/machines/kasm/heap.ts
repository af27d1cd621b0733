import type { Cpu } from "../../model/cpu";
import * as faults from "./faults";
import { HEAP_END, HEAP_START } from "./isa";
import { PagedWords } from "./paged-words";

/** Blocks are placed and measured in units of this many bytes. */
const UNIT = 16;
/** Spare bytes after each block, so that checks can tell an overrun from a use of the next block. */
const GAP = 4;
const FIRST_GROWTH = 1 << 16;
/** Each size below this has a list of its own. Above it, each power of two has. */
const EXACT_SIZES = 32;
const LISTS = EXACT_SIZES + 32;
/** How far a list of mixed sizes is searched, unless there is no other room. */
const MOST_TRIED = 16;

/** How much is kept in quarantine, in units. */
const MOST_HELD = 2 ** 24 / UNIT;

const NONE = -1;
const LIVE = -2;
/** Freed, but in quarantine. */
const HELD = -3;

/** What is known of each block, at the unit where it starts. */
enum Field {
  Size = 0,
  /** The size of the block just below. */
  SizeBelow = 1,
  /** In its list of free blocks, or `LIVE` or `HELD`. */
  Next = 2,
  /** In that list. For a live block, the bytes that were asked for; for a held one, the next to be freed. */
  Previous = 3,
  Count = 4,
}

let zeros: Uint8Array | undefined;

function listFor(size: number): number {
  return size < EXACT_SIZES ? size : EXACT_SIZES + Math.clz32(EXACT_SIZES) - Math.clz32(size);
}

/**
 * The allocator: free lists by size, where neighbours merge. Its records are outside guest memory, so that no program
 * can spoil them. Blocks cover everything below `top`, and a free one never lies next to another or to the top.
 */
export class Heap {
  /** Whether freed blocks wait before they are used again, so that checks can tell a stale pointer from a new one. */
  hasQuarantine = false;
  private readonly records = new PagedWords();
  private firsts = new Int32Array(LISTS).fill(NONE);
  private top = 0;
  private sizeBelowTop = 0;
  private held = { oldest: NONE, newest: NONE, size: 0 };

  constructor(private readonly cpu: Cpu) {}

  /** The address of a block of zeros, or 0 if there is no room. */
  allocate(bytes: number): number {
    if (bytes > HEAP_END - HEAP_START) return 0;
    const size = Math.ceil((bytes + GAP) / UNIT);
    const used = this.cpu.memory.grownSize;
    const block = this.reuse(size, MOST_TRIED) ?? this.extend(size) ?? this.lastResort(size);
    if (block === undefined) return 0;
    this.set(block, Field.Next, LIVE);
    this.set(block, Field.Previous, bytes);
    const start = HEAP_START + block * UNIT;
    // What has only now been added to memory is zero already, and costs nothing until it is touched.
    this.wipe(start, Math.min(start + bytes, HEAP_START + used));
    this.cpu.announce({ kind: "allocate", range: { start, end: start + bytes } });
    return start;
  }

  free(address: number): void {
    const block = (address - HEAP_START) / UNIT;
    const isBlock = Number.isInteger(block) && block >= 0 && block < this.top;
    if (!isBlock || this.get(block, Field.Next) !== LIVE) faults.badFree(address);
    this.cpu.announce({ kind: "free", range: { start: address, end: address + this.get(block, Field.Previous) } });
    if (this.hasQuarantine) this.hold(block);
    else this.release(block);
  }

  save(): () => void {
    const { top, sizeBelowTop } = this;
    const [firsts, held] = [this.firsts.slice(), { ...this.held }];
    const restoreRecords = this.records.save();
    return () => {
      restoreRecords();
      Object.assign(this, { top, sizeBelowTop, firsts: firsts.slice(), held: { ...held } });
    };
  }

  /** In order of address. */
  *liveBlocks(): Generator<{ address: number; bytes: number }> {
    for (let block = 0; block < this.top; block += this.get(block, Field.Size)) {
      if (this.get(block, Field.Next) === LIVE)
        yield { address: HEAP_START + block * UNIT, bytes: this.get(block, Field.Previous) };
    }
  }

  private release(freed: number): void {
    let block = freed;
    this.set(block, Field.Next, 0);
    let end = block + this.get(block, Field.Size);
    if (end < this.top && this.isListed(end)) end += this.unlist(end);
    const below = block - this.get(block, Field.SizeBelow);
    if (block > 0 && this.isListed(below)) block -= this.unlist(below);
    if (end < this.top) this.list(block, end - block);
    else [this.top, this.sizeBelowTop] = [block, this.get(block, Field.SizeBelow)];
  }

  private isListed(block: number): boolean {
    return this.get(block, Field.Next) >= NONE;
  }

  private hold(block: number): void {
    const { held } = this;
    this.set(block, Field.Next, HELD);
    if (held.size === 0) held.oldest = block;
    else this.set(held.newest, Field.Previous, block);
    held.newest = block;
    held.size += this.get(block, Field.Size);
    this.releaseHeld(MOST_HELD);
  }

  /** The oldest go first, until no more than so many units are held. */
  private releaseHeld(kept: number): void {
    for (const { held } = this; held.size > kept; ) {
      const block = held.oldest;
      held.oldest = this.get(block, Field.Previous);
      held.size -= this.get(block, Field.Size);
      this.release(block);
    }
  }

  private lastResort(size: number): number | undefined {
    this.releaseHeld(0);
    return this.reuse(size, Infinity) ?? this.extend(size);
  }

  private reuse(size: number, mostTried: number): number | undefined {
    for (let list = listFor(size); list < LISTS; list++) {
      let block = this.firsts[list];
      for (let tried = 0; block !== NONE && tried < mostTried; tried++, block = this.get(block, Field.Next)) {
        if (this.get(block, Field.Size) < size) continue;
        const spare = this.unlist(block) - size;
        this.resize(block, size);
        if (spare > 0) this.list(block + size, spare);
        return block;
      }
    }
    return undefined;
  }

  private extend(size: number): number | undefined {
    const { memory } = this.cpu;
    const block = this.top;
    const needed = (block + size) * UNIT;
    if (!memory.grow(Math.max(needed, FIRST_GROWTH)) && !memory.grow(needed)) return undefined;
    this.set(block, Field.Size, size);
    this.set(block, Field.SizeBelow, this.sizeBelowTop);
    this.top += size;
    this.sizeBelowTop = size;
    return block;
  }

  /** For a block that has another above it. */
  private resize(block: number, size: number): void {
    this.set(block, Field.Size, size);
    this.set(block + size, Field.SizeBelow, size);
  }

  private list(block: number, size: number): void {
    const next = this.firsts[listFor(size)];
    this.resize(block, size);
    this.set(block, Field.Next, next);
    this.set(block, Field.Previous, NONE);
    if (next !== NONE) this.set(next, Field.Previous, block);
    this.firsts[listFor(size)] = block;
  }

  /** Returns its size. */
  private unlist(block: number): number {
    const size = this.get(block, Field.Size);
    const next = this.get(block, Field.Next);
    const previous = this.get(block, Field.Previous);
    if (previous === NONE) this.firsts[listFor(size)] = next;
    else this.set(previous, Field.Next, next);
    if (next !== NONE) this.set(next, Field.Previous, previous);
    return size;
  }

  private wipe(start: number, end: number): void {
    zeros ??= new Uint8Array(FIRST_GROWTH);
    for (let at = start; at < end; at += zeros.length) this.cpu.memory.poke(at, zeros.subarray(0, end - at));
  }

  private get(block: number, field: Field): number {
    return this.records.get(block * Field.Count + field);
  }

  private set(block: number, field: Field, value: number): void {
    this.records.set(block * Field.Count + field, value);
  }
}
