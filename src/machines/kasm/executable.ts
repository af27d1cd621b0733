import type { GuestMemory } from "../../model/cpu";
import { checkLoadable, wordsAt } from "../../model/executable-format";
import type { Range } from "../../model/layout";
import { rejection } from "../../source/diagnostics";
import { MOST_DATA_BYTES, MOST_TEXT_BYTES } from "./isa";

/** Everything that an executable holds. Both segments are whole words, and each has a buffer of its own. */
export interface Image {
  readonly text: Uint8Array;
  readonly data: Uint8Array;
  /** Outside these offsets the data is zeros, which take no memory until the program uses them. */
  readonly filled: readonly Range[];
}

const HEADER_BYTES = 16;

export function wordsOf(segment: Uint8Array): Uint32Array {
  return new Uint32Array(segment.buffer, segment.byteOffset, segment.length / 4);
}

export function wordAt(memory: GuestMemory, address: number): number | undefined {
  return memory.peek(address, 4)?.getUint32(0, true);
}

/** The offset and the length of the text, then those of the data. */
function headerOf(bytes: Uint8Array): number[] {
  return wordsAt(bytes, 0, 4);
}

/** There is no signature, but the text always follows the header, and the data the text. */
export function hasHeader(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_BYTES) return false;
  const [textOffset, textLength, dataOffset] = headerOf(bytes);
  return textOffset === HEADER_BYTES && dataOffset === textOffset + textLength;
}

export function writeImage(name: string, { text, data }: Image): Uint8Array {
  const dataOffset = HEADER_BYTES + text.length;
  checkLoadable(
    name,
    dataOffset + data.length,
    "a `.kexe` stores all its data; take large arrays from the heap, or run the source",
  );
  const bytes = new Uint8Array(dataOffset + data.length);
  wordsOf(bytes).set([HEADER_BYTES, text.length, dataOffset, data.length]);
  bytes.set(text, HEADER_BYTES);
  bytes.set(data, dataOffset);
  return bytes;
}

export function readImage(name: string, bytes: Uint8Array): Image {
  if (bytes.length < HEADER_BYTES) {
    throw rejection(
      name,
      `the executable is cut short: it has ${bytes.length} bytes, and its header takes ${HEADER_BYTES}`,
    );
  }
  const [textOffset, textLength, dataOffset, dataLength] = headerOf(bytes);
  if (textOffset !== HEADER_BYTES) {
    throw rejection(name, `this is not a KASM executable: its first word is ${textOffset}, not ${HEADER_BYTES}`);
  }
  const expected = Math.max(textOffset + textLength, dataOffset + dataLength);
  if (bytes.length < expected) {
    throw rejection(name, `the executable is cut short: it has ${bytes.length} bytes, but its header says ${expected}`);
  }
  if (textLength % 4 !== 0) throw rejection(name, `the executable's text, of ${textLength} bytes, is not whole words`);
  if (textLength > MOST_TEXT_BYTES || dataLength > MOST_DATA_BYTES)
    throw rejection(name, "the executable does not fit in memory");
  const segment = (offset: number, length: number): Uint8Array => {
    const copy = new Uint8Array(4 * Math.ceil(length / 4));
    copy.set(bytes.subarray(offset, offset + length));
    return copy;
  };
  return {
    text: segment(textOffset, textLength),
    data: segment(dataOffset, dataLength),
    filled: [{ start: 0, end: dataLength }],
  };
}
