/**
 * The code keeps the order of the source, and every temp is written before it is read. So a loop is a stretch of the
 * list, and so is the life of a temp, with no need for a flow graph.
 */

import { isTemp, labelPositions, type Routine } from "./instruction";

/** From a label to the last jump back to it. Loops that overlap have been made to nest. */
export interface Loop {
  readonly start: number;
  end: number;
  readonly outer: Loop | undefined;
  readonly depth: number;
}

/** The innermost loop around each instruction. */
export function findLoops(routine: Routine): (Loop | undefined)[] {
  const { code } = routine;
  const positions = labelPositions(routine);
  const ends = new Int32Array(code.length);
  for (const [at, { targets }] of code.entries()) {
    for (const target of targets) if (positions[target] < at) ends[positions[target]] = at;
  }
  let current: Loop | undefined;
  const closeBefore = (at: number): void => {
    while (current && current.end < at) {
      const { outer, end } = current;
      if (outer) outer.end = Math.max(outer.end, end);
      current = outer;
    }
  };
  const loops = code.map((_, at) => {
    closeBefore(at);
    if (ends[at] > 0) current = { start: at, end: ends[at], outer: current, depth: (current?.depth ?? 0) + 1 };
    return current;
  });
  closeBefore(Infinity);
  return loops;
}

/** Each is indexed by a temp's id. One that is never named has -1 as its first. */
export interface Lifetimes {
  readonly first: Int32Array;
  readonly last: Int32Array;
  readonly loops: readonly (Loop | undefined)[];
}

export function findLifetimes(routine: Routine): Lifetimes {
  const first = new Int32Array(routine.temps).fill(-1);
  const last = new Int32Array(routine.temps).fill(-1);
  const name = (id: number, at: number): void => {
    if (first[id] < 0) first[id] = at;
    last[id] = at;
  };
  for (const [at, { args, results }] of routine.code.entries()) {
    for (const operand of args) if (isTemp(operand)) name(operand.id, at);
    for (const { id } of results) name(id, at);
  }
  const loops = findLoops(routine);
  // What comes into a loop from outside must last through every round.
  for (let id = 0; id < routine.temps; id++) {
    for (let loop = loops[last[id]]; loop && loop.start > first[id]; loop = loop.outer) last[id] = loop.end;
  }
  return { first, last, loops };
}
