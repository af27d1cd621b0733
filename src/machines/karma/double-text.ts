import type { GuestInput } from "../../model/cpu";
import { skipWhiteSpace, takeDigits, takeOneOf } from "../../model/scan";
import { doubleOfBits } from "./literals";

const PRECISION = 6;

/** As C's `%g`. */
export function formatDouble(bits: bigint): string {
  const sign = bits >> 63n ? "-" : "";
  const size = Math.abs(doubleOfBits(bits));
  if (!Number.isFinite(size)) return sign + (Number.isNaN(size) ? "nan" : "inf");
  const [mantissa, power] = roundToEven(size).split("e");
  const exponent = Number(power);
  if (exponent >= -4 && exponent < PRECISION) return sign + Number(`${mantissa}e${power}`);
  return `${sign}${Number(mantissa)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
}

/** JavaScript rounds an exact tie up, and C to the even digit. */
function roundToEven(size: number): string {
  const evenTie = /^(\d\.\d{4}[02468])50+(e.*)$/.exec(size.toExponential(60));
  return evenTie ? evenTie[1] + evenTie[2] : size.toExponential(PRECISION - 1);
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
