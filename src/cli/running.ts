import { Execution, type ExecutionSettings } from "../engine/execution";
import type { Configuration } from "../model/configuration";
import type { Program } from "../model/program";
import { FolderFiles } from "../node/folder-files";
import { standardInput, writeStream } from "../node/streams";
import { tuneV8 } from "../node/tune-v8";
import { Driver, type Outcome } from "../tools/run/driver";
import { LiveHost, type LiveHostSettings } from "../tools/run/live-host";
import { ENGINES, settingsFor } from "../tools/run/settings";
import { countOption, listOption, secondsOption, switchOption, textOption, type ValuesOf } from "./options";
import { LOAD_OPTIONS } from "./workspace";

/** The options of every command that starts a machine. */
export const MACHINE_OPTIONS = {
  ...LOAD_OPTIONS,
  engine: textOption("NAME", `${ENGINES.join(", ")}; auto compiles code once it is hot, jit when it is first reached`),
  dir: textOption("FOLDER", "Let the program read and write there; otherwise it may only read the working folder"),
  seed: countOption("N", "Make the program's random numbers the same on every run"),
  "max-memory": countOption("BYTES", "Let the program's heap grow no larger"),
  preset: listOption("NAME", "A named configuration: strict or extra-strict"),
  "block-write": listOption("LIST", "Forbid writing these registers and segments, as in r13,r14,code,constants"),
  "block-access": listOption("LIST", "Forbid both reading and writing them"),
  "max-stack": countOption("WORDS", "Bound the stack", Math.min),
};

/** The options of the commands that run a program to its end. */
export const RUN_OPTIONS = {
  ...MACHINE_OPTIONS,
  "max-steps": countOption("N", "Stop after this many instructions"),
  timeout: secondsOption("Stop after this much time"),
  "max-output": countOption("BYTES", "Stop when the program writes more than this"),
  "resume-on-signal": switchOption("Let a halted program wait, and go on when the process gets SIGUSR2"),
};

/** Options that are left out have their defaults. */
export type RunValues = Partial<ValuesOf<typeof RUN_OPTIONS>>;

export function executionSettings(program: Program, options: RunValues, args: readonly string[]): ExecutionSettings {
  const configurations: Configuration[] = [
    { blockWrite: options["block-write"], blockAccess: options["block-access"], maxStack: options["max-stack"] },
    ...(options.preset ?? []).map((preset) => ({ preset })),
  ];
  const { engine, quirks, "max-output": maxOutput, "max-memory": maxMemory } = options;
  return {
    ...settingsFor(program, { engine, quirks, configurations, args, maxOutput, maxMemory }),
    beforeCompiling: tuneV8,
  };
}

/** The host that gives a program this process's streams, and the files that the options allow. */
export function processHost(options: RunValues, changes?: Partial<LiveHostSettings>): LiveHost {
  return new LiveHost({
    write: writeStream,
    borrowsOutput: !changes?.write,
    input: standardInput(),
    hasSignals: options["resume-on-signal"],
    seed: options.seed,
    files: new FolderFiles(options.dir ?? ".", options.dir !== undefined),
    ...changes,
  });
}

export interface ProcessRun {
  readonly execution: Execution;
  /** Runs it, heeding the limits and the process's signals. */
  toEnd(): Promise<Outcome>;
}

export function prepareRun(
  program: Program,
  options: RunValues,
  args: readonly string[],
  host = processHost(options),
): ProcessRun {
  const execution = new Execution(program, host, executionSettings(program, options, args));
  const toEnd = (): Promise<Outcome> => {
    const driver = new Driver(execution, host, { maxSteps: options["max-steps"], timeout: options.timeout });
    process.once("SIGINT", () => driver.interrupt());
    if (options["resume-on-signal"]) process.on("SIGUSR2", () => host.signal());
    return driver.run();
  };
  return { execution, toEnd };
}
