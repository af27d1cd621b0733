import { UsageError } from "../../load/usage-error";
import type { DataType } from "../../model/debug-info";
import { hex, printable } from "../../source/characters";
import { decodeText } from "../../source/decode";
import { bitsOfBytes, readPlace } from "./places";
import type { Scope } from "./scope";
import { ADDRESS, bitsFor, type Datum, interpret, NUMBER, partOf, type Scalar, scalarOf, wholeOf } from "./values";

/** gdb's letters: hex, signed, unsigned, octal, binary, character, and the same bits as a float. */
export const FORMATS = ["x", "d", "u", "o", "t", "c", "f"] as const;
export type Format = (typeof FORMATS)[number];

const MOST_SCALARS = 100;
const LONGEST_STRING = 200;

export interface Part {
  /** As it follows the whole in an expression: `.next` or `[3]`. */
  readonly suffix: string;
  readonly datum: Datum;
}

/** Some of the fields of a record or the elements of an array. */
export function partsOf({ unit }: Scope, whole: Datum, start: number, count: number): Part[] {
  const { type } = whole;
  if (type.kind === "record") {
    return type.fields
      .slice(start, start + count)
      .map((field) => ({ suffix: `.${field.name}`, datum: partOf(whole, field.offset, field.type, unit) }));
  }
  if (type.kind !== "array") return [];
  return Array.from({ length: Math.min(count, type.length - start) }, (_, at) => ({
    suffix: `[${start + at}]`,
    datum: partOf(whole, (start + at) * type.element.bytes, type.element, unit),
  }));
}

/** A value on one line. What cannot be read is said so in its place, and a large value is cut short. */
export function showDatum(scope: Scope, whole: Datum, format?: Format): string {
  let room = MOST_SCALARS;
  const show = (datum: Datum): string => {
    const { type, source } = datum;
    if (source.kind === "unavailable") return "<not available here>";
    if (type.kind !== "array" && type.kind !== "record") {
      room--;
      return showLeaf(scope, datum, format);
    }
    const text = format === undefined ? textIn(scope, datum) : undefined;
    if (text !== undefined) return text;
    const shown: string[] = [];
    for (const { suffix, datum: part } of partsOf(scope, datum, 0, MOST_SCALARS + 1)) {
      if (room <= 0) return `{${[...shown, "..."].join(", ")}}`;
      shown.push(`${type.kind === "record" ? `${suffix.slice(1)} = ` : ""}${show(part)}`);
    }
    return `{${shown.join(", ")}}`;
  };
  return show(whole);
}

function showLeaf(scope: Scope, datum: Datum, format: Format | undefined): string {
  try {
    const value = scalarOf(scope.cpu, datum);
    return format ? showAs(format, datum.type, value) : showNaturally(scope, datum.type, value);
  } catch (error) {
    if (error instanceof UsageError) return `<${error.message}>`;
    throw error;
  }
}

function showNaturally(scope: Scope, type: DataType, value: Scalar): string {
  if (typeof value === "number") return showFloat(value, type.bytes);
  if (type.kind === "pointer") {
    const text = isByte(type.target()) ? stringAt(scope, Number(value))?.text : undefined;
    return text === undefined ? hex(value) : `${hex(value)} ${text}`;
  }
  const members = type.kind === "integer" ? [...(type.members ?? [])] : [];
  const member = members.find(([, number]) => BigInt(number) === value);
  if (member) return member[0];
  if (isByte(type) && value >= 32n && value < 127n) return showAs("c", type, value);
  const isRaw = type === ADDRESS || type.name === "word" || (type === NUMBER && value > 0n);
  return isRaw && (value < 0n || value > 9n) ? `${value} (${showAs("x", type, value)})` : String(value);
}

export function showAs(format: Format, type: DataType, value: Scalar): string {
  const isNarrow = type === NUMBER && value < 0 && value >= -(2 ** 31);
  const bytes = isNarrow ? 4 : type.bytes;
  const bits = type === NUMBER && value >= 0 ? wholeOf(value) : BigInt.asUintN(bytes * 8, bitsFor(type, value));
  switch (format) {
    case "x":
      return hex(bits);
    case "d":
      return String(typeof value === "number" ? wholeOf(value) : BigInt.asIntN(bytes * 8, bits));
    case "u":
      return String(bits);
    case "o":
      return `0${bits.toString(8)}`;
    case "t":
      return bits.toString(2);
    case "c":
      return `${bits & 0xffn} '${escaped(String.fromCharCode(Number(bits & 0xffn)))}'`;
    case "f":
      return bytes < 4 ? String(value) : showFloat(Number(interpret({ kind: "float", name: "", bytes }, bits)), bytes);
  }
}

/** The fewest digits that give the value back. */
function showFloat(value: number, bytes: number): string {
  for (let digits = 1; bytes === 4 && digits <= 9 && value !== 0; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return Object.is(value, -0) ? "-0" : String(value);
}

function isByte(type: DataType): boolean {
  return type.kind === "integer" && type.bytes === 1 && !type.members;
}

function escaped(text: string): string {
  return printable(JSON.stringify(text).slice(1, -1).replaceAll("\\u0000", "\\0"));
}

/** An array of bytes as a string, if it holds text and then only zeros. */
function textIn({ cpu }: Scope, { type, source }: Datum): string | undefined {
  if (type.kind !== "array" || !isByte(type.element)) return undefined;
  const bytes = source.kind === "memory" ? readPlace(cpu, source) : source.kind === "copy" ? source.bytes : undefined;
  const end = bytes?.indexOf(0) ?? 0;
  if (!bytes || end < 1 || bytes.some((byte, at) => (at < end ? byte < 32 && byte !== 9 && byte !== 10 : byte !== 0))) {
    return undefined;
  }
  return quoted(bytes.subarray(0, Math.min(end, LONGEST_STRING)), end > LONGEST_STRING);
}

function quoted(bytes: Uint8Array, isCut: boolean): string {
  return `"${escaped(decodeText(bytes))}"${isCut ? "..." : ""}`;
}

/** The string at an address, in quotes, and the address after it. A wide cell holds one byte, or is packed with them. */
export function stringAt({ cpu, unit }: Scope, start: number): { text: string; next: number } | undefined {
  const bytes: number[] = [];
  for (let address = start; ; address++) {
    const cell = readPlace(cpu, { kind: "memory", address, bytes: unit });
    if (!cell && address === start) return undefined;
    if (!cell || bytes.length >= LONGEST_STRING) return { text: quoted(new Uint8Array(bytes), true), next: address };
    const isPacked = bytes.length > address - start || bitsOfBytes(cell) > 0xffn;
    const used = isPacked ? cell : cell.subarray(0, 1);
    const end = used.indexOf(0);
    bytes.push(...(end < 0 ? used : used.subarray(0, end)));
    if (end >= 0) return { text: quoted(new Uint8Array(bytes), false), next: address + 1 };
  }
}
