import { ESCAPES } from "../../machines/kasm/tokens";
import { quote } from "../../source/characters";
import { concatenate, encodeText } from "../../source/decode";

export type Complain = (message: string, hint?: string) => void;

export interface NumberLiteral {
  readonly value: number;
  readonly type: "s32" | "u32" | "f32" | "f64";
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|\d+)(u?)$/i;
const FLOAT = /^(?=.*[.e])(\d*)\.?(\d*)(?:e([+-]?\d+))?(f?)$/i;

export function readNumber(text: string, complain: Complain): NumberLiteral {
  const integer = INTEGER.exec(text);
  if (integer) {
    const value = Number(integer[1]);
    if (value < 2 ** 32) return { value, type: integer[2] || value >= 2 ** 31 ? "u32" : "s32" };
    complain(`${quote(text)} does not fit in 32 bits`, "the largest integer is 4294967295");
    return { value: 1, type: "u32" };
  }
  const float = FLOAT.exec(text);
  if (!float) {
    complain(`${quote(text)} is not a number`, "numbers look like 12, 12u, 0x1f, 0b101, 1.5, 1e3 and 1.5f");
    return { value: 1, type: "s32" };
  }
  const [, whole, fraction, exponent = "0", suffix] = float;
  const double = Number(suffix ? text.slice(0, -1) : text);
  const type = suffix ? "f32" : "f64";
  const value = suffix ? nearestSingle(double, whole + fraction, Number(exponent) - fraction.length) : double;
  if (value === Infinity) complain(`${quote(text)} is too large for \`${type}\``);
  return { value, type };
}

/** Rounding twice goes wrong where the double lies just between two singles. There the digits decide. */
function nearestSingle(double: number, digits: string, powerOfTen: number): number {
  const below = Math.fround(double * (1 - 2 ** -52));
  const above = Math.fround(double * (1 + 2 ** -52));
  if (below === above) return below;
  const scale = 2 ** 150;
  const middle = BigInt(((below + Math.min(above, 2 ** 128)) / 2) * scale) * 10n ** BigInt(Math.max(0, -powerOfTen));
  const exact = BigInt(digits) * BigInt(scale) * 10n ** BigInt(Math.max(0, powerOfTen));
  if (exact === middle) return Math.fround(double);
  return exact < middle ? below : above;
}

/** The bytes of what stands between two quotes. */
export function readQuoted(body: string, complain: Complain): Uint8Array {
  const parts = body.split(/\\(.)/u).map((part, index) => {
    if (index % 2 === 0) return part;
    if (!ESCAPES.has(part)) {
      const known = Array.from(ESCAPES.keys(), (letter) => `\\${letter}`).join(" ");
      complain(`there is no escape ${quote(`\\${part}`)}`, `the escapes are ${known}`);
    }
    return ESCAPES.get(part) ?? "?";
  });
  return concatenate(parts.map(encodeText));
}
