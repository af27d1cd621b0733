import type { Token, TokenKind } from "./answers";
import type { Document } from "./document";

interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly kind: TokenKind;
  readonly isDefinition: boolean;
}

/** In reading order, and without overlaps. What the assembler knows of a word overrules its spelling. */
export function tokensOf(document: Document): Token[] {
  const { source } = document;
  const tokens: Token[] = [];
  let covered = 0;
  const stretches = [...knownStretches(document), ...spelledStretches(document)].sort((a, b) => a.start - b.start);
  for (const { start, end, kind, isDefinition } of stretches) {
    if (start < covered) continue;
    covered = end;
    for (let from = start; from < end; ) {
      const { line, column } = source.position(from);
      const to = Math.min(end, source.lineSpan(line).end);
      if (to > from) tokens.push({ line, column, length: to - from, kind, isDefinition });
      from = to + 1;
    }
  }
  return tokens;
}

function* knownStretches({ analysis, path }: Document): Generator<Stretch> {
  for (const { span } of analysis.includes) {
    if (analysis.pathOf(span.file) === path)
      yield { start: span.start, end: span.end, kind: "string", isDefinition: false };
  }
  for (const { identity, span, isDefinition } of analysis.occurrencesIn(path)) {
    const kind = analysis.definitions.get(identity)?.kind;
    if (kind) yield { start: span.start, end: span.end, kind, isDefinition };
  }
}

function* spelledStretches(document: Document): Generator<Stretch> {
  for (const lexeme of document.lexemes) {
    const kind = lexeme.kind === "word" ? document.keywordOf(lexeme)?.kind : lexeme.kind;
    if (kind) yield { start: lexeme.start, end: lexeme.end, kind, isDefinition: false };
  }
}
