import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { UsageError } from "../../load/usage-error";
import { reasonOf } from "../../node/errors";
import { diskReader, isInside } from "../../node/read-files";
import { pathBeside } from "../../source/paths";
import { SourceFile } from "../../source/source-file";
import type { Assignment } from "../../tools/grade/assignment";
import { readAssignment } from "../../tools/grade/read-assignment";
import type { JudgedSubmission, Submission } from "../../tools/grade/results";
import type { Workspace } from "../workspace";
import { gradeAll } from "./pool";
import { ProgressBar } from "./progress-bar";

/** An assignment on the disk, ready for submissions. */
export class Grading {
  readonly source: SourceFile;
  readonly assignment: Assignment;

  constructor(
    path: string,
    private readonly workspace: Workspace,
    private readonly isRecording: boolean,
  ) {
    this.source = new SourceFile(path, workspace.read(path));
    const read = diskReader({ onRead: (file) => workspace.noteInput(file) });
    this.assignment = readAssignment(
      this.source,
      { read, readExpected: isRecording ? diskReader() : read, refuseLibrary: (it) => refuseLibrary(it, path) },
      isRecording,
    );
  }

  async judge(submissions: readonly Submission[], script: string, workers: number): Promise<JudgedSubmission[]> {
    const { assignment, isRecording, source } = this;
    const paths = assignment.library.map((path) => realpathSync.native(pathBeside(source.name, path) || "."));
    refuseSharedWork(submissions, paths);
    const bar = new ProgressBar(submissions.length);
    try {
      const verdicts = await gradeAll(
        submissions.map(({ path }) => path),
        { assignment, isRecording, library: { home: resolve(dirname(source.name)), paths } },
        { script, workers, onRead: (file) => this.workspace.noteInput(file), onSubmissionDone: () => bar.advance() },
      );
      return submissions.map((submission, index) => ({ ...submission, verdicts: verdicts[index] }));
    } finally {
      bar.clear();
    }
  }
}

function refuseSharedWork(submissions: readonly Submission[], library: readonly string[]): void {
  for (const { path } of library.length === 0 ? [] : submissions) {
    // By the folder that it is listed in, since the submission itself may be a link that a student made.
    const folder = dirname(resolve(path));
    if (existsSync(folder) && library.some((it) => isInside(it, realpathSync.native(folder))))
      throw new UsageError(`${path} lies in the library, where any submission could read it`, "move it elsewhere");
  }
}

function refuseLibrary(library: string, assignment: string): string | undefined {
  try {
    const holdsAssignment = isInside(realpathSync.native(library || "."), realpathSync.native(assignment));
    return holdsAssignment ? "it holds the assignment, which a submission could then read" : undefined;
  } catch (error) {
    return reasonOf(error);
  }
}
