import { type I32, type Register, splitOffset } from "../../ir/value";
import { CALLS, LIBRARY, PAGE_WORDS, STACKS, WORD_BYTES } from "./memory-map";
import { CALLS_END, DATA_END, HIGH_START, R, RETURN_FLOOR } from "./registers";
import type { Environment, Step } from "./step";
import { Raised, Trap } from "./traps";

/**
 * The three stacks. The page that a stack's pointer is in is always mapped, so a push or a pop needs no test of
 * permissions until the pointer moves to another page.
 */

export interface Stack {
  readonly pointer: Register<"i32">;
  /** Where the pointer is when the stack is empty. */
  readonly bottom: number;
  readonly crash: Trap;
  readonly clear: Trap;
  readonly grew: Trap;
  readonly shrank: Trap;
}

export const DATA_STACK: Stack = {
  pointer: R.sp,
  bottom: STACKS.start,
  crash: Trap.StackCrash,
  clear: Trap.StackClear,
  grew: Trap.PushCrossed,
  shrank: Trap.PopCrossed,
};

export const HIGH_STACK: Stack = {
  pointer: R.hp,
  bottom: STACKS.end - 1,
  crash: Trap.HighStackCrash,
  clear: Trap.HighStackClear,
  grew: Trap.HighPushCrossed,
  shrank: Trap.HighPopCrossed,
};

export function checkPageCrossing(step: Step, stack: Stack, before: I32): void {
  const { m, run } = step;
  const after = m.get(stack.pointer);
  const { base, offset } = splitOffset(after);
  if (base === before && offset === 0) return;
  const isData = stack === DATA_STACK;
  const crosses = m.geU(m.xor(before, after), PAGE_WORDS);
  const deepens = isData ? m.gtU(after, before) : m.ltU(after, before);
  let traps = crosses;
  if (step.isMasked(stack.shrank)) traps = m.and(traps, deepens);
  if (step.isMasked(stack.grew)) {
    const isUnmapped = isData ? m.geU(after, m.get(DATA_END)) : m.ltU(after, m.get(HIGH_START));
    traps = m.and(traps, m.or(m.not(deepens), isUnmapped));
  }
  step.trapIf(
    traps,
    (to) => {
      if (to > run.cpu.get(stack.pointer) !== isData) return new Raised(stack.shrank, to);
      if (!hasRoom(run, isData, to)) return new Raised(stack.crash, to);
      return step.isMasked(stack.grew) ? run.pages.refuseWrite(to) : new Raised(stack.grew, to);
    },
    after,
  );
}

/** The last free page is kept for handlers, so that the one for a full stack can still push. */
function hasRoom({ cpu, interrupts }: Environment, isData: boolean, address: number): boolean {
  const kept = interrupts.inProgress.length > 0 ? 0 : PAGE_WORDS;
  return isData ? address < cpu.get(HIGH_START) - kept : address >= cpu.get(DATA_END) + kept;
}

export function callProcedure(step: Step, target: I32): void {
  const { m, run } = step;
  const pointer = m.get(R.cp);
  const after = m.add(pointer, 1);
  step.when(m.eq(m.and(after, PAGE_WORDS - 1), 0), () =>
    step.serveRarely((to) => callAcrossPages(run, step.isMasked(Trap.TransferCrossed), to, m.next), target),
  );
  m.store(pointer, m.i64(m.next));
  m.set(R.cp, after);
  m.expectOnReturn(R.cp, pointer);
  m.expectOnReturn(R.sp, m.get(R.sp));
  m.call(target);
}

function callAcrossPages(
  { cpu, pages, interrupts }: Environment,
  isMasked: boolean,
  target: number,
  next: number,
): void {
  const after = cpu.get(R.cp) + 1;
  if (after >= CALLS.end) throw new Raised(Trap.CallDepth, after);
  if (!isMasked) throw new Raised(Trap.TransferCrossed, after);
  if (after >= cpu.get(CALLS_END)) throw pages.refuseWrite(after);
  const word = new DataView(new ArrayBuffer(WORD_BYTES));
  word.setUint32(0, next, true);
  cpu.memory.writeBytes(after - 1, new Uint8Array(word.buffer));
  cpu.set(R.cp, after);
  interrupts.updateReturnFloor();
  cpu.call(target);
}

export function returnFromProcedure(step: Step): void {
  const { m, run } = step;
  const pointer = m.get(R.cp);
  step.when(m.eq(pointer, m.get(RETURN_FLOOR)), () =>
    step.serveRarely(() => run.interrupts.leaveFrame() || returnAcrossPages(run, step.isMasked(Trap.ReturnCrossed))),
  );
  const after = m.sub(pointer, 1);
  const target = m.low(m.load("i64", after));
  m.set(R.cp, after);
  step.ifExecutable(target, () => m.return(target), { isRare: m.address < LIBRARY.start });
}

/** A return address that cannot be run traps on arrival. */
function returnAcrossPages({ cpu, interrupts }: Environment, isMasked: boolean): void {
  const after = cpu.get(R.cp) - 1;
  if (after < CALLS.start) throw new Raised(Trap.MainReturned);
  if (!isMasked) throw new Raised(Trap.ReturnCrossed, after);
  const target = cpu.memory.read(after, 4);
  cpu.set(R.cp, after);
  interrupts.updateReturnFloor();
  cpu.return(target);
}
