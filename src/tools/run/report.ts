import type { Execution } from "../../engine/execution";
import { blamedFrame, type CallFrame, shortCallStack } from "./call-stack";
import type { Outcome } from "./driver";
import { statusOf } from "./explain";

/** A place in a running program. An executable with no source has only addresses. */
export interface Location {
  readonly address: number;
  readonly function?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface FaultReport extends Location {
  /** A stable name for the kind of fault, such as `division-by-zero`. */
  readonly code: string;
  readonly message: string;
  /** Innermost first. Only the two ends of a deep stack are listed. */
  readonly stack: readonly Location[];
  /** The number of calls that had not returned. */
  readonly depth: number;
}

/** How a run ended, as plain data. */
export interface RunReport {
  readonly outcome: "exit" | "fault" | "limit" | "interrupted";
  /** The program's own exit status, or 70 for a fault, 124 for a limit and 130 for an interruption. */
  readonly status: number;
  /** The instructions that were completed. */
  readonly steps: number;
  /** How many of them ran as WebAssembly. */
  readonly compiledSteps: number;
  readonly seconds: number;
  readonly limit?: "steps" | "time" | "output";
  readonly fault?: FaultReport;
}

/** @internal */
export function locationOf({ address, function: name, span }: CallFrame): Location {
  return {
    address,
    ...(name && { function: name }),
    ...(span && { file: span.file.name, ...span.file.position(span.start) }),
  };
}

export function reportOf(execution: Execution, outcome: Outcome, seconds: number): RunReport {
  const { cpu, program, compiledSteps } = execution;
  const report = { outcome: outcome.kind, status: statusOf(outcome), steps: cpu.steps, compiledSteps, seconds };
  if (outcome.kind === "limit") return { ...report, limit: outcome.limit };
  if (outcome.kind !== "fault") return report;
  const lines = shortCallStack(program, cpu, 75, 24);
  const stack = lines.flatMap((line) => (typeof line === "number" ? [] : [locationOf(line)]));
  const { code, message } = outcome.fault;
  return { ...report, fault: { code, message, ...locationOf(blamedFrame(lines)), stack, depth: cpu.depth } };
}
