import { startsWith, wordsAt } from "../../model/executable-format";
import { hex } from "../../source/characters";
import { rejection } from "../../source/diagnostics";
import { LAST_ADDRESS, MEMORY_WORDS, type Revision } from "./isa";

/** Everything that an executable holds. */
export interface Image {
  readonly revision: Revision;
  /** The code, then the constants. */
  readonly words: Uint32Array;
  readonly codeWords: number;
  readonly entry: number;
  readonly stack: number;
}

const SIGNATURE = "ThisIsKarmaExec\0";
const HEADER_BYTES = 512;
const HEADER_FILLER = 0x30;
const PROCESSOR_ID = 239;
const CODE_SIZE = 16;
const CONSTANTS_SIZE = 20;
/** Where the entry, the stack pointer and the processor's ID follow one another. */
const ENTRY: Record<Revision, number> = { 1: 28, 2: 24 };

export function hasSignature(bytes: Uint8Array): boolean {
  return startsWith(bytes, SIGNATURE);
}

export function writeImage({ revision, words, codeWords, entry, stack }: Image): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + 4 * words.length);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(SIGNATURE));
  view.setUint32(CODE_SIZE, 4 * codeWords, true);
  view.setUint32(CONSTANTS_SIZE, 4 * (words.length - codeWords), true);
  for (const [at, word] of [entry, stack, PROCESSOR_ID].entries()) view.setUint32(ENTRY[revision] + 4 * at, word, true);
  bytes.fill(HEADER_FILLER, ENTRY[revision] + 12, HEADER_BYTES);
  for (const [at, word] of words.entries()) view.setUint32(HEADER_BYTES + 4 * at, word, true);
  return bytes;
}

/** @param wanted If absent, the revision is told from where the processor's ID stands. */
export function readImage(name: string, bytes: Uint8Array, wanted: Revision | undefined): Image {
  if (!hasSignature(bytes))
    throw rejection(name, "this is not a Karma executable: it does not start with `ThisIsKarmaExec`");
  if (bytes.length < HEADER_BYTES) {
    throw rejection(
      name,
      `the executable is cut short: it has ${bytes.length} bytes, and its header alone takes ${HEADER_BYTES}`,
    );
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const wordAt = (offset: number): number => view.getUint32(offset, true);
  const found = wordAt(ENTRY[1] + 8) === PROCESSOR_ID ? 1 : 2;
  const revision = wanted ?? found;
  const [entry, stack, processor] = wordsAt(bytes, ENTRY[revision], 3);
  if (processor !== PROCESSOR_ID) {
    const hint =
      wordAt(ENTRY[found] + 8) === PROCESSOR_ID ? `it was made for revision ${found}; leave out --machine` : undefined;
    throw rejection(name, `the executable is for processor ${processor}, but Karma's ID is ${PROCESSOR_ID}`, { hint });
  }
  const [code, constants] = [wordAt(CODE_SIZE), wordAt(CONSTANTS_SIZE)];
  const expected = HEADER_BYTES + code + constants;
  if (bytes.length !== expected)
    throw rejection(name, `the executable has ${bytes.length} bytes, but its header says ${expected}`);
  if (code % 4 !== 0 || constants % 4 !== 0) throw rejection(name, "the executable's segments are not whole words");
  if (code + constants > 4 * MEMORY_WORDS)
    throw rejection(name, `the program does not fit in the ${MEMORY_WORDS} words of memory`);
  if (entry > LAST_ADDRESS)
    throw rejection(name, `the executable's first instruction, at ${hex(entry)}, is beyond memory`);
  const words = Uint32Array.from({ length: (code + constants) / 4 }, (_, at) => wordAt(HEADER_BYTES + 4 * at));
  return { revision, words, codeWords: code / 4, entry, stack };
}
