import type { Type } from "../../ir/operations";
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

const unsigned = (value: number): number[] => pushUnsigned([], value);
const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const vector = (items: readonly number[][]): number[] => unsigned(items.length).concat(...items);
const name = (text: string): number[] => sized(Array.from(text, (character) => character.charCodeAt(0)));
const section = (id: Section, bytes: number[]): number[] => [id as number].concat(sized(bytes));

export function encodeModule({ signatures, imports, functions, tableSize }: ModuleParts): Uint8Array<ArrayBuffer> {
  const types = signatures.map((parameters) => [
    FUNCTION_TYPE,
    ...sized(parameters.map((type) => TYPE_CODES[type])),
    ...sized([TYPE_CODES.i32]),
  ]);
  const imported = [
    [...name("env"), ...name("memory"), External.Memory, NO_MAXIMUM, 0],
    ...imports.map((item) => [...name("env"), ...name(item.name), External.Function, item.signature]),
  ];
  const exported = [
    [...name("table"), External.Table, 0],
    ...functions.map((item, index) => [...name(item.name), External.Function, imports.length + index]),
  ];
  const locals = functions.map(({ body }) => declareLocals(body.locals));
  const bodies = functions.map(({ body }, index) => sized(locals[index].concat(body.code, [Wasm.End])));
  // A hint is its offset in the body, its length, and 0 for "unlikely". Hosts that do not know the section skip it.
  const hints = functions.map(({ body }, index) =>
    unsigned(imports.length + index).concat(
      vector(body.unlikely.map((offset) => unsigned(locals[index].length + offset).concat([1, 0]))),
    ),
  );
  return new Uint8Array(
    HEADER.concat(
      section(Section.Type, vector(types)),
      section(Section.Import, vector(imported)),
      section(Section.Function, vector(functions.map(({ signature }) => [signature]))),
      section(Section.Table, vector([[FUNCTION_REFERENCE, NO_MAXIMUM, ...unsigned(tableSize)]])),
      section(Section.Export, vector(exported)),
      section(Section.Custom, name("metadata.code.branch_hint").concat(vector(hints))),
      section(Section.Code, vector(bodies)),
    ),
  );
}

function declareLocals(types: readonly Type[]): number[] {
  const runs: number[][] = [];
  for (let start = 0, end = 0; start < types.length; start = end) {
    while (types[end] === types[start]) end++;
    runs.push([...unsigned(end - start), TYPE_CODES[types[start]]]);
  }
  return vector(runs);
}
