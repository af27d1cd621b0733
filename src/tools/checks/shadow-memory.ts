import type { Range } from "../../model/layout";
import { entryOf } from "../../source/maps";

enum Page {
  Bits = 12,
  Size = 1 << 12,
}

const CACHED_PAGES = 64;

/** A number for each guest address. Pages that hold one number throughout are shared, so large ranges cost little. */
export class ShadowMemory {
  private readonly pages = new Map<number, Int32Array>();
  private readonly uniform = new Map<number, Int32Array>();
  private readonly cachedNumbers = new Int32Array(CACHED_PAGES).fill(-1);
  private readonly cachedPages: Int32Array[];
  /** What `preset` has said of whole pages, as page numbers. Later entries overrule earlier ones. */
  private readonly defaults: { readonly first: number; readonly end: number; readonly value: number }[] = [];

  constructor(private readonly initial: number) {
    this.cachedPages = new Array(CACHED_PAGES).fill(this.uniformPage(initial));
  }

  get(address: number): number {
    return this.pageAt(address >>> Page.Bits)[address & (Page.Size - 1)];
  }

  /** Whether `count` addresses all hold 0. This is the test that nearly every access stops at. */
  isClear(address: number, count: number): boolean {
    const page = this.pageAt(address >>> Page.Bits);
    const offset = address & (Page.Size - 1);
    if (offset + count > Page.Size) return this.find(address, address + count) === undefined;
    let found = 0;
    for (let at = offset; at < offset + count; at++) found |= page[at];
    return found === 0;
  }

  /** The first address in a range that does not hold 0. */
  find(start: number, end: number): number | undefined {
    for (let address = start; address < end; address++) if (this.get(address) !== 0) return address;
    return undefined;
  }

  set(address: number, value: number): void {
    if (this.get(address) !== value) this.ownPage(address >>> Page.Bits)[address & (Page.Size - 1)] = value;
  }

  fill({ start, end }: Range, value: number): void {
    for (let from = start; from < end; ) {
      const number = from >>> Page.Bits;
      const offset = from & (Page.Size - 1);
      const count = Math.min(end - from, Page.Size - offset);
      if (count === Page.Size) this.install(number, this.uniformPage(value));
      else this.ownPage(number).fill(value, offset, offset + count);
      from += count;
    }
  }

  /** As `fill`, before the run starts, at a cost that does not grow with the range. */
  preset({ start, end }: Range, value: number): void {
    const [first, last] = [Math.ceil(start / Page.Size), Math.floor(end / Page.Size)];
    if (first >= last) {
      this.fill({ start, end }, value);
      return;
    }
    this.defaults.push({ first, end: last, value });
    for (const number of this.pages.keys()) if (number >= first && number < last) this.pages.delete(number);
    this.cachedNumbers.fill(-1);
    this.fill({ start, end: first * Page.Size }, value);
    this.fill({ start: last * Page.Size, end }, value);
  }

  private pageAt(number: number): Int32Array {
    const slot = slotOf(number);
    if (this.cachedNumbers[slot] !== number) {
      this.cachedNumbers[slot] = number;
      this.cachedPages[slot] = this.pages.get(number) ?? this.defaultPage(number);
    }
    return this.cachedPages[slot];
  }

  private defaultPage(number: number): Int32Array {
    const preset = this.defaults.findLast(({ first, end }) => number >= first && number < end);
    return this.uniformPage(preset?.value ?? this.initial);
  }

  private ownPage(number: number): Int32Array {
    const page = this.pageAt(number);
    return page === this.uniform.get(page[0]) ? this.install(number, page.slice()) : page;
  }

  private install(number: number, page: Int32Array): Int32Array {
    this.pages.set(number, page);
    this.cachedNumbers[slotOf(number)] = -1;
    return page;
  }

  private uniformPage(value: number): Int32Array {
    return entryOf(this.uniform, value, () => new Int32Array(Page.Size).fill(value));
  }
}

/** Areas tend to start at round addresses, so the high bits must count. */
function slotOf(page: number): number {
  return (page ^ (page >>> 11) ^ (page >>> 14)) & (CACHED_PAGES - 1);
}
