import type { Diagnostics } from "../source/diagnostics";
import type { FileReader } from "../source/includes";
import type { SourceFile, Span } from "../source/source-file";
import type { Program } from "./program";

export type NameKind = "function" | "label" | "variable" | "constant" | "macro" | "type" | "field";

/** Editors listen to an assembler through this. Report names even when the source has errors. */
export interface NameListener {
  /** @param identity Tells this name from others that are spelled alike, such as locals of different procedures. */
  define(identity: string, kind: NameKind, span: Span, detail?: string): void;
  refer(identity: string, span: Span): void;
  /** An include directive's file name, and the file that it opened. */
  include(span: Span, file: SourceFile): void;
}

export interface AssemblyContext {
  readonly diagnostics: Diagnostics;
  readonly readFile: FileReader;
  readonly quirks: boolean;
  /** Whether the user named this language. If not, it may choose another revision of its machine. */
  readonly chosenByUser: boolean;
  /** For directives that print while assembling. The text has its line end. */
  readonly print: (text: string) => void;
  readonly names?: NameListener | undefined;
}

/** A predefined word, for highlighting, completion, hover help and the reference. */
export interface Keyword {
  readonly text: string;
  readonly kind: "instruction" | "directive" | "register" | "type" | "keyword" | "builtin";
  /** How it is written, such as `add RECEIVER SOURCE MODIFIER`. */
  readonly syntax?: string;
  readonly summary: string;
  readonly encoding?: string;
}

/** What tools need in order to split half-typed text into tokens. */
export interface Lexicon {
  /** Sticky patterns, tried in this order. */
  readonly comment: RegExp;
  readonly string: RegExp;
  readonly number: RegExp;
  readonly word: RegExp;
  readonly lineComment: string;
  readonly ignoresKeywordCase: boolean;
  readonly keywords: readonly Keyword[];
  /** Whether a name can be defined with this spelling. */
  isValidName(name: string): boolean;
}

/** A kind of source text. Every machine has one; a compiler adds another. */
export interface Language {
  /** What `--machine` takes. */
  readonly name: string;
  readonly title: string;
  readonly sourceExtension: string;
  /** Whether a program may be given as several files, which are linked. */
  readonly linksFiles: boolean;
  /** Whether the text shows signs of this language that the others lack. It gets the start of the file, with plain spaces. */
  recognisesSource(text: string): boolean;
  /** Reports to `context.diagnostics`, and throws their `Rejection` if there were errors. */
  assemble(sources: readonly SourceFile[], context: AssemblyContext): Program;
  /** For editors, where making the program is slow: reports as `assemble` does, but may leave out limits on its size. */
  check?(sources: readonly SourceFile[], context: AssemblyContext): void;
  lexicon(): Lexicon;
}
