import { overlaps } from "../../engine/zones";
import type { Register } from "../../ir/value";
import type { Cpu } from "../../model/cpu";
import type { Range } from "../../model/layout";
import type { RegisterView } from "../../model/machine";

/** Something that can be read, set and watched. */
export type Place =
  | { readonly kind: "memory"; readonly address: number; readonly bytes: number }
  | { readonly kind: "register"; readonly view: RegisterView };

/** Places as the engine watches them. */
export interface Watched {
  readonly ranges: readonly Range[];
  readonly registers: readonly Register[];
  /** A register that the engine does not hold as it is can change with no write, so it must be read at every step. */
  readonly everyStep: boolean;
}

export const NOTHING_WATCHED: Watched = { ranges: [], registers: [], everyStep: false };

/** @param unit The bytes at each address. */
export function watchedOf(places: readonly Place[], unit: number): Watched {
  if (places.length === 0) return NOTHING_WATCHED;
  return {
    ranges: places.flatMap((place) =>
      place.kind === "memory" ? [{ start: place.address, end: place.address + Math.ceil(place.bytes / unit) }] : [],
    ),
    registers: places.flatMap((place) => (place.kind === "register" ? place.view.holders : [])),
    everyStep: places.some((place) => place.kind === "register" && place.view.holders.length !== 1),
  };
}

export function placesOverlap(a: Place, b: Place, unit: number): boolean {
  if (a.kind === "register" && b.kind === "register") return a.view.name === b.view.name;
  const { ranges } = watchedOf([a, b], unit);
  return ranges.length === 2 && overlaps(ranges[0], ranges[1]);
}

/** A copy of its bytes, lowest first. Undefined if there is no such memory. */
export function readPlace(cpu: Cpu, place: Place): Uint8Array | undefined {
  if (place.kind === "register") return bytesOfBits(place.view.read(cpu), place.view.bits / 8);
  const view = cpu.memory.peek(place.address, place.bytes);
  return view && new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice();
}

/** The same, where a heap that has yet to grow this far counts as the zeros that it will start with. */
export function contentOf(cpu: Cpu, place: Place): Uint8Array {
  return readPlace(cpu, place) ?? new Uint8Array(place.kind === "memory" ? place.bytes : 0);
}

export function areSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.every((byte, at) => byte === b[at]);
}

/** False if it cannot hold those bytes. */
export function writePlace(cpu: Cpu, place: Place, bytes: Uint8Array): boolean {
  return place.kind === "register" ? place.view.write(cpu, bitsOfBytes(bytes)) : cpu.memory.poke(place.address, bytes);
}

export function bytesOfBits(bits: bigint, length: number): Uint8Array {
  return new Uint8Array(length).map((_, at) => Number((bits >> BigInt(8 * at)) & 0xffn));
}

/** Unsigned. */
export function bitsOfBytes(bytes: Uint8Array): bigint {
  return bytes.reduceRight((bits, byte) => (bits << 8n) | BigInt(byte), 0n);
}
