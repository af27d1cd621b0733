import type { Range } from "../../model/layout";
import type { ProgramSymbol } from "../../model/program";
import type { Convention } from "./isa";
import { CODE, PAGE_WORDS, ROM, roundUpToPage } from "./memory-map";

export interface ImageSymbol extends ProgramSymbol {
  /** The words of a procedure, its `end` included; 0 for other symbols. */
  readonly size: number;
  readonly convention?: Convention;
}

/** Everything that an executable holds. */
export interface Image {
  readonly code: BigUint64Array;
  /** From the first page after the code. */
  readonly data: BigUint64Array;
  readonly rom: BigUint64Array;
  /** The constants that are too large for an instruction. They fill read-only memory from its end, downwards. */
  readonly pool: BigUint64Array;
  readonly symbols: readonly ImageSymbol[];
}

/** Where an image goes. */
export interface Placement {
  readonly code: Range;
  readonly rom: Range;
  /** Each procedure starts at a multiple of this. */
  readonly alignment: number;
}

/** The last page is always scratch, since it holds the trap table. */
export const PROGRAM_PLACEMENT: Placement = {
  code: { start: CODE.start, end: CODE.end - PAGE_WORDS },
  rom: ROM,
  alignment: 1,
};

export const ENTRY = "main";

export function scratchStartOf(codeWords: number): number {
  return roundUpToPage(CODE.start + codeWords);
}

export function mainOf({ symbols }: Image): ImageSymbol | undefined {
  return symbols.find(({ name, kind }) => name === ENTRY && kind !== "data");
}

export function pooledAt({ pool }: Image, { rom }: Placement, address: number): bigint | undefined {
  return pool[rom.end - 1 - address];
}
