import { UsageError } from "../../load/usage-error";
import type { Program } from "../../model/program";
import { FolderFiles } from "../../node/folder-files";
import { readBounded } from "../../node/read-files";
import { DebugSession, type SessionSettings } from "../../tools/debug/session";
import { executionSettings, type RunValues } from "../running";

const LONGEST_INPUT = 2 ** 28;

export interface Opening extends Pick<SessionSettings, "write" | "borrowsOutput" | "onInputWanted" | "input"> {
  readonly options: RunValues;
  readonly args: readonly string[];
  /** The file that holds the program's input. */
  readonly stdin?: string | undefined;
}

/** A session whose program sees the files that it would under `orrery run`. */
export function openSession(program: Program, { options, args, stdin, ...settings }: Opening): DebugSession {
  return new DebugSession(program, {
    ...settings,
    input: stdin === undefined ? settings.input : readInput(stdin),
    execution: executionSettings(program, options, args),
    files: new FolderFiles(options.dir ?? ".", options.dir !== undefined),
    seed: options.seed,
  });
}

function readInput(path: string): Uint8Array {
  const input = readBounded(path, LONGEST_INPUT);
  if (input.length > LONGEST_INPUT) {
    throw new UsageError(
      `${path} is larger than the limit of ${LONGEST_INPUT / 2 ** 20} MiB for input to the debugger`,
    );
  }
  return input;
}
