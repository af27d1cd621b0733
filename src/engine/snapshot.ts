import type { Memory } from "./memory";
import { CALL_STACK, Control, TEMPORARIES } from "./state";

export const PAGE_BYTES = 4096;
const PAGE_WORDS = PAGE_BYTES / 4;

/** Pages by their first slot. A page of zeros is left out, and images share the pages that they have in common. */
export type Image = ReadonlyMap<number, Int32Array>;

/** The whole state of a run between two instructions. */
export interface Snapshot {
  readonly steps: number;
  readonly image: Image;
  readonly grownSize: number;
  /** Puts back all that is not in the image. */
  readonly restoreRest: () => void;
}

/** The first slot of every page that the guest can change. */
function* livePages(memory: Memory, depth: number): Generator<number> {
  for (const [start, bytes] of [[CALL_STACK, depth * 4], ...memory.extents()]) {
    for (let offset = 0; offset < bytes; offset += PAGE_BYTES) yield (start + offset) >> 2;
  }
}

const ZEROS = new Int32Array(PAGE_WORDS);

function matches(words: Int32Array, start: number, page: Int32Array): boolean {
  for (let at = 0; at < PAGE_WORDS; at += 4) {
    const slot = start + at;
    const difference =
      (words[slot] ^ page[at]) |
      (words[slot + 1] ^ page[at + 1]) |
      (words[slot + 2] ^ page[at + 2]) |
      (words[slot + 3] ^ page[at + 3]);
    if (difference !== 0) return false;
  }
  return true;
}

/** Changes are found by comparing, so that compiled code pays nothing to track them. */
export function captureImage(memory: Memory, previous: Image | undefined): Image {
  const { words } = memory.state;
  const image = new Map<number, Int32Array>([[0, words.slice(0, TEMPORARIES >> 2)]]);
  for (const start of livePages(memory, words[Control.Depth])) {
    const before = previous?.get(start);
    if (!matches(words, start, before ?? ZEROS)) image.set(start, words.slice(start, start + PAGE_WORDS));
    else if (before) image.set(start, before);
  }
  return image;
}

export function restoreImage(memory: Memory, image: Image): void {
  const { words } = memory.state;
  words.set(image.get(0) ?? [], 0);
  for (const start of livePages(memory, words[Control.Depth])) {
    const page = image.get(start);
    // Writing zeros over zeros would make the operating system commit the page.
    if (page || !matches(words, start, ZEROS)) words.set(page ?? ZEROS, start);
  }
}
