import type { Keyword, Language } from "../../model/language";
import { overlongLine } from "../../source/long-lines";
import { lastAtOrBefore, SourceFile } from "../../source/source-file";
import type { Analysis } from "./analysis";
import type { TextPosition, TextRange } from "./answers";
import { type Lexeme, Vocabulary } from "./vocabulary";

/** One file as it now stands, and the program that it is part of. */
export class Document {
  readonly source: SourceFile;
  readonly vocabulary: Vocabulary;
  private split: Lexeme[] | undefined;

  constructor(
    readonly path: string,
    text: string,
    readonly language: Language,
    readonly analysis: Analysis,
  ) {
    this.source = new SourceFile(path, text);
    this.vocabulary = Vocabulary.of(language);
  }

  get lexemes(): readonly Lexeme[] {
    this.split ??= overlongLine(this.source) ? [] : this.vocabulary.split(this.source.text);
    return this.split;
  }

  /** A position outside the text is taken as the nearest inside it. */
  offsetOf({ line, column }: TextPosition): number {
    if (line > this.source.lineCount) return this.source.text.length;
    const { start, end } = this.source.lineSpan(Math.max(1, Math.trunc(line) || 1));
    return Math.min(start + Math.max(0, Math.trunc(column - 1) || 0), end);
  }

  range(start: number, end: number): TextRange {
    return { file: this.path, start: this.source.position(start), end: this.source.position(end) };
  }

  /** The index of the last lexeme that starts at or before an offset, or -1. */
  lexemeIndex(offset: number): number {
    const { lexemes } = this;
    return lastAtOrBefore(lexemes.length, (at) => lexemes[at].start, offset);
  }

  textOf({ start, end }: Lexeme): string {
    return this.source.text.slice(start, end);
  }

  keywordOf(lexeme: Lexeme): Keyword | undefined {
    return lexeme.kind === "word" ? this.vocabulary.keyword(this.textOf(lexeme)) : undefined;
  }
}
