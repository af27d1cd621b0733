import type { Builder } from "../../ir/builder";
import type { I32 } from "../../ir/value";
import type { Changes } from "./changes";
import * as faults from "./faults";
import {
  Address,
  calleeAt,
  Descriptor,
  Head,
  instructionAt,
  LARGEST_PLAIN_FRAME,
  LIMITS,
  lastPart,
  type Procedure,
} from "./image";
import { wordsIn } from "./isa";
import type { Primitive } from "./library";
import { BP, RESULT, SP } from "./registers";
import type { Meaning, Step } from "./step";

/** Up to here a frame is cleared word by word, so that compiled code knows what a local first holds. */
const SMALL_FRAME = 32;
const LINK_BITS = 24;

/** The stack's area ends where the stack overflows, so these stores are also the test for that. */
function clearLocals(m: Builder, base: I32, bytes: number): void {
  const [zero, size] = bytes <= SMALL_FRAME ? [m.i32(0), 4] : [m.i64(0), 8];
  for (let below = size; below < bytes + size; below += size) {
    m.store(m.sub(base, Math.max(size, Math.min(below, bytes))), zero);
  }
}

/** The changes that push a frame head and enter the procedure, and the new bp. */
function enter(step: Step, procedure: I32, entry: I32, frameBytes: I32): { changes: Changes; base: I32 } {
  const { m, stack } = step;
  const base = m.sub(stack.pointer, Head.Bytes);
  const changes = stack.spill();
  changes.store(m.add(base, Head.Procedure), procedure);
  changes.store(m.add(base, Head.ReturnAddress), m.i32(m.next));
  changes.store(m.add(base, Head.DynamicLink), m.get(BP));
  changes.set(BP, base);
  if (step.run.uses.stackPointer) changes.set(SP, m.sub(base, frameBytes));
  changes.go("call", entry);
  return { changes, base };
}

function callClearing(step: Step, procedure: I32, entry: I32, frameBytes: I32, cleared: number): void {
  const { changes, base } = enter(step, procedure, entry, frameBytes);
  clearLocals(step.m, base, cleared);
  step.m.expectOnReturn(BP, step.m.get(BP));
  step.end(changes);
}

/** Faults unless the word is the address of a descriptor. */
function checkProcedure({ m, run }: Step, word: I32, verb: "call" | "pack"): void {
  const offset = m.sub(word, Address.Descriptors);
  const isBeyond = m.geU(offset, run.image.procedures.length * Descriptor.Bytes);
  const isWrong = m.or(isBeyond, m.and(offset, Descriptor.Bytes - 1));
  m.trapIf(isWrong, (address) => faults.notAProcedure(run.image, verb, address), word);
}

function readDescriptor(step: Step, procedure: I32): [entry: I32, frameBytes: I32] {
  const { m } = step;
  checkProcedure(step, procedure, "call");
  return [m.load("i32", m.add(procedure, Descriptor.Entry)), m.load("i32", m.add(procedure, Descriptor.FrameBytes))];
}

/** The frame's size is not known until the call, so this may clear more. What lies below a frame is dead. */
function callUnknown(step: Step, procedure: I32): void {
  const { m } = step;
  const [entry, frameBytes] = readDescriptor(step, procedure);
  const isMiddling = m.and(m.gtU(frameBytes, SMALL_FRAME), m.leU(frameBytes, LARGEST_PLAIN_FRAME));
  step.when(isMiddling, () => callClearing(step, procedure, entry, frameBytes, LARGEST_PLAIN_FRAME));
  callClearing(step, procedure, entry, frameBytes, SMALL_FRAME);
}

/** The same as a trap, so that compiled code does not plan for it. */
function callUnexpected(step: Step, procedure: I32): void {
  const [entry, frameBytes] = readDescriptor(step, procedure);
  const { changes, base } = enter(step, procedure, entry, frameBytes);
  step.serve(changes, "trap", (at, bytes) => step.run.services.clearFrame(at, bytes), base, frameBytes);
}

function callKnown(step: Step, { address, entry, frameBytes }: Procedure): void {
  const { m } = step;
  const cleared = frameBytes <= LARGEST_PLAIN_FRAME ? frameBytes : 0;
  callClearing(step, m.i32(address), m.i32(entry), m.i32(frameBytes), cleared);
}

/** The first step of a procedure whose frame is too large for the call to clear. */
export function clearLargeFrame({ m, instruction, run }: Step): void {
  m.service((base) => run.services.clearFrame(base, instruction.procedure.frameBytes), m.get(BP));
}

/** A built-in that is called by name needs no frame. */
function callInline(step: Step, primitive: Primitive, args: number, results: number): void {
  const { m, stack } = step;
  primitive.lift({
    step,
    argument: (index) => stack.peek(1 + index),
    returning(result = m.i32(0)) {
      stack.drop(args);
      for (let word = results - 1; word >= 0; word--) stack.push(word === 0 ? result : m.i32(0));
      return step.towards(m.next);
    },
  });
}

/** `CALL` and `JPROC`. The instruction after it finishes the call; see `Slide`. */
export const call: Meaning = (step, type, args) => {
  const { m, stack, instruction } = step;
  const procedure = stack.pop();
  const callee = calleeAt(step.run.image, m.address);
  if (!callee) {
    callUnknown(step, procedure);
    return;
  }
  // Only a debugger can have put another procedure there. Compiled code folds the test away.
  step.when(m.ne(procedure, callee.address), () => callUnexpected(step, procedure));
  if (callee.primitive && lastPart(instruction).action === "CALL")
    callInline(step, callee.primitive, args, wordsIn(type));
  else callKnown(step, callee);
};

/** The changes that leave the frame, with these words as the result. */
function leave(step: Step, results: readonly I32[]): Changes {
  const { m, run } = step;
  const base = m.get(BP);
  const target = m.load("i32", m.add(base, Head.ReturnAddress));
  const callersBase = m.load("i32", m.add(base, Head.DynamicLink));
  const offset = m.sub(target, Address.Code);
  m.trapIf(m.gtU(offset, run.image.code.length + run.image.entries.length), faults.badReturn, target);
  m.trapIf(m.not(m.load("i32", m.add(offset, Address.ReturnPoints), 1)), faults.badReturn, target);
  const changes = step.stack.abandon();
  for (const [at, word] of results.slice(0, run.uses.wideResults ? 2 : 1).entries()) changes.set(RESULT[at], word);
  if (run.uses.stackPointer) changes.set(SP, base);
  changes.set(BP, callersBase);
  changes.go("return", target);
  return changes;
}

export const returnFromProcedure: Meaning = (step, type) => {
  const { m, stack, instruction, run } = step;
  const { procedure, depth } = instruction;
  const previous = m.address === procedure.entry ? undefined : instructionAt(run.image, m.address - 1);
  const hasResult = type === "-" && (procedure.keepsResult || (previous && lastPart(previous).action === "RESULT"));
  const word = (below: number): I32 => (procedure.stackInMemory || below < depth ? stack.peek(below) : m.i32(0));
  step.end(leave(step, hasResult ? [] : run.uses.wideResults ? [word(0), word(1)] : [word(0)]));
};

/** The one instruction of a built-in that has been given a frame. */
export function runPrimitive(step: Step, primitive: Primitive): void {
  const { m } = step;
  primitive.lift({
    step,
    argument: (index) => m.load("i32", m.add(m.get(BP), Head.Bytes + 4 + 4 * index)),
    returning: (result = m.i32(0)) => leave(step, [result, m.i32(0)]),
  });
}

/** A packed word has the procedure's number in its top byte, and the link's offset in the stack below that. */
export const pack: Meaning = (step) => {
  const { m, stack, run } = step;
  const [link, procedure] = step.popTwo();
  checkProcedure(step, procedure, "pack");
  const offset = m.select(link, m.sub(link, Address.Stack), 0);
  const room = Math.min(run.services.stackEnd - Address.Stack + 1, 2 ** LINK_BITS);
  m.trapIf(m.or(m.geU(offset, room), m.eq(link, Address.Stack)), faults.badLink, link);
  const pushPacked = (number: I32): void => stack.push(m.or(m.shl(number, LINK_BITS), offset));
  const tag = m.load("i32", m.add(procedure, Descriptor.Tag));
  step.when(m.not(tag), () => {
    const count = m.load("i32", Address.PackedCount);
    m.trapIf(m.geU(count, LIMITS.packed), faults.tooManyPacked);
    pushPacked(count);
    step.serve(
      step.towards(m.next),
      "trap",
      (at, number) => run.services.numberProcedure(at, number),
      procedure,
      count,
    );
  });
  pushPacked(m.sub(tag, 1));
};

export const unpack: Meaning = ({ m, stack }) => {
  const word = stack.pop();
  const offset = m.and(word, 2 ** LINK_BITS - 1);
  stack.push(m.select(offset, m.add(offset, Address.Stack), 0));
  stack.push(m.load("i32", m.add(m.shl(m.shrU(word, LINK_BITS), 2), Address.Packed)));
};
