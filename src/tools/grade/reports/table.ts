import { plural, printable } from "../../../source/characters";
import { CASE_STATUSES, type CaseStatus, type MarkedSubmission, type Marks, meanScore } from "../results";
import { failureGroups, plainName, statusText } from "./text";

export interface TableSettings {
  readonly colour: boolean;
  /** Whether a class's table is followed by each failure. A single submission always shows them. */
  readonly details: boolean;
}

type Paint = (text: string, status: CaseStatus) => string;

const LETTERS: Record<CaseStatus, string> = {
  passed: ".",
  "wrong-output": "O",
  "wrong-exit": "E",
  "check-failed": "C",
  fault: "F",
  limit: "L",
  rejected: "R",
  missing: "M",
};

/** A longer name pushes its own row out, and not everybody's. */
const WIDEST_NAME = 40;

export function table(marks: Marks, { colour, details }: TableSettings): string {
  const { submissions, maxScore } = marks;
  if (submissions.length === 0) return "There are no submissions in this share.\n";
  const paint: Paint = (text, status) => (colour ? `\x1b[${status === "passed" ? 32 : 31}m${text}\x1b[0m` : text);
  const explained =
    submissions.length === 1
      ? submissions
      : details
        ? submissions.filter(({ cases }) => cases.some(({ status }) => status !== "passed"))
        : [];
  const sections = [
    ...explained.flatMap((submission) => oneSubmission(submission, maxScore, paint)),
    ...(submissions.length === 1 ? [] : wholeClass(marks, paint)),
  ];
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function oneSubmission({ label, score, cases }: MarkedSubmission, maxScore: number, paint: Paint): string[][] {
  const rows = cases.map((marked) => [
    plainName(marked.name) + (marked.hidden ? " (hidden)" : ""),
    `${marked.score}/${marked.points}`,
    paint(statusText(marked), marked.status),
  ]);
  const failures = failureGroups(cases).flatMap((group) => {
    const names =
      group.length > 1 && group.length === cases.length
        ? "every case"
        : group.map((it) => plainName(it.name)).join(", ");
    const { message, status } = group[0];
    return message === undefined ? [] : [[paint(`${names}:`, status), printable(message).replace(/^/gm, "  ")]];
  });
  return [[`${plainName(label)}: ${score}/${maxScore}`, ...aligned(rows).map((row) => `  ${row}`)], ...failures];
}

function wholeClass(marks: Marks, paint: Paint): string[][] {
  const { submissions, maxScore } = marks;
  const rows = submissions.map(({ label, score, cases }) => [
    plainName(label),
    `${score}/${maxScore}`,
    cases.map(({ status }) => paint(LETTERS[status], status)).join(""),
  ]);
  const seen = CASE_STATUSES.filter((status) =>
    submissions.some(({ cases }) => cases.some((it) => it.status === status)),
  );
  const full = submissions.filter(({ score }) => score === maxScore).length;
  return [
    aligned([["submission", "score", "cases"], ...rows]),
    [
      seen.map((status) => `${paint(LETTERS[status], status)} ${status}`).join("  "),
      `${plural(submissions.length, "submission")}, ${full} with full marks; the mean is ${meanScore(marks)}/${maxScore}`,
    ],
  ];
}

/** Rows of a name, a score and the rest. */
function aligned(rows: readonly (readonly string[])[]): string[] {
  const widthOf = (column: number): number => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0);
  const [names, scores] = [Math.min(widthOf(0), WIDEST_NAME), widthOf(1)];
  return rows.map(([name, score, rest]) => `${name.padEnd(names)}  ${score.padStart(scores)}  ${rest}`);
}
