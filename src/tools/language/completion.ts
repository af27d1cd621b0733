import type { Keyword } from "../../model/language";
import { textOf } from "../../source/source-file";
import type { DefinedName } from "./analysis";
import type { Completions } from "./answers";
import type { Document } from "./document";
import { helpForKeyword, helpForName } from "./help";

export function completionsAt(document: Document, offset: number): Completions {
  const start = startOfWord(document, offset);
  if (start === undefined) return { range: document.range(offset, offset), choices: [] };
  const isOperand = followsStatementWord(document, start);
  const keywords = document.vocabulary.lexicon.keywords
    .filter((keyword) => (isOperand ? !startsStatement(keyword) : keyword.kind !== "register"))
    .map((keyword) => ({ ...helpForKeyword(keyword), text: keyword.text, kind: keyword.kind }));
  const names = visibleNames(document, start).map((name) => ({
    ...helpForName(document, name),
    text: textOf(name.span),
    kind: name.kind,
  }));
  return {
    range: document.range(start, offset),
    choices: isOperand ? [...names, ...keywords] : [...keywords, ...names],
  };
}

function startsStatement({ kind }: Keyword): boolean {
  return kind === "instruction" || kind === "directive";
}

/** Undefined where nothing should be offered: in a comment, a string or a number. */
function startOfWord(document: Document, offset: number): number | undefined {
  const lexeme = document.lexemes[document.lexemeIndex(offset - 1)];
  if (lexeme && offset <= lexeme.end) return lexeme.kind === "word" ? lexeme.start : undefined;
  // A sign such as `$` may be no word by itself, and yet be how some keywords start.
  const sign = document.source.text.charAt(offset - 1);
  const startsKeyword = sign !== "" && document.vocabulary.lexicon.keywords.some(({ text }) => text.startsWith(sign));
  return startsKeyword ? offset - 1 : offset;
}

function followsStatementWord(document: Document, offset: number): boolean {
  const lineStart = offset - document.source.position(offset).column;
  const before = document.lexemes.slice(document.lexemeIndex(lineStart) + 1, document.lexemeIndex(offset - 1) + 1);
  return before.some((lexeme) => {
    const keyword = document.keywordOf(lexeme);
    return keyword !== undefined && startsStatement(keyword);
  });
}

/** Of names that are spelled alike, the one defined nearest before the offset stands for all. */
function visibleNames(document: Document, offset: number): DefinedName[] {
  const earlier = document.definedNames().filter(({ span }) => span.start < offset);
  const all = [...document.analysis.definitions.values(), ...earlier];
  return [...new Map(all.map((name) => [textOf(name.span), name])).values()];
}
