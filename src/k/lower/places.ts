/** Reads and writes of whole values. The value of a record or an array is its address. */

import { F64, isScalar, type Type } from "../check/types";
import type { Builder } from "../code/builder";
import type { Operand, Temp } from "../code/instruction";
import { narrow, type Words } from "./arithmetic";

export interface Memory {
  readonly base: Operand;
  readonly offset: number;
}

export type Place = Memory | { readonly temps: readonly Temp[] };

/** A larger stretch is copied by a loop. */
const MOST_UNROLLED_BYTES = 64;

export function addressIn(b: Builder, { base, offset }: Memory): Operand {
  return b.binary("add", base, offset);
}

export function read(b: Builder, place: Place, type: Type): Words {
  // A copy, since the rest of the expression may change the variable. Most are removed later.
  if ("temps" in place) return b.copies(place.temps);
  if (!isScalar(type)) return [addressIn(b, place)];
  const { base, offset } = place;
  if (type === F64) return [b.load(4, base, offset), b.load(4, base, offset + 4)];
  if (type.kind !== "integer" || type.bytes === 4) return [b.load(4, base, offset)];
  const low = b.load(1, base, offset);
  const word = type.bytes === 1 ? low : b.binary("or", low, b.binary("sll", b.load(1, base, offset + 1), 8));
  return [type.signed ? narrow(b, word, type) : word];
}

export function write(b: Builder, place: Place, type: Type, words: Words): void {
  if ("temps" in place) b.move(place.temps, words);
  else if (!isScalar(type)) fill(b, place, type.bytes, { base: words[0], offset: 0 });
  else if (type.bytes >= 4)
    for (const [at, word] of words.entries()) b.store(4, place.base, place.offset + 4 * at, word);
  else {
    b.store(1, place.base, place.offset, words[0]);
    if (type.bytes === 2) b.store(1, place.base, place.offset + 1, b.binary("srl", words[0], 8));
  }
}

export function clear(b: Builder, place: Place, type: Type): void {
  if ("temps" in place) b.move(place.temps, [0, 0]);
  else fill(b, place, type.bytes, undefined);
}

/** Copies bytes, or zeros if there is no source. The machine needs no alignment, so it goes by words. */
function fill(b: Builder, target: Memory, bytes: number, source: Memory | undefined): void {
  if (bytes <= MOST_UNROLLED_BYTES) {
    for (let at = 0; at < bytes; ) {
      const size = bytes - at >= 4 ? 4 : 1;
      b.store(size, target.base, target.offset + at, source ? b.load(size, source.base, source.offset + at) : 0);
      at += size;
    }
    return;
  }
  const stride = 16;
  const cursors = b.copies((source ? [target, source] : [target]).map((start) => addressIn(b, start)));
  const [to, from] = cursors.map((base) => ({ base, offset: 0 }));
  const end = b.binary("add", to.base, bytes - (bytes % stride));
  const again = b.newLabel();
  b.place(again);
  fill(b, to, stride, from);
  for (const cursor of cursors) b.emit({ op: "binary", operator: "add" }, [cursor, stride], [cursor]);
  b.branch("ne", to.base, end, again);
  fill(b, to, bytes % stride, from);
}
