import type { GuestInput } from "./cpu";

/** Pieces for reading numbers from standard input as C's `scanf` and C++'s streams do. */

export function skipWhiteSpace(input: GuestInput): void {
  for (let byte = input.peek(); byte === 32 || (byte >= 9 && byte <= 13); byte = input.peek()) input.take();
}

/** Takes the next byte if it is one of `characters`. */
export function takeOneOf(input: GuestInput, characters: string): string {
  const byte = input.peek();
  return byte >= 0 && characters.includes(String.fromCharCode(byte)) ? String.fromCharCode(input.take()) : "";
}

/** Completes "expected a number, but ...". */
export function whatComesNext(input: GuestInput): string {
  const byte = input.peek();
  if (byte < 0) return "the input has ended";
  if (byte < 0x80) return `found ${JSON.stringify(String.fromCharCode(byte))}`;
  return `found the byte 0x${byte.toString(16)}, which is not ASCII`;
}

export function takeDigits(input: GuestInput): string {
  let digits = "";
  for (let byte = input.peek(); byte >= 48 && byte <= 57; byte = input.peek()) digits += input.take() - 48;
  return digits;
}

/** White space, an optional sign and decimal digits. Undefined if there are no digits. */
export function scanInteger(input: GuestInput): bigint | undefined {
  skipWhiteSpace(input);
  const sign = takeOneOf(input, "+-");
  const digits = takeDigits(input);
  return digits === "" ? undefined : BigInt(sign + digits);
}

/** White space, then a decimal number with an optional sign, fraction and exponent. Undefined if there is none. */
export function scanDouble(input: GuestInput): number | undefined {
  skipWhiteSpace(input);
  let text = takeOneOf(input, "+-") + takeDigits(input);
  if (takeOneOf(input, ".")) text += `.${takeDigits(input)}`;
  if (!/\d/.test(text)) return undefined;
  if (takeOneOf(input, "eE")) text += `e${takeOneOf(input, "+-")}${takeDigits(input)}`;
  const value = Number(text);
  return Number.isNaN(value) ? undefined : value;
}
