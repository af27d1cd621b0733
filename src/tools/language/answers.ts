/** What the language service answers with. It is all plain data, so it can cross to another thread. */

/** Both count from 1. Columns count UTF-16 code units. */
export interface TextPosition {
  readonly line: number;
  readonly column: number;
}

export interface TextRange {
  readonly file: string;
  readonly start: TextPosition;
  /** The first position after it. */
  readonly end: TextPosition;
}

export type TokenKind =
  | ("comment" | "string" | "number")
  | ("instruction" | "directive" | "register" | "keyword" | "builtin")
  | ("function" | "label" | "variable" | "constant" | "macro" | "type" | "field");

/** A stretch of one line, for highlighting. */
export interface Token extends TextPosition {
  readonly length: number;
  readonly kind: TokenKind;
  readonly isDefinition: boolean;
}

export interface Problem {
  readonly range: TextRange;
  readonly severity: "error" | "warning";
  readonly message: string;
  /** The likely mend. */
  readonly hint?: string | undefined;
  readonly notes: readonly { readonly range: TextRange; readonly message: string }[];
}

/** All of it is plain text. */
export interface Help {
  /** How the word is written or declared. */
  readonly syntax: string;
  readonly summary: string;
  /** Lines for a fixed-width font, such as an instruction's encoding. */
  readonly details: readonly string[];
}

export interface Hover extends Help {
  readonly range: TextRange;
}

export interface Completions {
  /** The part of a word that has been typed, which a choice replaces. */
  readonly range: TextRange;
  readonly choices: readonly (Help & { readonly text: string; readonly kind: TokenKind })[];
}

export interface Definition {
  readonly range: TextRange;
  /** The file's whole text, if it is a built-in library that cannot be opened by its name. */
  readonly builtInText?: string;
}

export interface Reference {
  readonly range: TextRange;
  readonly isDefinition: boolean;
}

/** The places that are to take the new name, or why there can be no renaming. */
export type Renaming = { readonly ranges: readonly TextRange[] } | { readonly refusal: string };

export interface OutlineEntry {
  readonly name: string;
  readonly kind: TokenKind;
  readonly detail: string;
  /** Of the name alone. */
  readonly range: TextRange;
  /** With all that belongs to it. */
  readonly extent: TextRange;
  readonly children: readonly OutlineEntry[];
}
