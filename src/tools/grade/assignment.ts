import type { InputFile } from "../../load/identify";
import type { Configuration } from "../../model/configuration";

export const COMPARISONS = ["exact", "whitespace"] as const;
export type Comparison = (typeof COMPARISONS)[number];

/** For one case. Assembling gets as much time as the assignment gives a case. */
export interface CaseLimits {
  readonly steps: number;
  readonly seconds: number;
  /** In bytes. */
  readonly memory: number;
  readonly output: number;
}

export const DEFAULT_LIMITS: CaseLimits = { steps: 10_000_000, seconds: 10, memory: 64 * 2 ** 20, output: 2 ** 20 };

export interface Case {
  readonly name: string;
  readonly points: number;
  readonly hidden: boolean;
  readonly stdin: Uint8Array;
  readonly args: readonly string[];
  /** What the program finds when it opens files. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** Absent if any output will do. */
  readonly stdout: Uint8Array | undefined;
  /** The bytes of `stdout-file`, before its text was decoded. They are right too. */
  readonly stdoutAsSaved?: Uint8Array | undefined;
  /** The path that the expected output is kept at, as the assignment spells it. */
  readonly stdoutFile: string | undefined;
  readonly exit: number | "any";
  readonly compare: Comparison;
  readonly limits: CaseLimits;
}

/** The teacher's program, which calls the student's code. */
export interface TestDriver extends InputFile {
  /** Whether it is linked after the submission. If not, it includes the submission. */
  readonly isLinked: boolean;
}

/** An assignment that has been checked, with its files read. It is plain data, so it can be sent to a worker. */
export interface Assignment {
  readonly name: string;
  /** The program inside a submission folder. */
  readonly file: string | undefined;
  readonly machine: string | undefined;
  readonly quirks: boolean;
  readonly configuration: Configuration;
  readonly check: boolean;
  readonly driver: TestDriver | undefined;
  /** The files and folders that any submission may include, as the assignment spells them. */
  readonly library: readonly string[];
  readonly limits: CaseLimits;
  readonly cases: readonly Case[];
}
