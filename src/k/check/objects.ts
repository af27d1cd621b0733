import type { ConstantWord, StaticAddress, StaticObject } from "./tree";
import type { Type } from "./types";

export function newObject(
  role: StaticObject["role"],
  name: string,
  type: Type,
  bytes: Uint8Array = new Uint8Array(0),
): StaticObject {
  return { role, name, type, bytes, pointers: new Map() };
}

export function addressOf(object: StaticObject, offset = 0): StaticAddress {
  return { kind: "static", object, offset };
}

/** Makes room for an object's first `length` bytes. */
function reserve(object: StaticObject, length: number): void {
  if (length <= object.bytes.length) return;
  const bytes = new Uint8Array(Math.min(object.type.bytes, 2 * length));
  bytes.set(object.bytes);
  object.bytes = bytes;
}

/** Writes the first `length` bytes of some words. */
export function writeWords(object: StaticObject, offset: number, length: number, words: readonly ConstantWord[]): void {
  reserve(object, offset + length);
  for (let at = 0; at < length; at++) {
    const word = words[at >> 2];
    if (typeof word === "number") object.bytes[offset + at] = word >> (8 * (at & 3));
    else if (at % 4 === 0) object.pointers.set(offset + at, word);
  }
}

/** Undefined if the bytes lie outside the object or are a part of an address. */
export function readWord(object: StaticObject, offset: number, length: number): ConstantWord | undefined {
  if (offset < 0 || offset + length > object.type.bytes) return undefined;
  const { bytes, pointers } = object;
  if (pointers.has(offset & ~3) || pointers.has((offset + length - 1) & ~3)) {
    return length === 4 ? pointers.get(offset) : undefined;
  }
  let word = 0;
  for (let at = 0; at < length; at++) word |= (bytes[offset + at] ?? 0) << (8 * at);
  return word;
}
