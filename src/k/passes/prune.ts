/** Removes code that cannot run, and jumps that lead nowhere new. */

import { lineOf } from "../../source/source-file";
import {
  fallsThrough,
  type Instruction,
  instruction,
  isMark,
  type Label,
  labelPositions,
  type Routine,
} from "../code/instruction";
import { OPPOSITE } from "../code/operators";

const MOST_JUMPS_FOLLOWED = 8;

export function prune(routine: Routine): void {
  routine.code = reachable(routine);
  routine.code = straightened(routine);
  const used = new Uint8Array(routine.labels);
  for (const { targets } of routine.code) for (const target of targets) used[target] = 1;
  routine.code = routine.code.filter((step) => step.op !== "label" || used[step.label]);
}

/** A `kasm` block always stays: another may jump into it, and its mistakes must be found. */
function reachable(routine: Routine): Instruction[] {
  const { code } = routine;
  const positions = labelPositions(routine);
  const reached = new Uint8Array(code.length);
  const pending = [0];
  for (const [at, { op }] of code.entries()) if (op === "kasm") pending.push(at);
  for (let start = pending.pop(); start !== undefined; start = pending.pop()) {
    for (let at = start; at < code.length && !reached[at]; at++) {
      reached[at] = 1;
      for (const target of code[at].targets) pending.push(positions[target]);
      if (!fallsThrough(code[at])) break;
    }
  }
  return code.filter((step, at) => reached[at] || isMark(step));
}

function straightened(routine: Routine): Instruction[] {
  const { code } = routine;
  const positions = labelPositions(routine);
  // For each index, that of the first instruction from there on that does something.
  const nextWork = new Int32Array(code.length + 1).fill(code.length);
  for (let at = code.length - 1; at >= 0; at--) {
    nextWork[at] = code[at].op === "label" || isMark(code[at]) ? nextWork[at + 1] : at;
  }
  const destination = (label: Label, hops = 0): Label => {
    const there = code[nextWork[positions[label]]];
    // A jump that the user wrote stays on the way, so that a breakpoint on it is hit.
    return there?.op === "jump" && !there.span && hops < MOST_JUMPS_FOLLOWED
      ? destination(there.targets[0], hops + 1)
      : label;
  };
  const leadsTo = (label: Label, at: number): boolean =>
    positions[label] >= at && nextWork[positions[label]] === nextWork[at];

  const result: Instruction[] = [];
  for (let at = 0; at < code.length; at++) {
    const step = code[at];
    const following = code[at + 1];
    if ((step.op === "jump" || step.op === "branch") && leadsTo(step.targets[0], at + 1)) continue;
    if (
      step.op === "branch" &&
      following.op === "jump" &&
      leadsTo(step.targets[0], at + 2) &&
      shareLine(step, following)
    ) {
      const condition = OPPOSITE[step.condition];
      result.push(instruction({ op: "branch", condition }, step.span, step.args, [], following.targets));
      at++;
    } else if (step.targets.length === 0) result.push(step);
    else result.push({ ...step, targets: step.targets.map((target) => destination(target)) });
  }
  return result;
}

function shareLine({ span: a }: Instruction, { span: b }: Instruction): boolean {
  return !a || !b || (a.file === b.file && lineOf(a) === lineOf(b));
}
