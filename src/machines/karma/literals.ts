import { bitsOfDouble, wordsOf } from "../../ir/doubles";
import { parseCInteger, parseCReal } from "../../source/c-numbers";
import { explainStrangeCharacter, plural, quote } from "../../source/characters";
import { encodeText } from "../../source/decode";
import type { ConstantType } from "./isa";

/** Why a literal is not valid. */
interface Mistake {
  readonly message: string;
  readonly hint?: string | undefined;
}

export const ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "'": "'",
    '"': '"',
    "?": "?",
    "\\": "\\",
    "#": "#",
    a: "\x07",
    b: "\b",
    f: "\f",
    n: "\n",
    r: "\r",
    t: "\t",
    v: "\v",
  }),
);

const QUIET_NAN = 0x7ff8000000000000n;
const SIGN_BIT = 1n << 63n;

export function parseInteger(text: string): bigint | Mistake {
  const value = parseCInteger(text);
  if (value !== undefined) return value;
  const octal = /^[+-]?0\d+$/.test(text) ? "a leading 0 makes a number octal, which has no digits 8 and 9" : undefined;
  const forms = "write it in decimal (42), octal (052) or hexadecimal (0x2a)";
  return { message: `${quote(text)} is not a whole number`, hint: explainStrangeCharacter(text) ?? octal ?? forms };
}

/** The words that a constant's value takes in memory. */
export function parseConstant(type: ConstantType, text: string): number[] | Mistake {
  if (type === "char" || type === "string") return parseText(type, text);
  const bits = type === "double" ? parseDouble(text) : parseInteger(text);
  if (typeof bits !== "bigint") return bits;
  if (bits >= 2n ** 64n || bits <= -(2n ** 64n)) return { message: `${quote(text)} does not fit in 64 bits` };
  const words = wordsOf(bits);
  return type === "uint32" ? words.slice(0, 1) : words;
}

function parseDouble(text: string): bigint | Mistake {
  const real = parseCReal(text);
  if (!real) {
    const hint = explainStrangeCharacter(text) ?? "write it like 1.5, -2e10, 0x1.8p1, inf or nan";
    return { message: `${quote(text)} is not a double`, hint };
  }
  if (real.outOfRange === "overflow")
    return { message: `${quote(text)} is too large for a double`, hint: "the largest is about 1.8e308" };
  if (real.outOfRange === "underflow")
    return { message: `${quote(text)} is too close to zero for a double`, hint: "the smallest is about 2.3e-308" };
  return (real.isNegative ? SIGN_BIT : 0n) | (Number.isNaN(real.size) ? QUIET_NAN : bitsOfDouble(real.size));
}

function parseText(type: "char" | "string", text: string): number[] | Mistake {
  const mark = type === "char" ? "'" : '"';
  if (text.length < 2 || !text.startsWith(mark) || !text.endsWith(mark)) {
    const example = type === "char" ? "char 'a'" : 'string "Hello\\n"';
    const hint = explainStrangeCharacter(text.slice(0, 1) + text.slice(-1)) ?? `for example: ${example}`;
    return { message: `a ${type} must begin and end with ${type === "char" ? "a single" : "a double"} quote`, hint };
  }
  const inner = text.slice(1, -1);
  const bytes = Array.from(
    encodeText(inner.replace(/\\(.)/gs, (whole, letter: string) => ESCAPES.get(letter) ?? whole)),
  );
  if (type === "string") return [...bytes, 0];
  if (bytes.length === 1) return bytes;
  const hint = /^\\.$/.test(inner)
    ? `${quote(inner)} is not an escape sequence; give the code with uint32 instead`
    : "use a string for more, and for letters outside ASCII";
  return { message: `a char holds exactly one byte, but this has ${plural(bytes.length, "byte")}`, hint };
}
