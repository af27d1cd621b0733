import { printable } from "./characters";
import type { Diagnostic, Place } from "./diagnostics";
import { type Span, textOf } from "./source-file";

const WIDEST_EXCERPT = 140;
const LONGEST_CHAIN = 10;

/** `FILE:LINE:COLUMN`, or `FILE`. */
export function renderPlace(place: Place): string {
  if (typeof place === "string") return place;
  const { line, column } = place.file.position(place.start);
  return `${place.file.name}:${line}:${column}`;
}

export function renderDiagnostics(diagnostics: readonly Diagnostic[]): string {
  return diagnostics.map(renderDiagnostic).join("\n");
}

export function renderDiagnostic({ severity, place, message, hint, notes = [] }: Diagnostic): string {
  const lines = [`${renderPlace(place)}: ${severity}: ${message}`];
  if (typeof place !== "string") lines.push(...excerpt(place));
  if (hint) lines.push(`  hint: ${hint}`);
  lines.push(
    ...shorten(
      notes.map(({ span, message }) => renderNote(span, message)),
      LONGEST_CHAIN,
    ),
  );
  if (typeof place !== "string") lines.push(...shorten(includeChain(place), LONGEST_CHAIN));
  return printable(lines.join("\n"));
}

export function renderNote(place: Place, message: string): string {
  return printable(
    [`${renderPlace(place)}: note: ${message}`, ...(typeof place === "string" ? [] : excerpt(place))].join("\n"),
  );
}

/** Keeps the start and the end of a long list of lines, and says how many are left out. */
export function shorten(lines: readonly string[], most: number): string[] {
  if (lines.length <= most) return [...lines];
  const tail = most >> 2;
  return [...lines.slice(0, most - tail), `  ... ${lines.length - most} more ...`, ...lines.slice(-tail)];
}

function includeChain(span: Span): string[] {
  const chain: string[] = [];
  for (let from = span.file.includedFrom; from; from = from.file.includedFrom) {
    chain.push(`  included from ${renderPlace(from)}`);
  }
  return chain;
}

/** The line that a span starts on, with the span underlined. */
function excerpt(span: Span): string[] {
  const { line, column } = span.file.position(span.start);
  const whole = textOf(span.file.lineSpan(line));
  const from = whole.length > WIDEST_EXCERPT ? Math.max(0, column - 1 - WIDEST_EXCERPT / 2) : 0;
  const shown = whole.slice(from, from + WIDEST_EXCERPT);
  const start = column - 1 - from;
  const indent = shown.slice(0, start).replace(/[^\t]/gu, " ");
  const width = Math.max(1, [...shown.slice(start, start + span.end - span.start)].length);
  const number = String(line).padStart(5);
  return [`${number} | ${shown}`, `${" ".repeat(number.length)} | ${indent}^${"~".repeat(width - 1)}`];
}
