import { createPageComparer, type PageComparer } from "./jit/page-comparer";
import type { Memory } from "./memory";
import { CALL_STACK, Control, PAGE_BYTES, SCRATCH_PAGE, type State, TEMPORARIES, ZERO_PAGE } from "./state";

export { PAGE_BYTES };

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

const comparers = new WeakMap<WebAssembly.Memory, PageComparer>();

/** Whether the page at a slot holds what `page` does, or only zeros if there is none. */
function matches({ wasm, words }: State, start: number, page: Int32Array | undefined): boolean {
  const compare = comparers.get(wasm) ?? createPageComparer(wasm);
  comparers.set(wasm, compare);
  if (page) words.set(page, SCRATCH_PAGE >> 2);
  return compare(start * 4, page ? SCRATCH_PAGE : ZERO_PAGE) === 1;
}

/** Changes are found by comparing, so that compiled code pays nothing to track them. */
export function captureImage(memory: Memory, previous: Image | undefined): Image {
  const { words } = memory.state;
  const image = new Map<number, Int32Array>([[0, words.slice(0, TEMPORARIES >> 2)]]);
  for (const start of livePages(memory, words[Control.Depth])) {
    const before = previous?.get(start);
    if (!matches(memory.state, start, before)) image.set(start, words.slice(start, start + PAGE_WORDS));
    else if (before) image.set(start, before);
  }
  return image;
}

export function restoreImage(memory: Memory, image: Image): void {
  const { words } = memory.state;
  words.set(image.get(0) ?? [], 0);
  for (const start of livePages(memory, words[Control.Depth])) {
    const page = image.get(start);
    if (page) words.set(page, start);
    // Writing zeros over zeros would make the operating system commit the page.
    else if (!matches(memory.state, start, undefined)) words.fill(0, start, start + PAGE_WORDS);
  }
}
