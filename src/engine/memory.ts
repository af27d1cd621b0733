import type { GuestMemory } from "../model/cpu";
import type { Fault } from "../model/fault";
import type { BadAccess, Layout, Range } from "../model/layout";
import { GUEST_MEMORY, PAGE_BYTES, State } from "./state";
import { bitOf, contains, type PlacedArea, partition, type Zone } from "./zones";

/** What the rest of the engine must hear about memory. */
export interface MemoryListener {
  explain(access: BadAccess): Fault;
  /** A service made a checked access. */
  accessed(range: Range, isWrite: boolean): void;
  watchedWrite(range: Range): void;
  /** A write is about to land on a compiled instruction. */
  codeWrite(range: Range): void;
  zonesChanged(): void;
}

const GUARD_ROUNDING = 256;

/** The guest's address space, laid out in the WebAssembly memory. */
export class Memory implements GuestMemory {
  readonly state: State;
  /** The logarithm of the layout's unit. */
  readonly shift: number;
  readonly areas: readonly PlacedArea[];
  /**
   * The code map has a byte for each byte of the code area, not zero where an instruction is compiled. It lies this
   * many bytes above the area.
   */
  readonly codeMapDistance: number = 0;
  zones: readonly Zone[] = [];
  /** The zones that the latest `locate` passed through, as profile bits, and the last of them. */
  locatedBits = 0;
  locatedZone: Zone | undefined;

  private readonly growing: PlacedArea | undefined;
  private readonly guarded: Range[];
  private watched: readonly Range[] = [];

  constructor(
    readonly layout: Layout,
    private readonly maxBytes: number,
    private readonly listener: MemoryListener,
  ) {
    this.shift = Math.log2(layout.unit);
    const areas: PlacedArea[] = [];
    let host = GUEST_MEMORY;
    for (const area of layout.areas.toSorted((a, b) => Number("growsTo" in a) - Number("growsTo" in b))) {
      const room = Math.ceil((area.size * layout.unit) / PAGE_BYTES) * PAGE_BYTES;
      areas.push({ area, host, size: area.size });
      host += area === layout.codeArea ? 2 * room : room;
      if (area === layout.codeArea) this.codeMapDistance = room;
    }
    this.areas = areas;
    this.growing = areas.find(({ area }) => "growsTo" in area);
    this.state = new State(host);
    this.guarded = layout.codeArea ? [layout.code] : [];
    this.repartition();
  }

  /** The addresses that `bytes` bytes take. */
  sizeOf(bytes: number): number {
    return Math.ceil(bytes / this.layout.unit);
  }

  /** The byte address and the size of each area. */
  extents(): [number, number][] {
    return this.areas.map(({ host, size }) => [host, size * this.layout.unit]);
  }

  zoneAt(address: number): Zone | undefined {
    for (const zone of this.zones) if (contains(zone, address)) return zone;
    return undefined;
  }

  /** Checks an access and returns its byte address in the WebAssembly memory. `landing` is for a write about to be made. */
  locate(address: number, bytes: number, isWrite: boolean, landing: boolean): number {
    const range = { start: address, end: address + this.sizeOf(bytes) };
    const first = this.zoneAt(address);
    let guarded = false;
    let watched = false;
    this.locatedBits = 0;
    for (let zone = first; ; zone = this.zones[zone.number]) {
      const restriction = isWrite ? zone?.denyingWrite : zone?.denyingRead;
      if (!first || !zone || zone.area !== first.area) {
        throw this.listener.explain({ address, bytes, isWrite, restriction: undefined });
      }
      if (restriction) throw this.listener.explain({ address, bytes, isWrite, restriction });
      guarded ||= zone.guarded;
      watched ||= zone.watched;
      this.locatedBits |= bitOf(zone);
      this.locatedZone = zone;
      if (range.end > zone.end) continue;
      const host = first.host + (address - first.start) * this.layout.unit;
      if (landing && watched) this.listener.watchedWrite(range);
      if (landing && guarded && this.holdsCompiledCode(host, bytes)) this.listener.codeWrite(range);
      return host;
    }
  }

  /** The byte address of memory that exists, whatever the restrictions. */
  hostOf(address: number, bytes: number): number | undefined {
    for (const { area, host, size } of this.areas) {
      const offset = address - area.start;
      if (offset >= 0 && offset + this.sizeOf(bytes) <= size) return host + offset * this.layout.unit;
    }
    return undefined;
  }

  loadAt(host: number, bytes: number): number {
    const { view } = this.state;
    return bytes === 4 ? view.getInt32(host, true) : bytes === 1 ? view.getUint8(host) : view.getUint16(host, true);
  }

  storeAt(host: number, bytes: number, value: number): void {
    const { view } = this.state;
    if (bytes === 4) view.setInt32(host, value, true);
    else if (bytes === 1) view.setUint8(host, value);
    else view.setUint16(host, value, true);
  }

  read(address: number, bytes: 1 | 2 | 4): number {
    return this.loadAt(this.access(address, bytes, false), bytes) >>> 0;
  }

  write(address: number, bytes: 1 | 2 | 4, value: number): void {
    this.storeAt(this.access(address, bytes, true), bytes, value);
  }

  readBytes(address: number, length: number): Uint8Array {
    const host = length === 0 ? 0 : this.access(address, length, false);
    return this.state.bytes.slice(host, host + length);
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    if (bytes.length > 0) this.state.bytes.set(bytes, this.access(address, bytes.length, true));
  }

  check(address: number, length: number, isWrite: boolean): void {
    if (length > 0) this.locate(address, length, isWrite, false);
  }

  peek(address: number, length: number): DataView | undefined {
    const host = this.hostOf(address, length);
    return host === undefined ? undefined : new DataView(this.state.bytes.buffer, host, length);
  }

  poke(address: number, bytes: Uint8Array): boolean {
    const host = this.hostOf(address, bytes.length);
    if (host === undefined) return bytes.length === 0;
    if (this.zoneAt(address)?.area === this.layout.codeArea && this.holdsCompiledCode(host, bytes.length)) {
      this.listener.codeWrite({ start: address, end: address + this.sizeOf(bytes.length) });
    }
    this.state.bytes.set(bytes, host);
    return true;
  }

  get grownSize(): number {
    return this.growing?.size ?? 0;
  }

  grow(size: number): boolean {
    const { growing, layout } = this;
    if (!growing) return false;
    if (size <= growing.size) return true;
    const most = Math.min(growing.area.growsTo ?? 0, Math.floor(this.maxBytes / layout.unit));
    // Doubling keeps down the number of times that compiled code finds its bounds out of date.
    const granted = Math.min(most, Math.max(size, 2 * growing.size));
    if (granted < size || !this.state.growTo(growing.host + granted * layout.unit)) return false;
    this.resize(granted);
    return true;
  }

  /** Sets the growing area to a size that it has had. */
  resize(size: number): void {
    const { growing } = this;
    if (!growing || size === growing.size) return;
    const shrinks = size < growing.size;
    const { unit } = this.layout;
    if (shrinks) this.state.bytes.fill(0, growing.host + size * unit, growing.host + growing.size * unit);
    growing.size = size;
    this.repartition();
    if (shrinks) this.listener.zonesChanged();
  }

  watch(ranges: readonly Range[]): void {
    if (ranges.length === 0 && this.watched.length === 0) return;
    this.watched = ranges;
    this.repartition();
    this.listener.zonesChanged();
  }

  /** Makes stores near this address consult the code map. False if they did already. */
  guard(address: number): boolean {
    const zone = this.zoneAt(address);
    if (!zone || zone.guarded || zone.area !== this.layout.codeArea) return false;
    // One range that grows, so that a program that generates much code changes the zones seldom.
    const { start, end } = this.guarded[1] ?? { start: address, end: address };
    const margin = Math.max(GUARD_ROUNDING, end - start);
    this.guarded[1] = {
      start: Math.max(zone.area.start, Math.min(start, address - margin)),
      end: Math.min(zone.area.start + zone.area.size, Math.max(end, address + margin)),
    };
    this.repartition();
    this.listener.zonesChanged();
    return true;
  }

  markCompiled(host: number, compiled: boolean): void {
    const start = host + this.codeMapDistance;
    this.state.bytes.fill(compiled ? 1 : 0, start, start + this.layout.instructionSize * this.layout.unit);
  }

  private holdsCompiledCode(host: number, bytes: number): boolean {
    const start = host + this.codeMapDistance;
    for (let at = start; at < start + bytes; at++) if (this.state.bytes[at] !== 0) return true;
    return false;
  }

  private access(address: number, bytes: number, isWrite: boolean): number {
    const host = this.locate(address, bytes, isWrite, isWrite);
    this.listener.accessed({ start: address, end: address + this.sizeOf(bytes) }, isWrite);
    return host;
  }

  private repartition(): void {
    this.zones = partition(this.layout, this.areas, this.guarded, this.watched);
  }
}
