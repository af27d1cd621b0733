import { doubleOfBits } from "../../ir/doubles";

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
