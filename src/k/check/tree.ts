/** The checked program: names are resolved, every value has its type, and every conversion is spelled out. */

import type { Span } from "../../source/source-file";
import type { KasmWord } from "../syntax/kasm-text";
import type { BinaryOperator, Name } from "../syntax/tree";
import type { Type } from "./types";

/** Something in the data segment. */
export interface StaticObject {
  /** An `outer` object stands for a local of the function around a constant expression. */
  role: "variable" | "constant" | "string" | "outer";
  readonly name: string;
  readonly type: Type;
  /** Its first bytes. The rest are zeros. */
  bytes: Uint8Array;
  /** The addresses in it, by their offsets. */
  readonly pointers: Map<number, StaticAddress>;
  /** Set if its value was refused. */
  isBroken?: boolean;
}

export interface StaticAddress {
  readonly kind: "static";
  readonly object: StaticObject;
  readonly offset: number;
}

/** A word that is known before the program runs. A number is signed. */
export type ConstantWord = number | StaticAddress;

export interface Variable {
  readonly kind: "variable";
  readonly name: Name;
  readonly role: "parameter" | "local" | "global";
  readonly type: Type;
  readonly isConst: boolean;
  /** Tells the variables of one block from those of another. */
  scope?: object;
  /** Where it is, unless each call has its own. */
  object?: StaticObject;
  isAddressTaken: boolean;
  isUsed: boolean;
}

export interface Signature {
  readonly parameters: readonly Variable[];
  readonly result: Type;
}

export interface FunctionBody {
  readonly statements: readonly Statement[];
  /** The closing brace. */
  readonly end: Span;
  /** Whether it has labels of its own, in K or in KASM, so that control may go anywhere. */
  readonly hasLabels: boolean;
  readonly blocks: readonly KasmBlock[];
}

export interface FunctionSymbol {
  readonly kind: "function";
  readonly name: Name;
  readonly isInline: boolean;
  /** Built-in code has no lines to show, and its variables need not outlive their last use. */
  readonly isBuiltIn: boolean;
  /** Both are checked when they are first asked for. The body is undefined if it has errors or is being checked. */
  signature(): Signature;
  body(): FunctionBody | undefined;
}

export interface KasmBlock {
  readonly span: Span;
  readonly words: readonly KasmWord[];
  /** The functions and globals that it names. */
  readonly references: Map<string, FunctionSymbol | StaticObject>;
}

/** What only built-in code can call. */
export type Intrinsic = "__system" | "__multiply_high" | "__f64_of";

export type Expression = { readonly type: Type; readonly span: Span } & (
  | { readonly kind: "constant"; readonly words: readonly ConstantWord[] }
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "object"; readonly object: StaticObject }
  | { readonly kind: "member"; readonly record: Expression; readonly offset: number }
  | { readonly kind: "dereference" | "address" | "convert" | "negate"; readonly operand: Expression }
  /** Both operands have one type, except in shifts. Pointers have been made `u32`, and indexes scaled. */
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "&&" | "||" | ","; readonly operands: readonly Expression[] }
  | { readonly kind: "conditional"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: "assign"; readonly target: Expression; readonly value: Expression }
  /** An assignment whose value starts from `previous`, which is what the target holds. */
  | {
      readonly kind: "update";
      readonly target: Expression;
      readonly value: Expression;
      readonly yieldsPrevious: boolean;
    }
  | { readonly kind: "previous" }
  | {
      readonly kind: "call";
      readonly callee: FunctionSymbol;
      readonly args: readonly Expression[];
      readonly inline: boolean;
    }
  | { readonly kind: "intrinsic"; readonly name: Intrinsic; readonly args: readonly Expression[] }
);

/** One part of an initial value. */
export interface Piece {
  readonly offset: number;
  readonly value: Expression;
}

/** A place that can be jumped to. Only its identity counts. */
export interface Target {
  readonly span: Span;
}

export type Statement =
  | { readonly kind: "block"; readonly statements: readonly Statement[] }
  | { readonly kind: "expression"; readonly value: Expression }
  | {
      readonly kind: "declare";
      readonly variable: Variable;
      readonly pieces: readonly Piece[];
      readonly usesItself: boolean;
    }
  | {
      readonly kind: "if";
      readonly arms: readonly { readonly test: Expression; readonly body: Statement }[];
      readonly otherwise: Statement | undefined;
    }
  | {
      readonly kind: "loop";
      readonly test: Expression;
      readonly step: Expression | undefined;
      readonly body: Statement;
      readonly testsFirst: boolean;
      readonly next: Target;
      readonly exit: Target;
    }
  | {
      readonly kind: "switch";
      readonly value: Expression;
      readonly cases: ReadonlyMap<number, Target>;
      readonly otherwise: Target;
      readonly body: Statement;
      readonly exit: Target;
    }
  | { readonly kind: "label"; readonly target: Target }
  | { readonly kind: "goto"; readonly span: Span; readonly target: Target }
  | { readonly kind: "return"; readonly span: Span; readonly value: Expression | undefined }
  | { readonly kind: "kasm"; readonly block: KasmBlock; readonly isFirst: boolean; readonly isLast: boolean };
