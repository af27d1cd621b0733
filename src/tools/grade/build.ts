import type { InputFile } from "../../load/identify";
import { loadProgram } from "../../load/load";
import { UsageError } from "../../load/usage-error";
import type { Program } from "../../model/program";
import { printable } from "../../source/characters";
import { Rejection } from "../../source/diagnostics";
import type { FileReader } from "../../source/includes";
import { settingsFor } from "../run/settings";
import type { Assignment } from "./assignment";
import { shortMessage, type Verdict } from "./results";

/** A submission's files. Paths are relative to its folder, so messages do not depend on where that is. */
export interface SubmissionFiles {
  readonly main: InputFile;
  readonly read: FileReader;
}

/** The submission as a program, with the teacher's driver if there is one, or else the verdict on all of its cases. */
export function buildSubmission(assignment: Assignment, { main, read }: SubmissionFiles): Program | Verdict {
  const { driver, machine, quirks, configuration } = assignment;
  const files = !driver ? [main] : driver.isLinked ? [main, driver] : [driver];
  try {
    const { program } = loadProgram(files, { machine, quirks, readFile: read });
    // A program for some other machine cannot be held to the configuration.
    settingsFor(program, { configurations: [configuration] });
    return program;
  } catch (error) {
    if (!(error instanceof Rejection || error instanceof UsageError)) throw error;
    return { status: "rejected", message: shortMessage(printable(error.message)) };
  }
}
