import { Execution } from "../engine/execution";
import { UsageError } from "../load/usage-error";
import type { Configuration } from "../model/configuration";
import { concatenate } from "../source/decode";
import { Driver } from "../tools/run/driver";
import { explainOutcome } from "../tools/run/explain";
import { LiveHost } from "../tools/run/live-host";
import { MemoryFiles } from "../tools/run/memory-files";
import { type RunReport, reportOf } from "../tools/run/report";
import { settingsFor } from "../tools/run/settings";
import { insideOf, type Program } from "./program";

export interface RunOptions {
  /** Standard input: all of it, or pieces as they come. Without it, the input is empty. */
  readonly input?: string | Uint8Array | AsyncIterable<string | Uint8Array>;
  /** Takes the output as it comes. If it is given, the result's `output` and `errorOutput` stay empty. */
  readonly onOutput?: (bytes: Uint8Array, stream: "stdout" | "stderr") => void;
  /** The program's own arguments. */
  readonly args?: readonly string[];
  /** Combined with the computer's configuration; the stricter of the two holds. */
  readonly configuration?: Configuration;
  /** `auto`, the default, compiles code once it is hot; `jit` when it is first reached. */
  readonly engine?: "auto" | "interpreter" | "jit";
  readonly maxSteps?: number;
  /** In seconds. */
  readonly timeout?: number;
  /** In bytes, on both streams together. */
  readonly maxOutput?: number;
  /** The bytes that the program's heap may grow to. */
  readonly maxMemory?: number;
  /** Makes the program's random numbers the same on every run. */
  readonly seed?: number;
  /** The files that the program can open, by name. What it writes goes into this map. Without it, there are none. */
  readonly disk?: Map<string, Uint8Array>;
}

export interface RunResult extends RunReport {
  /** Standard output, read as UTF-8. */
  readonly output: string;
  /** Standard output, exactly. */
  readonly outputBytes: Uint8Array;
  /** What the program wrote to standard error. */
  readonly errorOutput: string;
  /** What the command line would say about the way that the run ended. It is empty after an ordinary exit. */
  readonly explanation: string;
  /** The last value of each register, unsigned, by name. */
  readonly registers: Readonly<Record<string, bigint>>;
}

/** A run in progress. */
export interface Run {
  readonly result: Promise<RunResult>;
  /** Sends an external signal, which ends a `halt`. One that comes early is kept for the next `halt`. */
  signal(): void;
  /** Ends the run, with the outcome `interrupted`. */
  stop(): void;
}

/** Runs programs under a configuration. Every run has its own memory and registers, and runs may overlap. */
export class Computer {
  readonly #configuration: Configuration;

  constructor(configuration: Configuration = {}) {
    this.#configuration = structuredClone(configuration);
  }

  /** Runs a program to its end. Nothing can signal it, so `halt` ends it with status 0. */
  async run(program: Program, options: RunOptions = {}): Promise<RunResult> {
    return this.#begin(program, options, false).result;
  }

  /** Starts a run that can be stopped, and that waits at `halt` for a signal. */
  start(program: Program, options: RunOptions = {}): Run {
    return this.#begin(program, options, true);
  }

  #begin(program: Program, options: RunOptions, hasSignals: boolean): Run {
    checkLimits(options);
    const { assembled, quirks } = insideOf(program);
    const { input, seed, disk, onOutput, configuration = {} } = options;
    const chunks = { stdout: [] as Uint8Array[], stderr: [] as Uint8Array[] };
    const host = new LiveHost({
      write: (stream, bytes) => (onOutput ? onOutput(bytes, stream) : chunks[stream].push(bytes)),
      input,
      hasSignals,
      seed,
      files: disk && new MemoryFiles(disk),
    });
    const settings = settingsFor(assembled, {
      ...options,
      quirks,
      configurations: [this.#configuration, configuration],
    });
    const execution = new Execution(assembled, host, settings);
    const driver = new Driver(execution, host, options);

    const finish = async (): Promise<RunResult> => {
      // The caller gets its `Run` before any callback is made.
      await Promise.resolve();
      const start = performance.now();
      const outcome = await driver.run();
      const outputBytes = concatenate(chunks.stdout);
      const result = {
        ...reportOf(execution, outcome, (performance.now() - start) / 1000),
        output: new TextDecoder().decode(outputBytes),
        outputBytes,
        errorOutput: new TextDecoder().decode(concatenate(chunks.stderr)),
        explanation: explainOutcome(execution, outcome),
        registers: Object.fromEntries(assembled.machine.registers.map((view) => [view.name, view.read(execution.cpu)])),
      };
      execution.dispose();
      return result;
    };
    return { result: finish(), signal: () => host.signal(), stop: () => driver.interrupt() };
  }
}

/** @internal */
export function checkLimits(options: Pick<RunOptions, "maxSteps" | "maxOutput" | "maxMemory" | "timeout">): void {
  for (const name of ["maxSteps", "maxOutput", "maxMemory", "timeout"] as const) {
    const value = options[name] ?? Infinity;
    const isWhole = name === "timeout" || value === Infinity || Number.isInteger(value);
    if (!(value >= 0 && isWhole)) throw new UsageError(`${name} cannot be ${value}`);
  }
}
