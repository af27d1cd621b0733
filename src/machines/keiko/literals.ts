import { parseCInteger, parseCReal } from "../../source/c-numbers";

/** The low and the high word of an integer in C's notation. */
export function parseLong(text: string): number[] | undefined {
  const value = parseCInteger(text);
  if (value === undefined) return undefined;
  return [Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
}

export function parseInteger(text: string): number | undefined {
  return /^(?:0|-?[1-9]\d{0,8})$/.test(text) ? Number(text) : parseLong(text)?.[0];
}

/** The words of a real number in C's notation, low first. */
export function parseReal(text: string, kind: "float" | "double"): number[] | undefined {
  const real = parseCReal(text);
  if (!real) return undefined;
  const words = [...new Int32Array((kind === "float" ? Float32Array : Float64Array).of(real.size).buffer)];
  const last = words.length - 1;
  words[last] = (words[last] & 0x7fffffff) | (real.isNegative ? 1 << 31 : 0);
  return words;
}

export function parseBytes(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) return undefined;
  return new Uint8Array(text.length / 2).map((_, at) => Number.parseInt(text.slice(2 * at, 2 * at + 2), 16));
}

export function isSpelledAsSymbol(text: string): boolean {
  return /^[^\d\s-]\S*$/.test(text);
}
