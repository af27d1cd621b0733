import { bitsOfDouble, wordsOf } from "../../ir/doubles";
import { explainStrangeCharacter, plural, quote } from "../../source/characters";
import { encodeText } from "../../source/decode";
import type { ConstantType } from "./isa";

/** Why a literal is not valid. */
export interface Mistake {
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

const INTEGER = /^([+-]?)(?:0[xX]([\da-fA-F]+)|0([0-7]*)|([1-9]\d*))$/;
const DECIMAL_DOUBLE = /^(\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/;
const HEX_DOUBLE = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/;
const LEAST_NORMAL = 2 ** -1022;
const QUIET_NAN = 0x7ff8000000000000n;
const SIGN_BIT = 1n << 63n;

export function parseInteger(text: string): bigint | Mistake {
  const match = INTEGER.exec(text);
  if (!match) {
    const octal = /^[+-]?0\d+$/.test(text)
      ? "a leading 0 makes a number octal, which has no digits 8 and 9"
      : undefined;
    const forms = "write it in decimal (42), octal (052) or hexadecimal (0x2a)";
    return { message: `${quote(text)} is not a whole number`, hint: explainStrangeCharacter(text) ?? octal ?? forms };
  }
  const [, sign, hexadecimal, octal, decimal] = match;
  const magnitude = BigInt(decimal ?? (hexadecimal ? `0x${hexadecimal}` : `0o0${octal}`));
  return sign === "-" ? -magnitude : magnitude;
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
  const sign = text.startsWith("-") ? SIGN_BIT : 0n;
  const body = text.replace(/^[+-]/, "").toLowerCase();
  if (body === "nan") return sign | QUIET_NAN;
  if (body === "inf" || body === "infinity") return sign | bitsOfDouble(Infinity);
  const decimal = DECIMAL_DOUBLE.exec(body);
  const hexadecimal = HEX_DOUBLE.exec(body);
  let value: number;
  let mayBeTiny: boolean;
  if (decimal) {
    value = Number(body);
    mayBeTiny = !/[1-9]/.test(decimal[1]);
  } else if (hexadecimal) {
    const [, whole, fraction = "", exponent = "0"] = hexadecimal;
    ({ value, exact: mayBeTiny } = scale(BigInt(`0x${whole}${fraction}`), Number(exponent) - 4 * fraction.length));
  } else {
    const hint = explainStrangeCharacter(text) ?? "write it like 1.5, -2e10, 0x1.8p1, inf or nan";
    return { message: `${quote(text)} is not a double`, hint };
  }
  if (value === Infinity)
    return { message: `${quote(text)} is too large for a double`, hint: "the largest is about 1.8e308" };
  if (value < LEAST_NORMAL && !mayBeTiny) {
    return { message: `${quote(text)} is too close to zero for a double`, hint: "the smallest is about 2.3e-308" };
  }
  return sign | bitsOfDouble(value);
}

/** `mantissa * 2^exponent`, rounded to the nearest double with ties to even. */
function scale(mantissa: bigint, exponent: number): { value: number; exact: boolean } {
  if (mantissa === 0n) return { value: 0, exact: true };
  const length = mantissa.toString(2).length;
  const dropped = Math.max(0, length - 53, -1074 - exponent);
  if (dropped > length) return { value: 0, exact: false };
  const unit = 1n << BigInt(dropped);
  const [kept, rest] = [mantissa / unit, mantissa % unit];
  const roundsUp = 2n * rest > unit || (2n * rest === unit && kept % 2n === 1n);
  // Two factors, since a power of two by itself may be out of range when the product is not.
  const half = Math.trunc((exponent + dropped) / 2);
  return {
    value: Number(roundsUp ? kept + 1n : kept) * 2 ** half * 2 ** (exponent + dropped - half),
    exact: rest === 0n,
  };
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
