/** The profiler and the checks must see every step from the first, so they watch a second run with the same input. */

import type { Execution } from "../../src/engine/execution";
import { Checker } from "../../src/tools/checks/checker";
import { type FunctionProfile, Profiler } from "../../src/tools/profile/profiler";
import type { Outcome } from "../../src/tools/run/driver";
import { type CodePlace, type Line, placeOf } from "./places";

export interface Heat {
  readonly functions: readonly FunctionProfile[];
  readonly lines: readonly (Line & { readonly steps: number })[];
}

export interface Mistake {
  readonly place: CodePlace;
  readonly step: number;
  readonly code: string;
  readonly message: string;
  readonly hint: string | undefined;
  readonly notes: readonly { readonly place: CodePlace; readonly message: string }[];
}

export interface Results {
  readonly profile: Heat;
  readonly checks: readonly Mistake[];
}

export interface Study<Result> {
  readonly result: Result;
  readonly steps: number;
  /** False if time ran out before it had caught up with the run. */
  readonly isComplete: boolean;
}

/** Starts watching an execution. What it returns gives the result when the run has stopped. */
type Watcher<Result> = (execution: Execution) => (outcome: Outcome) => Result;

export const WATCHERS: { readonly [Kind in keyof Results]: Watcher<Results[Kind]> } = {
  profile(execution) {
    const profiler = new Profiler(execution);
    execution.setObserver(profiler);
    return () => {
      const { functions, lines } = profiler.finish();
      return { functions, lines: lines.map(({ file, line, steps }) => ({ file: file.name, line, steps })) };
    };
  },

  checks(execution) {
    const { program, cpu } = execution;
    const mistakes: Mistake[] = [];
    const checker = new Checker(execution, ({ address, code, message, hint, notes = [] }) => {
      const placed = notes.map((note) => ({ place: placeOf(program, note.address), message: note.message }));
      mistakes.push({ place: placeOf(program, address), step: cpu.steps, code, message, hint, notes: placed });
    });
    execution.setObserver(checker);
    return (outcome) => {
      checker.finish(outcome);
      return mistakes;
    };
  },
};
