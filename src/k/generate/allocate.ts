/** Gives each temp one register for its whole life. The most used choose first, and the rest live in the frame. */

import { entryOf } from "../../source/maps";
import { lastAtOrBefore } from "../../source/source-file";
import { type Instruction, isCall, isMark, isTemp, type Routine } from "../code/instruction";
import { findLifetimes, type Lifetimes } from "../code/lifetimes";
import { CALLEE_SAVED, CALLER_SAVED, fixedRegisters, SERVICE_REGISTERS } from "./registers";

/** An instruction reads at twice its index, and writes just after. */
interface Interval {
  readonly id: number;
  readonly start: number;
  readonly end: number;
  weight: number;
  /** The registers, and the temps, with which sharing saves a copy. */
  readonly hints: (string | number)[];
}

const ROUNDS_OF_A_LOOP = 8;
const DEEPEST_WEIGHED = 6;
const ACROSS_SERVICES = CALLER_SAVED.filter((register) => !SERVICE_REGISTERS.includes(register));

/**
 * By temp, its register. One that is used and has none gets `null`.
 * @param isCheap Whether a temp is not worth saving a register for.
 */
export function allocate(routine: Routine, isCheap: (id: number) => boolean): (string | null | undefined)[] {
  const lifetimes = findLifetimes(routine);
  const crossesCall = crossing(routine, lifetimes, isCall);
  const crossesService = crossing(routine, lifetimes, ({ op }) => op === "system");
  const occupants = new Map<string, Interval[]>();
  const registers = new Array<string | null | undefined>(routine.temps);
  for (const interval of intervalsOf(routine, lifetimes).sort((a, b) => b.weight - a.weight)) {
    const { id } = interval;
    const free = crossesCall(id) ? [] : crossesService(id) ? ACROSS_SERVICES : CALLER_SAVED;
    const saved = isCheap(id) ? [] : CALLEE_SAVED;
    const take = (register: string): boolean =>
      occupy(
        entryOf(occupants, register, () => []),
        interval,
      );
    const hinted = interval.hints
      .map((hint) => (typeof hint === "string" ? hint : (registers[hint] ?? "")))
      .filter((register) => free.includes(register) || saved.includes(register));
    registers[id] = hinted.find(take) ?? free.find(take) ?? saved.find(take) ?? null;
  }
  return registers;
}

/** Adds an interval to a register's, which are in order, if it overlaps none. */
function occupy(taken: Interval[], interval: Interval): boolean {
  const before = lastAtOrBefore(taken.length, (at) => taken[at].start, interval.end);
  if (before >= 0 && taken[before].end >= interval.start) return false;
  taken.splice(before + 1, 0, interval);
  return true;
}

/** A test for whether a temp must outlast an instruction of some kind. */
function crossing(
  { code }: Routine,
  { first, last }: Lifetimes,
  isOfKind: (step: Instruction) => boolean,
): (id: number) => boolean {
  const countBefore = new Int32Array(code.length + 1);
  for (const [at, step] of code.entries()) countBefore[at + 1] = countBefore[at] + Number(isOfKind(step));
  return (id) => countBefore[last[id]] > countBefore[first[id] + 1];
}

function intervalsOf({ code }: Routine, { first, last, loops }: Lifetimes): Interval[] {
  const intervals = new Map<number, Interval>();
  const timeOf = (id: number, at: number): number => 2 * at + Number(code[at].results.some((temp) => temp.id === id));
  for (const [at, step] of code.entries()) {
    const weight = isMark(step) ? 0 : ROUNDS_OF_A_LOOP ** Math.min(loops[at]?.depth ?? 0, DEEPEST_WEIGHED);
    const fixed = fixedRegisters(step);
    for (const [side, other] of [
      ["args", "results"],
      ["results", "args"],
    ] as const) {
      for (const [index, operand] of step[side].entries()) {
        if (!isTemp(operand)) continue;
        const { id } = operand;
        const interval = entryOf(intervals, id, () => ({
          id,
          start: timeOf(id, first[id]),
          end: timeOf(id, last[id]),
          weight: 0,
          hints: [],
        }));
        interval.weight += weight;
        const partner = step.op === "move" ? step[other][0] : undefined;
        const hint = isTemp(partner) ? partner.id : fixed?.[side][index];
        if (hint !== undefined) interval.hints.push(hint);
      }
    }
  }
  return [...intervals.values()];
}
