import { hex } from "../../../src/source/characters";
import type { Word } from "../../machine/inspect-data";
import type { CodePlace } from "../../machine/places";
import type { Format } from "../state/screen";

const scratch = new DataView(new ArrayBuffer(8));

export function count(number: number): string {
  return number.toLocaleString("en");
}

/** @param next A double takes two words of 32 bits, the low one first. Without a second word, the bits are shown. */
export function showWord({ bits, bytes }: Word, format: Format, next?: Word): string {
  if (format === "signed") return String(BigInt.asIntN(bytes * 8, bits));
  if (format === "unsigned") return String(bits);
  if (format === "hex" || (bytes < 8 && !next)) return hex(bits, bytes * 2);
  scratch.setBigUint64(0, bytes < 8 && next ? bits | (next.bits << 32n) : bits);
  const value = scratch.getFloat64(0);
  return Object.is(value, -0) ? "-0" : String(Number(value.toPrecision(10)));
}

export function describePlace({ address, source }: CodePlace): string {
  return source ? `${source.file}:${source.line}` : `address ${hex(address)}`;
}
