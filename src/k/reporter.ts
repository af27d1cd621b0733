import type { NameKind, NameListener } from "../model/language";
import type { Advice, Diagnostics } from "../source/diagnostics";
import { entryOf } from "../source/maps";
import { lineOf, type SourceFile, type Span, textOf } from "../source/source-file";

/** Passes errors and names on. It holds back the errors that only follow from earlier ones. */
export class Reporter {
  /** Set when an include has failed. Any name may be in that file. */
  namesAreMissing = false;
  /** The names in text that could not be parsed, and that may have declared them. */
  readonly skippedNames = new Set<string>();
  private readonly damagedLines = new Map<SourceFile, Set<number>>();

  constructor(
    readonly diagnostics: Diagnostics,
    private readonly names?: NameListener,
  ) {}

  /** Nothing more is said about the line. */
  syntaxError(span: Span, message: string, advice?: Advice): void {
    this.error(span, message, advice);
    entryOf(this.damagedLines, span.file, () => new Set()).add(lineOf(span));
  }

  error(span: Span, message: string, advice?: Advice): void {
    if (!this.damagedLines.get(span.file)?.has(lineOf(span))) this.diagnostics.error(span, message, advice);
  }

  undeclared(span: Span, message: string, advice?: Advice): void {
    if (!this.namesAreMissing && !this.skippedNames.has(textOf(span))) this.error(span, message, advice);
  }

  warning(span: Span, message: string, advice?: Advice): void {
    this.diagnostics.warning(span, message, advice);
  }

  fatal(span: Span, message: string, advice?: Advice): never {
    return this.diagnostics.fatal(span, message, advice);
  }

  define(name: Span, kind: NameKind, detail?: string): void {
    this.names?.define(identityOf(name), kind, name, detail);
  }

  refer(use: Span, definition: Span): void {
    this.names?.refer(identityOf(definition), use);
  }
}

function identityOf({ file, start }: Span): string {
  return `${file.name}:${start}`;
}
