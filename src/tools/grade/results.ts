import { plural } from "../../source/characters";
import type { Assignment, Case, CaseLimits } from "./assignment";

export const CASE_STATUSES = [
  "passed",
  "wrong-output",
  "wrong-exit",
  "check-failed",
  "fault",
  "limit",
  "rejected",
  "missing",
] as const;
export type CaseStatus = (typeof CASE_STATUSES)[number];

/** How one case went. */
export interface Verdict {
  readonly status: CaseStatus;
  /** A short diff, or the diagnostic. Its first line stands by itself. */
  readonly message?: string | undefined;
  readonly limit?: "steps" | "time" | "memory" | "output" | undefined;
  readonly steps?: number | undefined;
  readonly exit?: number | undefined;
  readonly seconds?: number | undefined;
  /** Kept only when results are being recorded. */
  readonly stdout?: Uint8Array | undefined;
}

export interface MarkedCase extends Verdict, Pick<Case, "name" | "points" | "hidden"> {
  readonly score: number;
}

export interface Submission {
  readonly name: string;
  readonly path: string;
  /** What reports that show no path call it: its name, or its path if another has the same name. */
  readonly label: string;
}

export interface MarkedSubmission extends Submission {
  readonly score: number;
  readonly cases: readonly MarkedCase[];
}

export interface Marks {
  readonly assignment: string;
  readonly maxScore: number;
  readonly caseNames: readonly string[];
  readonly submissions: readonly MarkedSubmission[];
}

export interface JudgedSubmission extends Submission {
  readonly verdicts: readonly Verdict[];
}

const LONGEST_MESSAGE = 3000;

/** A class's reports must stay small whatever a submission makes us say. */
export function shortMessage(text: string): string {
  const message = text.trimEnd();
  if (message.length <= LONGEST_MESSAGE) return message;
  const lineEnd = message.lastIndexOf("\n", LONGEST_MESSAGE);
  return `${message.slice(0, lineEnd > 0 ? lineEnd : LONGEST_MESSAGE)}\n...`;
}

export function outOfTime({ seconds }: CaseLimits, what = "the run"): Verdict {
  return {
    status: "limit",
    limit: "time",
    message: `${what} took longer than the limit of ${plural(seconds, "second")}`,
  };
}

/** @param showsHidden If not, a hidden case tells only its status. */
export function marksOf(assignment: Assignment, submissions: readonly JudgedSubmission[], showsHidden: boolean): Marks {
  const mark = ({ name, points, hidden }: Case, verdict: Verdict): MarkedCase => {
    const { status, limit } = verdict;
    const neverRan = status === "rejected" || status === "missing";
    const shown = hidden && !showsHidden && !neverRan ? { status, limit } : verdict;
    return { name, points, hidden, score: status === "passed" ? points : 0, ...shown };
  };
  return {
    assignment: assignment.name,
    maxScore: sum(assignment.cases.map(({ points }) => points)),
    caseNames: assignment.cases.map(({ name }) => name),
    submissions: submissions.map(({ verdicts, ...submission }) => {
      const cases = assignment.cases.map((testCase, index) => mark(testCase, verdicts[index]));
      return { ...submission, score: sum(cases.map(({ score }) => score)), cases };
    }),
  };
}

/** Rounded, so that 0.1 and 0.2 points make 0.3. */
export function sum(values: readonly number[]): number {
  return Number(values.reduce((total, value) => total + value, 0).toPrecision(12));
}

export function meanScore({ submissions }: Marks): number {
  return submissions.length === 0
    ? 0
    : Number((sum(submissions.map(({ score }) => score)) / submissions.length).toFixed(2));
}
