import type { MarkedSubmission, Marks } from "../results";
import { plainName, statusText } from "./text";

const MARKS_VERSION = 1;

/** It has no times in it, so two runs give the same bytes. */
export function json({ assignment, maxScore, submissions }: Marks): string {
  const plain = submissions.map(({ name, path, score, cases }) => ({
    name,
    path,
    score,
    cases: cases.map(({ name, status, score, points, hidden, steps, exit, limit, message }) => ({
      name,
      status,
      score,
      points,
      hidden,
      steps,
      exit,
      limit,
      message,
    })),
  }));
  return `${JSON.stringify({ version: MARKS_VERSION, assignment, maxScore, submissions: plain }, null, 2)}\n`;
}

/** RFC 4180, with a row for each submission and a column for each case's status. */
export function csv({ maxScore, caseNames, submissions }: Marks): string {
  const rows = [
    ["name", "score", "max_score", ...caseNames],
    ...submissions.map(({ label, score, cases }) => [
      label,
      String(score),
      String(maxScore),
      ...cases.map(({ status }) => status),
    ]),
  ];
  return rows.map((row) => `${row.map(csvField).join(",")}\r\n`).join("");
}

/** An apostrophe keeps a spreadsheet from reading a formula, also after a semicolon, where some would split the field. */
function csvField(text: string): string {
  const field = plainName(text).replace(/(^|;)(?=[\s"\ufffd]*[-=+@\uff0d\uff1d\uff0b\uff20])/g, "$1'");
  return /[",;]|^\s|\s$/.test(field) ? `"${field.replaceAll('"', '""')}"` : field;
}

/** Gradescope's results.json, which describes one submission. */
export function gradescope({ score, cases }: MarkedSubmission): string {
  const tests = cases.map((marked, index) => ({
    name: marked.name,
    number: String(index + 1),
    score: marked.score,
    max_score: marked.points,
    status: marked.status === "passed" ? "passed" : "failed",
    output: marked.message === undefined ? statusText(marked) : `${marked.status}: ${marked.message}`,
    visibility: marked.hidden ? "after_published" : "visible",
  }));
  return `${JSON.stringify({ score, test_output_format: "text", test_name_format: "text", tests }, null, 2)}\n`;
}
