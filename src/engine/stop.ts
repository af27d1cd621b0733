import type { Fault } from "../model/fault";
import type { Range } from "../model/layout";

/** The run is over. After a fault, the state is as it was before the instruction. */
export type Ending =
  | { readonly kind: "exit"; readonly status: number; readonly note: string | undefined; readonly address: number }
  | { readonly kind: "fault"; readonly fault: Fault }
  | { readonly kind: "output-limit" };

/** The next instruction needs something that the host does not have yet. */
export type Wait =
  | { readonly kind: "waiting"; readonly for: "input" | "signal" }
  | { readonly kind: "waiting"; readonly for: "time"; readonly milliseconds: number };

/** Why `Execution.run` returned. */
export type Stop =
  | Ending
  | Wait
  /** It ran the steps that were asked for. */
  | { readonly kind: "paused" }
  /** The next instruction has a breakpoint. */
  | { readonly kind: "breakpoint" }
  /** The last instruction wrote to watched memory, in this range, or to a watched register. */
  | { readonly kind: "watch"; readonly range: Range | undefined }
  /** The last instruction returned to the depth that was asked for. */
  | { readonly kind: "returned" };

export function isEnding(stop: Stop | undefined): stop is Ending {
  return stop?.kind === "exit" || stop?.kind === "fault" || stop?.kind === "output-limit";
}

/** Thrown to abandon a service that must wait. */
export class Suspension {
  constructor(readonly wait: Wait) {}
}
