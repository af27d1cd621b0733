import { plural } from "../../source/characters";
import type { Diagnostic, Note } from "../../source/diagnostics";
import { entryOf } from "../../source/maps";
import { baseName } from "../../source/paths";
import type { Span } from "../../source/source-file";
import type { Analysis } from "./analysis";
import type { Problem, TextRange } from "./answers";

const FIRST_POSITION = { line: 1, column: 1 };

/** The problems of all the program's files. An include directive is marked too if it leads to errors. */
export function problemsOf(analysis: Analysis): Problem[] {
  const problems: Problem[] = [];
  const behindIncludes = new Map<Span, Problem[]>();
  for (const diagnostic of analysis.diagnostics) {
    const span = visibleSpan(analysis, diagnostic);
    const problem = problemAt(analysis, diagnostic, span);
    problems.push(problem);
    if (problem.severity !== "error") continue;
    for (let from = span?.file.includedFrom; from; from = from.file.includedFrom) {
      entryOf(behindIncludes, from, () => []).push(problem);
    }
  }
  for (const [directive, notes] of behindIncludes) {
    const [first] = notes;
    const where = `${baseName(first.range.file)}:${first.range.start.line}`;
    problems.push({
      range: analysis.rangeOf(directive),
      severity: "error",
      message: `this include brings in ${plural(notes.length, "error")}; at ${where}, ${first.message}`,
      notes: notes.map(({ range, message }) => ({ range, message })),
    });
  }
  return problems;
}

/** A mistake that shows inside a built-in library is put where the user's own text leads into it. */
function visibleSpan(analysis: Analysis, { place, notes = [] }: Diagnostic): Span | undefined {
  if (typeof place === "string") return undefined;
  const spans = [place, ...notes.map(({ span }) => span)];
  for (let from = place.file.includedFrom; from; from = from.file.includedFrom) spans.push(from);
  return spans.find(({ file }) => analysis.pathOf(file) !== undefined);
}

function problemAt(analysis: Analysis, diagnostic: Diagnostic, span: Span | undefined): Problem {
  const { severity, message, hint, notes = [] } = diagnostic;
  const isShown = (note: Note): boolean => note.span !== span && analysis.pathOf(note.span.file) !== undefined;
  return {
    range: span ? analysis.rangeOf(span) : startOfFile(analysis, diagnostic),
    severity,
    message,
    hint,
    notes: notes.filter(isShown).map((note) => ({ range: analysis.rangeOf(note.span), message: note.message })),
  };
}

function startOfFile(analysis: Analysis, { place }: Diagnostic): TextRange {
  const { roots } = analysis.recipe;
  const file = typeof place === "string" && analysis.has(place) ? place : roots[roots.length - 1];
  return { file, start: FIRST_POSITION, end: FIRST_POSITION };
}
