import { parentPort, workerData } from "node:worker_threads";
import { buildSubmission } from "../../tools/grade/build";
import { runCase } from "../../tools/grade/run-case";
import type { Briefing, Job, Progress } from "../grade/messages";
import { openSubmission } from "../grade/submission-files";

const { assignment, library, isRecording } = workerData as Briefing;

function tell(progress: Progress): void {
  parentPort?.postMessage(progress);
}

/** Whatever this throws ends the worker, and the pool puts that down to the case at hand. */
function grade({ path, firstCase }: Job): void {
  const filesRead: string[] = [];
  const files = openSubmission(path, assignment.file, library, (file) => filesRead.push(file));
  const built = "status" in files ? files : buildSubmission(assignment, files);
  tell({ kind: "built", filesRead, verdict: "status" in built ? built : undefined });
  if ("status" in built) return;
  for (const testCase of assignment.cases.slice(firstCase)) {
    tell({ kind: "judged", verdict: runCase(built, assignment, testCase, isRecording) });
  }
}

parentPort?.on("message", grade);
tell({ kind: "ready" });
