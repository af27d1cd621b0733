import type { WordOperations } from "../../ir/arithmetic";
import type { Builder } from "../../ir/builder";
import type { F64, I32 } from "../../ir/value";
import type { BootSettings } from "../../model/program";
import * as faults from "./faults";
import { type CommandName, type Decoded, MEMORY_WORDS, type Revision } from "./isa";
import { checkedTarget, RegisterOperand } from "./operands";
import { COMPARED_LEFT, COMPARED_RIGHT, FRAME, GENERAL, Mode, STACK } from "./registers";

/** What commands need from the run that they are part of. */
export interface Environment {
  readonly revision: Revision;
  readonly settings: BootSettings;
  halt(m: Builder): void;
  systemCall(m: Builder, code: number, register: RegisterOperand): void;
}

interface Operands {
  readonly receiver: RegisterOperand;
  readonly source: RegisterOperand;
  /** Source plus modifier, the immediate or the address, whichever the format has. */
  operand(): I32;
  /** The last field by itself. */
  readonly number: number;
  readonly run: Environment;
}

type Meaning = (m: Builder, operands: Operands) => void;

const [frame, stack] = [GENERAL[FRAME], GENERAL[STACK]];

function pushWord(m: Builder, run: Environment, word: I32): void {
  const { maxStack } = run.settings.blocks;
  if (maxStack < MEMORY_WORDS)
    m.trapIf(m.ltU(m.get(stack), MEMORY_WORDS - maxStack), () => faults.stackOverflow(maxStack));
  m.store(m.get(stack), word);
  m.set(stack, m.sub(m.get(stack), 1));
}

function popWord(m: Builder): I32 {
  m.set(stack, m.add(m.get(stack), 1));
  return m.load("i32", m.get(stack));
}

function openFrame(m: Builder, run: Environment): void {
  pushWord(m, run, m.get(frame));
  m.set(frame, m.get(stack));
}

function closeFrame(m: Builder): void {
  m.set(stack, m.get(frame));
  m.set(frame, popWord(m));
}

const calli: Meaning = (m, { operand, run }) => {
  const target = checkedTarget(m, operand(), faults.jumpBeyondMemory);
  pushWord(m, run, m.i32(m.next));
  if (run.revision === 2) {
    const beforePrc = m.add(m.get(frame), 1);
    m.expectOnReturn(stack, beforePrc);
    m.expectRestored(frame, beforePrc);
    openFrame(m, run);
  }
  m.call(target);
};

const ret: Meaning = (m, { number, run }) => {
  if (run.revision === 2) closeFrame(m);
  m.return(checkedTarget(m, popWord(m), faults.returnBeyondMemory));
  if (run.revision === 2) closeFrame(m);
  else m.set(stack, m.add(m.get(stack), number));
};

const integer =
  (operation: "add" | "sub" | "and" | "or" | "xor"): Meaning =>
  (m, { receiver, operand }) =>
    receiver.set((m as WordOperations)[operation](receiver.get(), operand()));

const shift =
  (operation: "shl" | "shrU"): Meaning =>
  (m, { receiver, operand }) => {
    const [value, count] = [receiver.get(), operand()];
    m.trapIf(m.gtU(count, 31), faults.shiftTooFar, count);
    receiver.set(m[operation](value, count));
  };

const mul: Meaning = (m, { receiver, operand }) =>
  receiver.setPair(m.mul(m.extendU(receiver.get()), m.extendU(operand())));

const div: Meaning = (m, { receiver, operand }) => {
  const { partner } = receiver;
  const [dividend, divisor] = [receiver.getPair(), operand()];
  // The quotient fits just when the high half is less than the divisor, so this one test also finds a zero.
  m.trapIf(
    m.geU(m.high(dividend), divisor),
    (pair, by) => (by === 0 ? faults.divisionByZero() : faults.quotientOverflow(pair, by, partner.name)),
    dividend,
    divisor,
  );
  receiver.set(m.low(m.divU(dividend, m.extendU(divisor))));
  partner.set(m.low(m.remU(dividend, m.extendU(divisor))));
};

const real =
  (operation: "add" | "sub" | "mul" | "div"): Meaning =>
  (m, { receiver, source }) => {
    const [left, right] = [receiver.getDouble(), source.getDouble()];
    if (operation === "div") m.trapIf(m.eq(right, 0), faults.divisionByZero);
    receiver.setDouble(m[operation](left, right));
  };

const dtoi: Meaning = (m, { receiver, source, run }) => {
  const value: F64 = source.getDouble();
  const { quirks } = run.settings;
  const tooLarge = m.ge(value, 2 ** 32);
  m.trapIf(quirks ? tooLarge : m.or(tooLarge, m.not(m.gt(value, -1))), faults.doubleOutOfRange, m.bitsOfF64(value));
  receiver.set(quirks ? m.low(m.truncate64(m.floor(value))) : m.truncateU(value));
};

function setFlags(m: Builder, left: I32, right: I32): void {
  m.set(COMPARED_LEFT, left);
  m.set(COMPARED_RIGHT, right);
  m.setMode(Mode.Compared);
}

const cmp: Meaning = (m, { receiver, operand }) => setFlags(m, receiver.get(), operand());

const cmpd: Meaning = (m, { receiver, source }) => {
  const [left, right] = [receiver.getDouble(), source.getDouble()];
  // With a NaN both are 0, which makes the flags say "equal".
  setFlags(m, m.gt(left, right), m.lt(left, right));
};

const jumpIf =
  (comparison: "eq" | "ne" | "ltU" | "leU" | "gtU" | "geU"): Meaning =>
  (m, { number }) => {
    const holds = (m as WordOperations)[comparison](m.get(COMPARED_LEFT), m.get(COMPARED_RIGHT));
    if (m.mode === Mode.Compared) m.jumpIf(holds, number);
  };

const move: Meaning = (_, { receiver, operand }) => receiver.set(operand());
const load: Meaning = (m, { receiver, operand }) => receiver.set(m.load("i32", operand()));
const store: Meaning = (m, { receiver, operand }) => m.store(operand(), receiver.get());
// Two words are most often a double, and loading them as one puts it straight in a float register.
const load2: Meaning = (m, { receiver, operand }) => receiver.setDouble(m.load("f64", operand()));
const store2: Meaning = (m, { receiver, operand }) => m.store(operand(), receiver.getPair());

// biome-ignore format: commands that differ only in their format share a line
const MEANINGS: Record<CommandName, Meaning> = {
  halt: (m, { run }) => run.halt(m),
  syscall: (m, { receiver, number, run }) => run.systemCall(m, number, receiver),

  add: integer("add"), addi: integer("add"),
  sub: integer("sub"), subi: integer("sub"),
  mul, muli: mul,
  div, divi: div,

  not: (m, { receiver }) => receiver.set(m.xor(receiver.get(), -1)),
  shl: shift("shl"), shli: shift("shl"),
  shr: shift("shrU"), shri: shift("shrU"),
  and: integer("and"), andi: integer("and"),
  or: integer("or"), ori: integer("or"),
  xor: integer("xor"), xori: integer("xor"),

  itod: (m, { receiver, operand }) => receiver.setDouble(m.convertU(operand())),
  dtoi,
  addd: real("add"), subd: real("sub"), muld: real("mul"), divd: real("div"),

  cmp, cmpi: cmp, cmpd,
  jmp: (m, { number }) => m.jump(number),
  jne: jumpIf("ne"), jeq: jumpIf("eq"),
  jle: jumpIf("leU"), jl: jumpIf("ltU"),
  jge: jumpIf("geU"), jg: jumpIf("gtU"),

  push: (m, { receiver, number, run }) => pushWord(m, run, m.add(receiver.get(), number)),
  pop: (m, { receiver, number }) => receiver.set(m.add(popWord(m), number)),

  lc: move, la: move, mov: move,
  load, loadr: load, load2, loadr2: load2,
  store, storer: store, store2, storer2: store2,

  prc: (m, { run }) => openFrame(m, run),
  calli,
  call: (m, operands) => { calli(m, operands); operands.receiver.set(m.next); },
  ret,
};

export function liftCommand(m: Builder, { command, operands }: Decoded, run: Environment): void {
  const number = operands[operands.length - 1];
  const register = (at: number): RegisterOperand =>
    new RegisterOperand(m, run.settings.blocks, command.fields[at]?.kind === "register" ? operands[at] : 0);
  const source = register(1);
  const operand = (): I32 => (command.format === "RR" ? m.add(source.get(), number) : m.i32(number));
  MEANINGS[command.name](m, { receiver: register(0), source, operand, number, run });
}
