import type { Keyword } from "../../model/language";
import { textOf } from "../../source/source-file";
import type { DefinedName } from "./analysis";
import type { Completions } from "./answers";
import type { Document } from "./document";
import { groupsOf } from "./groups";
import { helpForKeyword, helpForName } from "./help";

export function completionsAt(document: Document, offset: number): Completions {
  const start = startOfWord(document, offset);
  if (start === undefined) return { range: document.range(offset, offset), choices: [] };
  const isOperand = followsStatementWord(document, start);
  const isField = /(\.|->)$/.test(document.source.text.slice(Math.max(0, start - 2), start));
  const names = visibleNames(document, start)
    .filter(({ kind }) => (kind === "field") === isField)
    .map((name) => ({ ...helpForName(document, name), text: textOf(name.span), kind: name.kind }));
  const spellings = new Set(names.map(({ text }) => text));
  const keywords = document.vocabulary.lexicon.keywords
    .filter((keyword) => !isField && (isOperand ? !startsStatement(keyword) : keyword.kind !== "register"))
    .filter(({ text }) => !spellings.has(text))
    .map((keyword) => ({ ...helpForKeyword(keyword), text: keyword.text, kind: keyword.kind }));
  const choices = isOperand ? [...names, ...keywords] : [...keywords, ...names];
  return { range: document.range(start, offset), choices };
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

/** A name whose identity is its spelling is the same everywhere. Any other member of a function or macro is local to it. */
function visibleNames({ analysis, path }: Document, offset: number): DefinedName[] {
  const groups = groupsOf(analysis.definitions.values());
  const around = groups.findLast(({ head }) => head.span.start < offset && analysis.pathOf(head.span.file) === path);
  const isPrivate = ({ span }: DefinedName): boolean => textOf(span).startsWith("__") && !analysis.pathOf(span.file);
  const shared = groups
    .filter(({ head }) => !isPrivate(head))
    .flatMap(({ head, members }) => [
      head,
      ...members.filter(({ identity, span }) => head.kind === "type" || identity === textOf(span)),
    ]);
  const all = [...shared, ...(around?.members ?? [])];
  return [...new Map(all.map((name) => [`${name.kind === "field"} ${textOf(name.span)}`, name])).values()];
}
