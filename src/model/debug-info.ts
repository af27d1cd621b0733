import type { Register } from "../ir/value";
import type { SourceFile } from "../source/source-file";
import type { Cpu } from "./cpu";
import type { SourceMap } from "./source-map";

/** The type of a variable in a compiled language. `name` is how the language writes it. */
export type DataType = { readonly name: string; readonly bytes: number } & (
  | { readonly kind: "void" | "float" }
  /** An enumeration is an integer with members. */
  | { readonly kind: "integer"; readonly signed: boolean; readonly members?: ReadonlyMap<string, number> }
  /** A function, because a record may point to itself. */
  | { readonly kind: "pointer"; target(): DataType }
  | { readonly kind: "array"; readonly element: DataType; readonly length: number }
  | { readonly kind: "record"; readonly fields: readonly DataField[] }
);

export interface DataField {
  readonly name: string;
  readonly offset: number;
  readonly type: DataType;
}

export type Storage =
  | { readonly kind: "memory"; readonly address: number }
  | { readonly kind: "register"; readonly register: Register<"i32"> }
  /** The compiler replaced it by its value. These are its unsigned bits. */
  | { readonly kind: "constant"; readonly bits: bigint }
  | { readonly kind: "unavailable" };

export interface Variable {
  readonly name: string;
  readonly role: "parameter" | "local" | "global";
  readonly type: DataType;
  readonly storage: Storage;
}

/** What a compiler keeps for the debugger. The program's own source map and symbols are in terms of its language. */
export interface CompilerInfo {
  /** The assembly text that the compiler wrote, and where each address is in it. */
  readonly assembly: { readonly file: SourceFile; readonly sourceMap: SourceMap };
  /**
   * The variables that are in scope in a frame, innermost scope first and globals last.
   * @param level 0 is the innermost frame, and `cpu.depth` the outermost.
   */
  variables(cpu: Cpu, level: number): Variable[];
}

/** One word of the stack, and what the machine's calling convention uses it for. */
export interface StackSlot {
  readonly address: number;
  readonly bytes: 4 | 8;
  /** Such as `return address`, `argument 1` or `local`. */
  readonly role: string;
  /** Present if the word is not in memory just now, because the machine holds it in a hidden register. */
  readonly value?: number;
  /** The call frame that it belongs to; 0 is the innermost. */
  readonly level: number;
}

/** State that only one kind of machine has, such as its pages or its trap handlers, for tools to show as it is. */
export interface StateTable {
  /** One lower-case word, such as `pages`. */
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}
