import { bitsOfDouble, doubleOfBits } from "../../ir/doubles";
import { quote } from "../../source/characters";
import { concatenate, decodeText, encodeText } from "../../source/decode";
import { endOfQuoted } from "../../source/quoted";
import { WORD_BYTES } from "./memory-map";

/** Why a piece of an operand is not valid. The assembler adds the place. */
export class Mistake {
  constructor(
    readonly message: string,
    readonly hint?: string | undefined,
  ) {}
}

const ESCAPES = new Map(Object.entries({ n: "\n", t: "\t", r: "\r", 0: "\0", "\\": "\\", '"': '"', "'": "'" }));
const ESCAPED = new Map(Array.from(ESCAPES, ([letter, character]) => [character, `\\${letter}`]));
const LONGEST_NUMBER = 400;

/** As a signed or an unsigned number. */
export function fitsInWord(value: bigint): boolean {
  return value >= -(2n ** 63n) && value < 2n ** 64n;
}

export function parseInteger(text: string): bigint | undefined {
  if (text.length > LONGEST_NUMBER) throw new Mistake(`a number may have at most ${LONGEST_NUMBER} characters`);
  if (/^\d[\da-f]*h$/i.test(text)) return BigInt(`0x${text.slice(0, -1)}`);
  return /^(\d+|0x[\da-f]+)$/i.test(text) ? BigInt(text) : undefined;
}

export function parseDouble(text: string): bigint | undefined {
  if (text === "inf" || text === "nan") return text === "inf" ? bitsOfDouble(Infinity) : 0x7ff8000000000000n;
  if (!/^\d+(\.\d*)?(e[+-]?\d+)?$/i.test(text)) return undefined;
  if (Number(text) === Infinity)
    throw new Mistake(`${quote(text)} is too large for a double`, "the largest is about 1.8e308");
  return bitsOfDouble(Number(text));
}

/** The fewest digits that give the double back. */
export function formatDouble(bits: bigint): string {
  const value = doubleOfBits(bits);
  if (Number.isNaN(value)) return "nan";
  return (bits >> 63n ? "-" : "") + (Number.isFinite(value) ? String(Math.abs(value)) : "inf");
}

/** The string or character that starts there with this mark, if it is closed. */
export function quotedAt(text: string, start: number, mark: string): string | undefined {
  if (text[start] !== mark) return undefined;
  const { end, isClosed } = endOfQuoted(text, start);
  return isClosed ? text.slice(start, end) : undefined;
}

/** The bytes of a string or a character, which is given with its quotes. */
export function parseText(literal: string): Uint8Array {
  const parts = literal.slice(1, -1).split(/(\\x[\da-fA-F]{2}|\\.)/su);
  return concatenate(
    parts.map((part, at) => {
      if (at % 2 === 0) return encodeText(part);
      if (part.length === 4) return Uint8Array.of(Number.parseInt(part.slice(2), 16));
      const character = ESCAPES.get(part[1]);
      if (character !== undefined) return encodeText(character);
      throw new Mistake(
        `${quote(part)} is not an escape sequence`,
        "there are \\n, \\t, \\r, \\0, \\\\, \\\", \\' and \\x41",
      );
    }),
  );
}

/** The words of a string: eight bytes in each, lowest first, and at least one zero byte at the end. */
export function packString(bytes: Uint8Array): BigUint64Array {
  const words = new BigUint64Array(Math.floor(bytes.length / WORD_BYTES) + 1);
  bytesOfWords(words).set(bytes);
  return words;
}

export function bytesOfWords(words: BigUint64Array): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
}

/** The literal that packs to the first of these words, if they start with readable text. */
export function unpackString(words: BigUint64Array): { literal: string; size: number } | undefined {
  const bytes = bytesOfWords(words);
  const length = bytes.findIndex((byte) => byte < 0x20 && !"\n\t\r".includes(String.fromCharCode(byte)));
  const size = Math.floor(length / WORD_BYTES) + 1;
  if (length <= 0 || bytes.subarray(length, size * WORD_BYTES).some((byte) => byte !== 0)) return undefined;
  const text = decodeText(bytes.subarray(0, length)).replace(/[\\"\n\t\r]/g, (found) => ESCAPED.get(found) ?? found);
  return /\p{C}/u.test(text) ? undefined : { literal: `"${text}"`, size };
}
