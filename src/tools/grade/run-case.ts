import { Execution } from "../../engine/execution";
import { isEnding } from "../../engine/stop";
import type { Stream } from "../../model/host";
import type { Program } from "../../model/program";
import { plural, printable } from "../../source/characters";
import { concatenate, decodeText } from "../../source/decode";
import { Checker } from "../checks/checker";
import { describeFailure } from "../checks/describe";
import { type Outcome, Pace } from "../run/driver";
import { explainOutcome } from "../run/explain";
import { LiveHost } from "../run/live-host";
import { MemoryFiles } from "../run/memory-files";
import { settingsFor } from "../run/settings";
import type { Assignment, Case, CaseLimits } from "./assignment";
import { difference } from "./compare";
import { outOfTime, shortMessage, type Verdict } from "./results";

const STEPS_A_MILLISECOND = 100_000;
/** The memory that a machine has whatever its program, which is not held against the limit. */
const MACHINE_BYTES = 32 * 2 ** 20;
/** Most cases are over in less time than compiling would take, so code must be hotter than usual. */
const HOT_AFTER = 5000;
const FINDINGS_SHOWN = 3;
const STDERR_SHOWN = 500;

/** A world that is the same on every run: fixed random numbers, and a clock that counts steps and never waits. */
class CaseHost extends LiveHost {
  steps: () => number = () => 0;
  private waited = 0;

  override now(): number {
    return this.waited + this.steps() / STEPS_A_MILLISECOND;
  }

  skip(milliseconds: number): void {
    this.waited += Math.ceil(milliseconds);
  }
}

/** @param isRecording Keeps the output, and takes any output and exit status to be right. */
export function runCase(program: Program, assignment: Assignment, testCase: Case, isRecording: boolean): Verdict {
  const { limits, args, stdin, files } = testCase;
  const { quirks, configuration } = assignment;
  const settings = settingsFor(program, {
    quirks,
    args,
    configurations: [configuration],
    maxOutput: limits.output,
    maxMemory: limits.memory,
  });
  const { areas, unit } = program.layout(settings);
  if (areas.reduce((bytes, { size }) => bytes + size * unit, 0) > limits.memory + MACHINE_BYTES) {
    return {
      status: "limit",
      limit: "memory",
      message: `the program's data is larger than the limit of ${plural(limits.memory, "byte")}`,
    };
  }
  const written: Record<Stream, Uint8Array[]> = { stdout: [], stderr: [] };
  const host = new CaseHost({
    write: (stream, bytes) => written[stream].push(bytes),
    input: stdin,
    seed: 0,
    files: new MemoryFiles(new Map(files), limits.memory),
  });
  const start = Date.now();
  const execution = new Execution(program, host, { ...settings, hotAfter: HOT_AFTER });
  host.steps = () => execution.cpu.steps;
  const findings: string[] = [];
  const checker = assignment.check
    ? new Checker(execution, (failure) => findings.push(describeFailure(program, failure)))
    : undefined;
  if (checker) execution.setObserver(checker);
  const outcome = runToEnd(execution, host, limits);
  checker?.finish(outcome);

  const stdout = concatenate(written.stdout);
  const expected = isRecording ? { ...testCase, stdout: undefined, exit: "any" as const } : testCase;
  const { message = "", ...verdict } = judge(execution, outcome, expected, stdout, written.stderr);
  const { steps } = execution.cpu;
  execution.dispose();
  const status = verdict.status === "passed" && findings.length > 0 ? "check-failed" : verdict.status;
  const parts = [message, ...findings.slice(0, FINDINGS_SHOWN)]
    .map((part) => part.trimEnd())
    .filter((part) => part !== "");
  return {
    ...verdict,
    status,
    message: parts.length > 0 ? shortMessage(parts.join("\n")) : undefined,
    // The step that the clock stops a run at is not the same on every run.
    steps: verdict.limit === "time" ? undefined : steps,
    seconds: (Date.now() - start) / 1000,
    stdout: isRecording ? stdout : undefined,
  };
}

/** Unlike `Driver`, this never yields: a worker has nothing else to do, and nothing here is worth waiting for. */
function runToEnd(execution: Execution, host: CaseHost, { steps, seconds }: CaseLimits): Outcome {
  const deadline = Date.now() + seconds * 1000;
  const pace = new Pace();
  do {
    const stop = pace.turn((most) => execution.run(Math.min(most, steps - execution.cpu.steps)));
    if (isEnding(stop)) return stop.kind === "output-limit" ? { kind: "limit", limit: "output" } : stop;
    if (execution.cpu.steps >= steps) return { kind: "limit", limit: "steps" };
    if (stop.kind === "waiting" && stop.for === "time") host.skip(stop.milliseconds);
  } while (Date.now() < deadline);
  return { kind: "limit", limit: "time" };
}

function judge(
  execution: Execution,
  outcome: Outcome,
  expected: Case,
  stdout: Uint8Array,
  stderr: readonly Uint8Array[],
): Verdict {
  if (outcome.kind === "limit" && outcome.limit === "time") return outOfTime(expected.limits);
  const explanation = explainOutcome(execution, outcome);
  if (outcome.kind === "limit") return { status: "limit", limit: outcome.limit, message: explanation };
  if (outcome.kind !== "exit") return { status: "fault", message: explanation };
  const exit = outcome.status;
  const wrongOutput = difference(expected, stdout);
  const wrongExit =
    expected.exit !== "any" && exit !== expected.exit && `the exit status was ${exit}, not ${expected.exit}`;
  if (!wrongOutput && !wrongExit) return { status: "passed", exit };
  const said = printable(decodeText(concatenate(stderr)).slice(-STDERR_SHOWN)).trim();
  const message = [wrongOutput, wrongExit, said && `standard error ended with: ${said}`, explanation]
    .filter(Boolean)
    .join("\n");
  return { status: wrongOutput ? "wrong-output" : "wrong-exit", exit, message };
}
