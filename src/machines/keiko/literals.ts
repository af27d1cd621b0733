const INTEGER = /^([+-]?)(?:0[xX]([\da-fA-F]+)|0([0-7]*)|([1-9]\d*))$/;
const DECIMAL_REAL = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/;
const HEXADECIMAL_REAL = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/;
/** In any base up to 16 that is even, digits before these add only multiples of 2^64. */
const SIGNIFICANT_DIGITS = 64;

/** The low and the high word of an integer in C's notation. */
export function parseLong(text: string): number[] | undefined {
  const match = INTEGER.exec(text);
  if (!match) return undefined;
  const [, sign, hexadecimal, octal, decimal] = match;
  const digits = (decimal ?? hexadecimal ?? octal).slice(-SIGNIFICANT_DIGITS);
  const size = BigInt(decimal ? digits : hexadecimal ? `0x${digits}` : `0o0${digits}`);
  const value = sign === "-" ? -size : size;
  return [Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
}

export function parseInteger(text: string): number | undefined {
  return /^(?:0|-?[1-9]\d{0,8})$/.test(text) ? Number(text) : parseLong(text)?.[0];
}

/** The words of a real number in C's notation, low first. */
export function parseReal(text: string, kind: "float" | "double"): number[] | undefined {
  const size = sizeOfReal(text.replace(/^[+-]/, "").toLowerCase());
  if (size === undefined) return undefined;
  const words = [...new Int32Array((kind === "float" ? Float32Array : Float64Array).of(size).buffer)];
  const last = words.length - 1;
  words[last] = (words[last] & 0x7fffffff) | (text.startsWith("-") ? 1 << 31 : 0);
  return words;
}

function sizeOfReal(text: string): number | undefined {
  if (text === "nan") return Number.NaN;
  if (text === "inf" || text === "infinity") return Infinity;
  if (DECIMAL_REAL.test(text)) return Number(text);
  const match = HEXADECIMAL_REAL.exec(text);
  if (!match) return undefined;
  const [, whole, fraction = "", power = "0"] = match;
  const mantissa = Number(`0x${whole}${fraction}`);
  // Two factors, since a power of two by itself may be out of range when the product is not.
  const exponent = Number(power) - 4 * fraction.length;
  const half = Math.trunc(exponent / 2);
  return mantissa === 0 ? 0 : mantissa * 2 ** half * 2 ** (exponent - half);
}

export function parseBytes(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) return undefined;
  return new Uint8Array(text.length / 2).map((_, at) => Number.parseInt(text.slice(2 * at, 2 * at + 2), 16));
}

export function isSpelledAsSymbol(text: string): boolean {
  return /^[^\d\s-]\S*$/.test(text);
}
