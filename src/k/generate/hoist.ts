import { entryOf } from "../../source/maps";
import {
  type Instruction,
  instruction,
  isCall,
  isTemp,
  labelPositions,
  newTemp,
  type Operand,
  type Routine,
  type Temp,
} from "../code/instruction";
import { findLoops, type Loop } from "../code/lifetimes";
import { immediateForm } from "./mnemonics";

export type Constant = Exclude<Operand, Temp>;

const MOST_FOR_A_LOOP = 12;

/**
 * Loads the constants that a loop needs in registers before the loop starts.
 * @returns The new routine, and the value of each new temp, to fall back on if it gets no register.
 */
export function hoistConstants(original: Routine): { routine: Routine; constants: Map<number, Constant> } {
  const routine = { ...original };
  const loops = findLoops(routine);
  const unfit = unfitLoops(routine, loops);
  const constants = new Map<number, Constant>();
  const loads = new Map<number, Instruction[]>();
  const tempFor = (constant: Constant, { start }: Loop): Operand => {
    const moves = entryOf(loads, start, () => []);
    const earlier = moves.find(({ args }) => isSame(args[0], constant));
    if (earlier || moves.length === MOST_FOR_A_LOOP) return earlier?.results[0] ?? constant;
    const temp = newTemp(routine);
    constants.set(temp.id, constant);
    moves.push(instruction({ op: "move" }, undefined, [constant], [temp]));
    return temp;
  };
  const code = routine.code.map((step, at) => {
    const loop = loops[at];
    if (!loop || unfit.has(loop)) return step;
    const args = step.args.map((it, index) => (!isTemp(it) && needsRegister(step, index) ? tempFor(it, loop) : it));
    return { ...step, args };
  });
  routine.code = code.flatMap((step, at) => loads.get(at)?.concat(step) ?? step);
  return { routine, constants };
}

/** Those that can be entered other than from the top, and those with a call, which would cost a saved register. */
function unfitLoops(routine: Routine, loops: readonly (Loop | undefined)[]): Set<Loop> {
  const positions = labelPositions(routine);
  const unfit = new Set<Loop>();
  for (const [at, step] of routine.code.entries()) {
    if (isCall(step)) for (let loop = loops[at]; loop; loop = loop.outer) unfit.add(loop);
    for (const target of step.targets) {
      for (let loop = loops[positions[target]]; loop && (at < loop.start || at > loop.end); loop = loop.outer)
        unfit.add(loop);
    }
  }
  return unfit;
}

function needsRegister(step: Instruction, index: number): boolean {
  const operand = step.args[index];
  if (operand === 0) return false;
  if (step.op === "load" || step.op === "store")
    return index === 1 || (typeof operand === "object" && operand.kind === "static");
  if (step.op === "binary") return index === 0 || !immediateForm(step.operator, operand);
  return step.op === "branch" && (index === 0 || !immediateForm(step.condition, operand));
}

function isSame(a: Operand, b: Constant): boolean {
  if (typeof a === "number" || typeof b === "number" || a.kind === "temp") return a === b;
  return (
    a.offset === b.offset && (a.kind === "static" ? b.kind === "static" && a.object === b.object : b.kind === "frame")
  );
}
