import { type CaseStatus, type MarkedCase, type MarkedSubmission, type Marks, sum } from "../results";
import { escapeMarkup, plainName, statusText } from "./text";

/** In JUnit's terms a wrong answer is a failure, and a program that gave no answer is an error. */
const ELEMENTS: Record<CaseStatus, "failure" | "error" | undefined> = {
  passed: undefined,
  "wrong-output": "failure",
  "wrong-exit": "failure",
  "check-failed": "failure",
  fault: "error",
  limit: "error",
  rejected: "error",
  missing: "error",
};

/** A suite for each submission, as the schema of Apache Ant's JUnit reports has them. */
export function junit(marks: Marks, date: Date): string {
  const suites = marks.submissions.flatMap((submission, id) => suite(marks, submission, id, date));
  return `${['<?xml version="1.0" encoding="UTF-8"?>', "<testsuites>", ...suites, "</testsuites>"].join("\n")}\n`;
}

function suite(
  { assignment, maxScore }: Marks,
  { label, score, cases }: MarkedSubmission,
  id: number,
  date: Date,
): string[] {
  const count = (element: string): number => cases.filter(({ status }) => ELEMENTS[status] === element).length;
  const heading = attributes({
    name: label,
    package: assignment,
    id,
    tests: cases.length,
    failures: count("failure"),
    errors: count("error"),
    time: sum(cases.map(({ seconds = 0 }) => seconds)).toFixed(3),
    timestamp: date.toISOString().slice(0, "YYYY-MM-DDTHH:MM:SS".length),
    hostname: "localhost",
  });
  return [
    `  <testsuite ${heading}>`,
    "    <properties>",
    `      <property ${attributes({ name: "score", value: score })}/>`,
    `      <property ${attributes({ name: "max_score", value: maxScore })}/>`,
    "    </properties>",
    ...cases.flatMap((marked) => testCase(marked, label)),
    "    <system-out/>",
    "    <system-err/>",
    "  </testsuite>",
  ];
}

function testCase(marked: MarkedCase, classname: string): string[] {
  const { name, status, seconds = 0, message = statusText(marked) } = marked;
  const opening = `    <testcase ${attributes({ name, classname, time: seconds.toFixed(3) })}`;
  const element = ELEMENTS[status];
  if (!element) return [`${opening}/>`];
  const summary = attributes({ type: status, message: message.split("\n")[0] });
  return [`${opening}>`, `      <${element} ${summary}>${escapeMarkup(message)}</${element}>`, "    </testcase>"];
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}="${escapeMarkup(plainName(String(value)))}"`)
    .join(" ");
}
