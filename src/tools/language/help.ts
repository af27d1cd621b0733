import { Execution } from "../../engine/execution";
import type { Keyword } from "../../model/language";
import type { DecodedInstruction } from "../../model/program";
import { hex } from "../../source/characters";
import { lineOf, type Span, textOf } from "../../source/source-file";
import { LiveHost } from "../run/live-host";
import { settingsFor } from "../run/settings";
import type { DefinedName } from "./analysis";
import type { Help, Hover } from "./answers";
import type { Document } from "./document";

const MOST_WORDS_SHOWN = 4;
const MOST_COMMENT_LINES = 12;

export function hoverAt(document: Document, offset: number): Hover | undefined {
  const { analysis, path } = document;
  for (const { identity, span } of analysis.occurrencesAt(path, offset)) {
    const name = analysis.definitions.get(identity);
    if (name) return { ...helpForName(document, name), range: document.range(span.start, span.end) };
  }
  const lexeme = document.lexemes[document.lexemeIndex(offset)];
  const keyword = lexeme && offset <= lexeme.end ? document.keywordOf(lexeme) : undefined;
  if (!keyword) return undefined;
  const help = helpForKeyword(keyword);
  const assembled = keyword.kind === "instruction" ? assembledAt(document, lexeme.start) : [];
  return { ...help, details: [...help.details, ...assembled], range: document.range(lexeme.start, lexeme.end) };
}

export function helpForKeyword({ text, syntax = text, summary, encoding }: Keyword): Help {
  return { syntax, summary, details: encoding ? [encoding] : [] };
}

export function helpForName({ vocabulary }: Document, { kind, span, detail }: DefinedName): Help {
  const summary = commentOn(span, vocabulary.lexicon.lineComment);
  return { syntax: `${kind} ${textOf(span)}`, summary, details: detail ? [detail] : [] };
}

/** The comment lines just above a definition, and the comment that ends its own line. */
function commentOn(span: Span, marker: string): string {
  const { file } = span;
  const lines: string[] = [];
  for (let line = lineOf(span) - 1; line >= 1 && lines.length < MOST_COMMENT_LINES; line--) {
    const text = textOf(file.lineSpan(line)).trim();
    if (!text.startsWith(marker)) break;
    lines.unshift(text.slice(marker.length).trim());
  }
  const rest = file.text.slice(span.end, file.lineSpan(lineOf(span)).end).replace(/(["']).*\1/, "");
  if (rest.includes(marker)) lines.push(rest.slice(rest.indexOf(marker) + marker.length).trim());
  return lines.join("\n");
}

/** The words that the statement at an offset became, field by field. */
function assembledAt({ analysis, path }: Document, offset: number): string[] {
  const { program } = analysis;
  const covers = ({ file, start, end }: Span): boolean =>
    start <= offset && offset < end && analysis.pathOf(file) === path;
  const entries = [...(program?.sourceMap.entries() ?? [])].filter(({ span }) => covers(span));
  if (!program || entries.length === 0) return [];
  const settings = settingsFor(program, { engine: "interpreter", quirks: analysis.recipe.quirks });
  const execution = new Execution(program, new LiveHost({ write: () => {} }), settings);
  const step = execution.layout.instructionSize;
  const addresses = entries.flatMap(({ address, size }) =>
    Array.from({ length: Math.min(Math.ceil(size / step), MOST_WORDS_SHOWN) }, (_, at) => address + at * step),
  );
  const lines = addresses
    .slice(0, MOST_WORDS_SHOWN)
    .flatMap((address) => describeWord(address, program.decode(address, execution.cpu.memory)));
  execution.dispose();
  return lines;
}

function describeWord(address: number, decoded: DecodedInstruction | undefined): string[] {
  if (!decoded?.encoding) return [];
  const { word, fields } = decoded.encoding;
  const width = fields.reduce((sum, field) => sum + field.width, 0);
  const bits = [...word.toString(2).padStart(width, "0")];
  const columns = fields.map((field) => [bits.splice(0, field.width).join(""), field.name, field.meaning]);
  const row = (at: number): string =>
    columns.map((cells) => cells[at].padEnd(Math.max(...cells.map((cell) => cell.length)))).join("  ");
  const heading = `at ${hex(address)}: ${hex(word, Math.ceil(width / 4))}  ${decoded.text}`;
  return ["", heading, ...[0, 1, 2].map((at) => row(at).trimEnd())];
}
