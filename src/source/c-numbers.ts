/** Numbers in C's notation. */

const INTEGER = /^([+-]?)(?:0[xX]([\da-fA-F]+)|0([0-7]*)|([1-9]\d*))$/;
const DECIMAL_REAL = /^(\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/;
const HEXADECIMAL_REAL = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/;
/** In an even base, digits before these add only multiples of 2^64. */
const SIGNIFICANT_DIGITS = 64;

/** Decimal, octal or hexadecimal, with an optional sign. Beyond 64 bits it keeps the low 64, and stays beyond them. */
export function parseCInteger(text: string): bigint | undefined {
  const match = INTEGER.exec(text);
  if (!match) return undefined;
  const [, sign, hexadecimal, octal, decimal] = match;
  const all = decimal ?? hexadecimal ?? octal;
  const digits = (/[^0]/.test(all.slice(0, -SIGNIFICANT_DIGITS)) ? "1" : "0") + all.slice(-SIGNIFICANT_DIGITS);
  const size = BigInt((decimal ? "" : hexadecimal ? "0x" : "0o") + digits);
  return sign === "-" ? -size : size;
}

interface Real {
  readonly isNegative: boolean;
  /** The nearest double, without the sign. */
  readonly size: number;
  /** Where C's `strtod` reports a range error. */
  readonly outOfRange?: "overflow" | "underflow" | undefined;
}

const LEAST_NORMAL = 2 ** -1022;

/** Decimal or hexadecimal, `inf`, `infinity` or `nan`, in any case and with an optional sign. */
export function parseCReal(text: string): Real | undefined {
  const isNegative = text.startsWith("-");
  const body = text.replace(/^[+-]/, "").toLowerCase();
  if (body === "nan") return { isNegative, size: Number.NaN };
  if (body === "inf" || body === "infinity") return { isNegative, size: Infinity };
  const rounded = decimalSize(body) ?? hexadecimalSize(body);
  if (!rounded) return undefined;
  const { size, isSurelyExact } = rounded;
  if (size === Infinity) return { isNegative, size, outOfRange: "overflow" };
  return { isNegative, size, outOfRange: size < LEAST_NORMAL && !isSurelyExact ? "underflow" : undefined };
}

interface Rounded {
  readonly size: number;
  readonly isSurelyExact: boolean;
}

function decimalSize(text: string): Rounded | undefined {
  const digits = DECIMAL_REAL.exec(text)?.[1];
  return digits === undefined ? undefined : { size: Number(text), isSurelyExact: !/[1-9]/.test(digits) };
}

function hexadecimalSize(text: string): Rounded | undefined {
  const match = HEXADECIMAL_REAL.exec(text);
  if (!match) return undefined;
  const [, whole, fraction = "", exponent = "0"] = match;
  return scale(BigInt(`0x${whole}${fraction}`), Number(exponent) - 4 * fraction.length);
}

/** `mantissa * 2^exponent`, rounded to the nearest double with ties to even. */
function scale(mantissa: bigint, exponent: number): Rounded {
  if (mantissa === 0n) return { size: 0, isSurelyExact: true };
  const length = mantissa.toString(2).length;
  if (exponent + length > 1024) return { size: Infinity, isSurelyExact: false };
  const dropped = Math.max(0, length - 53, -1074 - exponent);
  if (dropped > length) return { size: 0, isSurelyExact: false };
  const unit = 1n << BigInt(dropped);
  const [kept, rest] = [mantissa >> BigInt(dropped), mantissa & (unit - 1n)];
  const roundsUp = 2n * rest > unit || (2n * rest === unit && kept % 2n === 1n);
  // Two factors, since a power of two by itself may be out of range when the product is not.
  const half = Math.trunc((exponent + dropped) / 2);
  return {
    size: Number(roundsUp ? kept + 1n : kept) * 2 ** half * 2 ** (exponent + dropped - half),
    isSurelyExact: rest === 0n,
  };
}
