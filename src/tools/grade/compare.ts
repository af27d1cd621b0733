import { diffArrays } from "diff";
import { decodeText } from "../../source/decode";
import type { Case } from "./assignment";

const CONTEXT_LINES = 2;
/** Only this many lines from the first difference are compared, so that a diff costs little however long the output. */
const LINES_COMPARED = 60;
const LINES_SHOWN = 12;
const WIDEST_LINE = 100;

/** A short account of how the output differs from what was expected, or nothing if it does not. */
export function difference(
  { stdout: expected, stdoutAsSaved, compare }: Pick<Case, "stdout" | "stdoutAsSaved" | "compare">,
  actual: Uint8Array,
): string | undefined {
  const isActual = (bytes: Uint8Array | undefined): boolean =>
    bytes?.length === actual.length && bytes.every((byte, at) => byte === actual[at]);
  if (!expected || isActual(expected) || isActual(stdoutAsSaved)) return undefined;
  const [wanted, got] = [decodeText(expected), decodeText(actual)];
  const [wantedWords, gotWords] = [wordsOf(wanted), wordsOf(got)];
  const word = firstDifference(wantedWords, gotWords);
  if (compare === "whitespace") return word === undefined ? undefined : wordDifference(wantedWords, gotWords, word);
  return lineDifference(wanted, got, word === undefined ? ", only in white space" : "");
}

function wordsOf(text: string): string[] {
  return text.match(/[^ \t-\r]+/g) ?? [];
}

function firstDifference(a: ArrayLike<string>, b: ArrayLike<string>): number | undefined {
  for (let at = 0; at < a.length || at < b.length; at++) if (a[at] !== b[at]) return at;
  return undefined;
}

function wordDifference(wanted: readonly string[], got: readonly string[], word: number): string {
  const from = Math.max(0, word - 3);
  const [before, after] = [wanted, got].map((words) => words.slice(from, word + 4).join(" "));
  const column = firstDifference(before, after) ?? 0;
  const shown = (text: string): string => `${from > 0 ? "... " : ""}${clip(text, column)}`.trimEnd();
  const ending = (words: readonly string[]): string =>
    words.length > word + 4 ? " ..." : words.length <= word ? " (the end)" : "";
  return [
    `the output differs at word ${word + 1} (- expected, + got)`,
    `- ${(shown(before) + ending(wanted)).trimStart()}`,
    `+ ${(shown(after) + ending(got)).trimStart()}`,
  ].join("\n");
}

function lineDifference(wanted: string, got: string, remark: string): string {
  const [before, after] = [wanted, got].map((text): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  const line = firstDifference(before, after) ?? 0;
  const column = firstDifference(before[line] ?? "", after[line] ?? "") ?? 0;
  const window = (lines: string[]): string[] => lines.slice(Math.max(0, line - CONTEXT_LINES), line + LINES_COMPARED);
  const changes = diffArrays(window(before), window(after));
  const rows = changes.flatMap(({ added, removed, value }, index) => {
    const sign = added ? "+" : removed ? "-" : " ";
    // Half of the room each, so that what was got is seen beside what was expected.
    const most = sign === " " ? CONTEXT_LINES : LINES_SHOWN / 2 - CONTEXT_LINES;
    const shown = value.slice(0, most).map((text) => `${sign} ${showLine(text, column)}`);
    return value.length > most && (sign !== " " || index < changes.length - 1) ? [...shown, `${sign} ...`] : shown;
  });
  const heading = got === "" ? "there was no output" : `the output differs at line ${line + 1}${remark}`;
  return [
    `${heading} (- expected, + got)`,
    ...rows.slice(0, LINES_SHOWN),
    ...(rows.length > LINES_SHOWN ? ["..."] : []),
  ].join("\n");
}

/** What cannot be seen is spelled out. */
function showLine(line: string, column: number): string {
  const body = line.endsWith("\n") ? line.slice(0, -1) : line;
  const shown = clip(body, column).replace(/ +$/, (spaces) => "\\x20".repeat(spaces.length));
  return body === line ? `${shown} (no line end)` : shown;
}

function clip(text: string, column: number): string {
  const from = text.length > WIDEST_LINE ? Math.max(0, Math.min(column, text.length) - WIDEST_LINE / 2) : 0;
  const part = text.slice(from, from + WIDEST_LINE).replace(/[\p{Cc}\p{Cs}]/gu, escapeOf);
  return `${from > 0 ? "..." : ""}${part}${from + WIDEST_LINE < text.length ? "..." : ""}`;
}

function escapeOf(character: string): string {
  if (character === "\t" || character === "\r") return character === "\t" ? "\\t" : "\\r";
  return `\\x${(character.charCodeAt(0) & 0xff).toString(16).padStart(2, "0")}`;
}
