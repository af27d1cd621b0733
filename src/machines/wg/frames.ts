import type { Cpu } from "../../model/cpu";
import type { StackSlot } from "../../model/debug-info";
import type { Frame } from "./interrupts";
import { CALLS, WORD_BYTES } from "./memory-map";
import { R } from "./registers";
import { DATA_STACK, HIGH_STACK } from "./stacks";

/**
 * The tops of the data stack, the high stack and the call stack, which share `most` evenly. Only the call stack has
 * frames: nothing records which call pushed a word on the other two, so all their words count as the innermost's.
 */
export function stackSlots(cpu: Cpu, frames: readonly Frame[], most: number): StackSlot[] {
  const [data, high, calls] = [cpu.get(R.sp), cpu.get(R.hp), cpu.get(R.cp)];
  const slot = (address: number, role: string, level = 0): StackSlot => ({ address, bytes: WORD_BYTES, role, level });
  // Handlers and system calls are frames too, but keep nothing on the call stack.
  const levelOf = (index: number): number =>
    index + frames.filter(({ callPointer }) => callPointer >= calls - index).length;
  const stacks = [
    { depth: data - DATA_STACK.bottom, at: (index: number) => slot(data - 1 - index, "data stack") },
    { depth: HIGH_STACK.bottom - high, at: (index: number) => slot(high + 1 + index, "high stack") },
    { depth: calls - CALLS.start, at: (index: number) => slot(calls - 1 - index, "return address", levelOf(index)) },
  ];
  const shown = stacks.map((): StackSlot[] => []);
  let room = most;
  for (let index = 0; room > 0 && stacks.some(({ depth }) => index < depth); index++) {
    for (const [number, { depth, at }] of stacks.entries())
      if (index < depth && room-- > 0) shown[number].push(at(index));
  }
  return shown.flat();
}
