/** The program as it is written. What could not be parsed is `invalid`, or a name with no text. */

import type { Span } from "../../source/source-file";
import type { NumberLiteral } from "./literals";
import type { BaseTypeWord, TagWord } from "./words";

export interface Name extends Span {
  readonly text: string;
}

export interface TypeSyntax {
  readonly span: Span;
  readonly base: { readonly kind: BaseTypeWord | "invalid" } | { readonly kind: TagWord; readonly tag: Name };
  readonly stars: number;
  readonly lengths: readonly Expression[];
}

export type Comparison = "<" | "<=" | ">" | ">=" | "==" | "!=";
export type BinaryOperator = "*" | "/" | "%" | "+" | "-" | "<<" | ">>" | "&" | "^" | "|" | Comparison;
export type PrefixOperator = "+" | "-" | "!" | "~" | "&" | "@" | "*" | "sizeof" | "comptime" | "inline";

export type Expression = { readonly span: Span } & (
  | { readonly kind: "invalid" | "nullptr" | "true" | "false" }
  | { readonly kind: "number"; readonly literal: NumberLiteral }
  | { readonly kind: "string"; readonly bytes: Uint8Array }
  | { readonly kind: "name"; readonly name: Name }
  | { readonly kind: "call"; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: "index"; readonly array: Expression; readonly index: Expression }
  | { readonly kind: "member"; readonly record: Expression; readonly field: Name; readonly arrow: boolean }
  | { readonly kind: "step"; readonly operator: "+" | "-"; readonly operand: Expression; readonly postfix: boolean }
  | { readonly kind: "prefix"; readonly operator: PrefixOperator; readonly operand: Expression }
  | { readonly kind: "cast"; readonly type: TypeSyntax; readonly operand: Expression }
  | { readonly kind: "sizeof"; readonly type: TypeSyntax }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "&&" | "||" | ","; readonly operands: Expression[] }
  | { readonly kind: "conditional"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  | {
      readonly kind: "assign";
      readonly operator: BinaryOperator | undefined;
      readonly target: Expression;
      readonly value: Expression;
    }
);

export type Initial = Expression | { readonly kind: "list"; readonly span: Span; readonly items: readonly Initial[] };

export interface VariableDeclaration {
  readonly kind: "variable";
  readonly name: Name;
  readonly isConst: boolean;
  readonly isStatic: boolean;
  /** Absent after `:=`. */
  readonly type: TypeSyntax | undefined;
  readonly initial: Initial | undefined;
}

export interface Block {
  readonly kind: "block";
  /** The closing brace. */
  readonly span: Span;
  readonly statements: readonly Statement[];
}

export type Statement =
  | Block
  | ({ readonly span: Span } & (
      | { readonly kind: "empty" | "break" | "continue" | "default" | "kasm" }
      | { readonly kind: "expression" | "case"; readonly value: Expression }
      | { readonly kind: "variables"; readonly variables: readonly VariableDeclaration[] }
      /** A chain of `else if` is one statement, so that its length is not nesting. */
      | {
          readonly kind: "if";
          readonly arms: readonly { readonly test: Expression; readonly body: Statement }[];
          readonly otherwise: Statement | undefined;
        }
      | {
          readonly kind: "loop";
          readonly start?: Statement | undefined;
          readonly test: Expression | undefined;
          readonly step?: Expression | undefined;
          readonly body: Statement;
          readonly testsFirst: boolean;
        }
      | { readonly kind: "switch"; readonly value: Expression; readonly body: Block }
      | { readonly kind: "label" | "goto"; readonly name: Name }
      | { readonly kind: "return"; readonly value: Expression | undefined }
    ));

export interface TypedName {
  readonly name: Name;
  readonly type: TypeSyntax;
}

export interface FunctionDeclaration {
  readonly kind: "function";
  readonly name: Name;
  readonly isInline: boolean;
  readonly parameters: readonly (TypedName & { readonly isConst: boolean })[];
  readonly result: TypeSyntax;
  readonly body: Block;
}

export interface RecordDeclaration {
  readonly kind: "struct" | "union";
  readonly name: Name;
  readonly fields: readonly TypedName[];
}

export interface EnumDeclaration {
  readonly kind: "enum";
  readonly name: Name;
  readonly base: TypeSyntax | undefined;
  readonly members: readonly { readonly name: Name; readonly value: Expression | undefined }[];
}

export type Declaration = FunctionDeclaration | RecordDeclaration | EnumDeclaration | VariableDeclaration;
