import type { Type } from "../../ir/operations";
import { concatenate } from "../../source/decode";
import { pushUnsigned, TYPE_CODES, Wasm, type WasmFunction } from "./wasm-function";

/** Every function of ours returns one i32. */
export type Signature = readonly Type[];

export interface ModuleParts {
  readonly signatures: readonly Signature[];
  /** Functions from the import object `env`, which also gives `memory`. They are numbered before our own. */
  readonly imports: readonly { readonly name: string; readonly signature: number }[];
  /** All are exported. */
  readonly functions: readonly { readonly name: string; readonly signature: number; readonly body: WasmFunction }[];
  /** The first size of the table of functions, which is exported as `table`. */
  readonly tableSize: number;
}

enum Section {
  Custom = 0,
  Type = 1,
  Import = 2,
  Function = 3,
  Table = 4,
  Export = 7,
  Code = 10,
}

enum External {
  Function = 0,
  Table = 1,
  Memory = 2,
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const NO_MAXIMUM = 0;

/** Bytes in pieces, so that a long function body is copied only once. */
type Bytes = readonly (readonly number[])[];

const lengthOf = (bytes: Bytes): number => bytes.reduce((sum, piece) => sum + piece.length, 0);
const unsigned = (value: number): number[] => pushUnsigned([], value);
const sized = (bytes: Bytes): Bytes => [unsigned(lengthOf(bytes)), ...bytes];
const vector = (items: readonly Bytes[]): Bytes => [unsigned(items.length), ...items.flat()];
const name = (text: string): Bytes => sized([Array.from(text, (character) => character.charCodeAt(0))]);
const section = (id: Section, bytes: Bytes): Bytes => [[id], ...sized(bytes)];

export function encodeModule({ signatures, imports, functions, tableSize }: ModuleParts): Uint8Array<ArrayBuffer> {
  const types = signatures.map((parameters) => [
    [FUNCTION_TYPE, parameters.length, ...parameters.map((type) => TYPE_CODES[type]), 1, TYPE_CODES.i32],
  ]);
  const imported = [
    [...name("env"), ...name("memory"), [External.Memory, NO_MAXIMUM, 0]],
    ...imports.map((item) => [...name("env"), ...name(item.name), [External.Function, item.signature]]),
  ];
  const exported = [
    [...name("table"), [External.Table, 0]],
    ...functions.map((item, index) => [...name(item.name), [External.Function, imports.length + index]]),
  ];
  const locals = functions.map(({ body }) => declareLocals(body.locals));
  const bodies = functions.map(({ body }, index) => sized([locals[index], body.code, [Wasm.End]]));
  const hints = functions.map(({ body }, index) => [
    unsigned(imports.length + index),
    branchHints(body, locals[index].length),
  ]);
  const pieces = [
    HEADER,
    ...section(Section.Type, vector(types)),
    ...section(Section.Import, vector(imported)),
    ...section(Section.Function, vector(functions.map(({ signature }) => [[signature]]))),
    ...section(Section.Table, vector([[[FUNCTION_REFERENCE, NO_MAXIMUM], unsigned(tableSize)]])),
    ...section(Section.Export, vector(exported)),
    ...section(Section.Custom, [...name("metadata.code.branch_hint"), ...vector(hints)]),
    ...section(Section.Code, vector(bodies)),
  ];
  return concatenate(pieces);
}

/** A hint is its offset in the body, its length, and 0 for "unlikely". Hosts that do not know the section skip it. */
function branchHints({ unlikely }: WasmFunction, start: number): number[] {
  const bytes = unsigned(unlikely.length);
  for (const offset of unlikely) pushUnsigned(bytes, start + offset).push(1, 0);
  return bytes;
}

function declareLocals(types: readonly Type[]): number[] {
  const runs: number[] = [];
  let count = 0;
  for (let start = 0, end = 0; start < types.length; start = end, count++) {
    while (types[end] === types[start]) end++;
    pushUnsigned(runs, end - start).push(TYPE_CODES[types[start]]);
  }
  return unsigned(count).concat(runs);
}
