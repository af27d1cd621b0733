import type { Builder } from "../../ir/builder";
import type { I32, Value } from "../../ir/value";
import { call, clearLargeFrame, pack, returnFromProcedure, runPrimitive, unpack } from "./calls";
import * as faults from "./faults";
import { constantOnTop, type Instruction, LARGEST_PLAIN_FRAME } from "./image";
import { type Action, bytesIn, wordsIn } from "./isa";
import { convert, divide, negate, threeWay } from "./numbers";
import { BP, RESULT, STATIC_LINK } from "./registers";
import { type Environment, type Meaning, Step } from "./step";

/** A longer copy is left to a service. */
const LONGEST_PLAIN_COPY = 512;
/** Up to here a copy goes word by word, so that compiled code can follow the fields of a record. */
const LONGEST_WORDWISE_COPY = 32;
/** A `CASEJUMP` gets a table if that has no more than this many entries for each arm. */
const SPARSEST_TABLE = 16;
/** With more arms than this, a `CASEJUMP` that is too sparse for a table is left to a service. */
const LONGEST_CHAIN = 128;

const binary =
  (operation: (m: Builder, a: Value, b: Value) => Value): Meaning =>
  (step, type) =>
    step.push(operation(step.m, ...step.popTwo<Value>(type)));

const words =
  (operation: (m: Builder, a: I32, b: I32) => I32): Meaning =>
  (step) =>
    step.push(operation(step.m, ...step.popTwo()));

const constant: Meaning = ({ m, stack, instruction }, type, low) => {
  if (wordsIn(type) === 2) stack.push(m.i32(instruction.operands[1]));
  stack.push(m.i32(low));
};

const load: Meaning = (step, type) => {
  const { m, stack } = step;
  const address = stack.pop();
  if (type === "C") step.push(m.load("i32", address, 1));
  else if (type === "S") step.push(m.extend16(m.load("i32", address, 2)));
  else if (type === "W") step.push(stack.loadWord(address));
  else step.push(m.load(type === "F" ? "f32" : type === "D" ? "f64" : "i64", address));
};

const store: Meaning = (step, type) => {
  const address = step.stack.pop();
  step.m.store(address, step.pop(type), bytesIn(type));
};

const swap: Meaning = (step) => {
  for (const word of step.popTwo().reverse()) step.push(word);
};

const jumpInRange: Meaning = (step, _, target) => {
  const { m } = step;
  const [low, high] = step.popTwo();
  const value = step.stack.pop();
  step.jumpIf(m.and(m.ge(value, low), m.le(value, high)), target);
};

const testAtLeast: Meaning = (step, _, target) => {
  const limit = step.stack.pop();
  step.jumpIf(step.m.ge(step.stack.peek(0), limit), target);
};

const jumpByCase: Meaning = (step) => {
  const { m, stack, instruction, run } = step;
  const value = stack.pop();
  // The first of equal arms wins.
  const arms = new Map(instruction.arms?.toReversed().map((arm) => [arm.value, arm.target]));
  const values = [...arms.keys()].sort((a, b) => a - b);
  const span = values.length === 0 ? 0 : values[values.length - 1] - values[0] + 1;
  const isDense = span > 0 && span <= SPARSEST_TABLE * arms.size;
  if (!isDense && arms.size > LONGEST_CHAIN) {
    step.serve(step.towards(m.next), "service", (found) => void run.cpu.jump(arms.get(found | 0) ?? m.next), value);
    return;
  }
  // The assembler sees to it that no arm has a slide, so all expect the stack as the next instruction does.
  step.finish();
  if (isDense) {
    const targets = Array.from({ length: span }, (_, at) => arms.get(values[0] + at) ?? m.next);
    m.jumpTable(m.sub(value, values[0]), targets, m.next);
  } else {
    for (const [wanted, target] of arms) m.jumpIf(m.eq(value, wanted), target);
  }
};

const slide: Meaning = ({ m, stack }, type, args) => {
  stack.drop(args);
  for (let at = wordsIn(type) - 1; at >= 0; at--) stack.push(m.get(RESULT[at]));
};

const result: Meaning = ({ m, stack }, type) => {
  for (let at = 0; at < wordsIn(type); at++) m.set(RESULT[at], stack.pop());
};

const checkBound: Meaning = ({ m, stack }, _, line) => {
  const bound = stack.pop();
  const index = stack.peek(0);
  m.trapIf(m.geU(index, bound), (at, size) => faults.outOfBounds(line, at, size), index, bound);
};

const checkDivisor: Meaning = (step, type, line) => {
  const divisor = step.pop(type);
  const name = type === "F" || type === "D" ? "E_FDIV" : "E_DIV";
  step.m.trapIf(step.m.eq(divisor, 0), () => faults.failedCheck(name, line));
  step.push(divisor);
};

/** A descriptor has its depth at offset 4, and the address of its table of ancestors at 8. */
const testType: Meaning = (step, _, level) => {
  const { m } = step;
  const [descriptor, wanted] = step.popTwo();
  step.when(m.lt(m.load("i32", m.add(descriptor, 4)), level), () => step.push(m.i32(0)));
  step.push(m.eq(m.load("i32", m.add(m.load("i32", m.add(descriptor, 8)), 4 * level)), wanted));
};

const copyFixed: Meaning = (step) => {
  const { m, run } = step;
  const size = step.stack.pop();
  const [to, from] = step.popTwo();
  const copyByService = (how: "service" | "trap"): void =>
    step.serve(step.towards(m.next), how, run.services.copy.bind(run.services), to, from, size);
  const bytes = constantOnTop(run.image, m.address) ?? -1;
  if (bytes < 0 || bytes > LONGEST_PLAIN_COPY) {
    copyByService("service");
    return;
  }
  step.when(m.ne(size, bytes), () => copyByService("trap"));
  for (let at = 0, piece = 0; at < bytes; at += piece) {
    piece = bytes - at >= 8 && bytes > LONGEST_WORDWISE_COPY ? 8 : bytes - at >= 4 ? 4 : 1;
    m.store(m.add(to, at), m.load(piece === 8 ? "i64" : "i32", m.add(from, at), piece), piece);
  }
};

const copyFlexible: Meaning = (step) => {
  const { m, stack, run } = step;
  const [parameter, size] = step.popTwo();
  const top = stack.pointer;
  stack.reserve(m.and(m.add(size, 3), -4));
  step.serve(step.towards(m.next), "service", run.services.copyToStack.bind(run.services), parameter, size, top);
};

const MEANINGS: Record<Action, Meaning> = {
  CONST: constant,
  LOCAL: ({ m, stack }, _, offset) => stack.push(m.add(m.get(BP), offset)),
  LOAD: load,
  STORE: store,
  DUP: ({ stack }, _, below) => stack.push(stack.peek(below)),
  SWAP: swap,
  POP: ({ stack }, _, count) => stack.drop(count),

  PLUS: binary((m, a, b) => m.add(a, b)),
  MINUS: binary((m, a, b) => m.sub(a, b)),
  TIMES: binary((m, a, b) => m.mul(a, b)),
  DIV: divide("quotient"),
  MOD: divide("remainder"),
  RATIO: binary((m, a, b) => m.div(a, b)),
  UMINUS: negate,
  EQ: binary((m, a, b) => m.eq(a, b)),
  NEQ: binary((m, a, b) => m.ne(a, b)),
  LT: binary((m, a, b) => m.lt(a, b)),
  GT: binary((m, a, b) => m.gt(a, b)),
  LEQ: binary((m, a, b) => m.le(a, b)),
  GEQ: binary((m, a, b) => m.ge(a, b)),
  CMP: threeWay(0),
  CMPL: threeWay(-1),
  CMPG: threeWay(1),
  CONV: convert,

  AND: words((m, a, b) => m.and(m.ne(a, 0), m.ne(b, 0))),
  OR: words((m, a, b) => m.ne(m.or(a, b), 0)),
  NOT: ({ m, stack }) => stack.push(m.not(stack.pop())),
  BITAND: words((m, a, b) => m.and(a, b)),
  BITOR: words((m, a, b) => m.or(a, b)),
  BITXOR: words((m, a, b) => m.xor(a, b)),
  BIT: ({ m, stack }) => {
    const position = stack.pop();
    stack.push(m.shl(m.ltU(position, 32), position));
  },
  LSL: words((m, a, b) => m.shl(a, b)),
  LSR: words((m, a, b) => m.shrU(a, b)),
  ASR: words((m, a, b) => m.shr(a, b)),
  ROR: words((m, a, b) => m.or(m.shrU(a, b), m.shl(a, m.sub(m.i32(32), b)))),

  JUMP: (step, _, target) => step.jump(target),
  JUMPT: (step, _, target) => step.jumpIf(step.stack.pop(), target),
  JRANGE: jumpInRange,
  JCASE: jumpByCase,
  CASEJUMP: jumpByCase,
  TESTGEQ: testAtLeast,

  CALL: call,
  RETURN: returnFromProcedure,
  JPROC: call,
  SLIDE: slide,
  RESULT: result,
  LINK: ({ m, stack }) => m.set(STATIC_LINK, stack.pop()),
  SAVELINK: ({ m }) => m.store(m.sub(m.get(BP), 4), m.get(STATIC_LINK)),
  PACK: pack,
  UNPACK: unpack,

  BOUND: checkBound,
  NCHECK: ({ m, stack }, _, line) => m.trapIf(m.not(stack.peek(0)), () => faults.failedCheck("E_NULL", line)),
  GCHECK: ({ m, stack }, _, line) => m.trapIf(stack.pop(), () => faults.failedCheck("E_GLOB", line)),
  ZCHECK: checkDivisor,
  ERROR: (step, _, code) => step.fail(() => faults.reportedError(code, step.instruction.operands[1])),
  EASSERT: (step, _, line) => step.fail((code) => faults.failedAssertion(line, code), step.stack.pop()),

  TYPETEST: testType,
  FIXCOPY: copyFixed,
  FLEXCOPY: copyFlexible,
  END: (step) => step.fail(() => faults.ranIntoEnd(step.instruction.procedure.name)),
};

export function liftInstruction(m: Builder, instruction: Instruction, run: Environment): void {
  const step = new Step(m, instruction, run);
  const { procedure, operation, operands } = instruction;
  if (procedure.primitive) runPrimitive(step, procedure.primitive);
  else if (m.address === procedure.entry && procedure.frameBytes > LARGEST_PLAIN_FRAME) clearLargeFrame(step);
  else for (const { action, type, operand } of operation.parts) MEANINGS[action](step, type, operand(operands[0]));
  step.finish();
}
