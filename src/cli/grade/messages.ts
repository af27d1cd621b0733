import type { Assignment } from "../../tools/grade/assignment";
import type { Verdict } from "../../tools/grade/results";
import type { Library } from "./submission-files";

/** What a worker is started with. */
export interface Briefing {
  readonly assignment: Assignment;
  readonly library: Library;
  readonly isRecording: boolean;
}

export interface Job {
  readonly path: string;
  /** After a worker has been lost, its successor goes on from the next case. */
  readonly firstCase: number;
}

/** A worker says `ready` once. For each job it says `built`, and then unless that has a verdict, `judged` for each case. */
export type Progress =
  | { readonly kind: "ready" }
  | { readonly kind: "built"; readonly filesRead: readonly string[]; readonly verdict?: Verdict | undefined }
  | { readonly kind: "judged"; readonly verdict: Verdict };
