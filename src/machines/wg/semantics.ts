import type { Builder } from "../../ir/builder";
import type { I32, I64, Register } from "../../ir/value";
import { ARITHMETIC, both } from "./arithmetic";
import { BYTE_ACCESS } from "./bytes";
import { Addressing, type Condition, decode, type InstructionName } from "./isa";
import { MEMORY_WORDS, PAGE_WORDS, TRAP_COUNT, TRAP_NAME_WORDS, TRAP_NAMES } from "./memory-map";
import { type Meaning, Place } from "./operands";
import { peekWord } from "./pages";
import { CALLS_END, COMPARED_LEFT, COMPARED_RIGHT, DATA_END, HIGH_START, Mode, R, withBit } from "./registers";
import { SERVICES } from "./services";
import { callProcedure, DATA_STACK, HIGH_STACK, returnFromProcedure } from "./stacks";
import { type Environment, Step } from "./step";
import { abiHex, Raised, Trap } from "./traps";

const COMPARISONS = {
  eq: "eq",
  ne: "ne",
  lt: "lt",
  le: "le",
  gt: "gt",
  ge: "ge",
  ltu: "ltU",
  leu: "leU",
  gtu: "gtU",
  geu: "geU",
} as const;

type Comparisons = Record<(typeof COMPARISONS)[keyof typeof COMPARISONS], (a: I64, b: I64) => I32>;

function holds(m: Builder, condition: Condition): I32 {
  const isUnordered = (m.mode & Mode.Unordered) !== 0;
  switch (condition) {
    case "always":
    case "never":
      return m.i32(Number(condition === "always"));
    case "nan":
    case "num":
      return m.i32(Number(isUnordered === (condition === "nan")));
    case "flag":
      return m.ne(m.get(R.flag), 0);
    case "noflag":
      return m.eq(m.get(R.flag), 0);
    default:
      if (isUnordered) return m.i32(Number(condition === "ne"));
      return (m as Comparisons)[COMPARISONS[condition]](m.get(COMPARED_LEFT), m.get(COMPARED_RIGHT));
  }
}

function setComparison({ m, lastingMode }: Step, left: I64, right: I64, isUnordered = false): void {
  m.set(COMPARED_LEFT, left);
  m.set(COMPARED_RIGHT, right);
  m.setMode(withBit(lastingMode, Mode.Unordered, isUnordered));
}

const fcmp: Meaning = (step, a, b) => {
  const { m } = step;
  const [left, right] = both(a, b).map((word) => m.f64OfBits(word));
  for (const value of [left, right]) step.when(m.ne(value, value), () => setComparison(step, m.i64(0), m.i64(0), true));
  setComparison(step, m.extendU(m.gt(left, right)), m.extendU(m.lt(left, right)));
};

const swap: Meaning = (_, x, y) => {
  const [first, second] = both(x, y);
  x.set(second);
  y.set(first);
};

const grow: Meaning = (step, a) => {
  const words = a.get();
  step.trapIf(step.m.gtU(words, MEMORY_WORDS), () => new Raised(Trap.StackCrash));
  step.move(DATA_STACK, step.m.low(words));
};

const drop: Meaning = (step, a) => {
  const { m } = step;
  const words = a.get();
  step.trapIf(m.gtU(words, m.extendU(m.sub(m.get(R.sp), DATA_STACK.bottom))), () => new Raised(Trap.StackClear));
  step.move(DATA_STACK, m.sub(m.i32(0), m.low(words)));
};

const going =
  (go: (step: Step, target: I32) => void): Meaning =>
  (step, a) => {
    const target = step.m.low(a.get());
    step.ifExecutable(target, () => go(step, target));
  };

const systransfer: Meaning = (step, a) => {
  const { m, run } = step;
  step.serveRarely((target) => {
    if (!run.isSystemCall(target)) throw new Raised(Trap.Denied, target, `${abiHex(target)} is not a system call`);
    run.interrupts.enterSystemCall(target, m.next);
  }, m.low(a.get()));
};

const handle: Meaning = (step) =>
  step.serveRarely(() => {
    step.run.interrupts.handle();
    step.run.timers.afterHandle();
  });

/** Once their trap is masked these two have nothing left to do, but they still pop their operand. */
const assert: Meaning = (step, a) => step.warnIf(step.m.eq(a.get(), 0), Trap.AssertionFailed);

const raise: Meaning = (step, a) => {
  const { m, run } = step;
  const code = a.get();
  const isOther = m.gtU(m.sub(code, Trap.AssertionFailed), Trap.LastSoftware - Trap.AssertionFailed);
  const refuse = (found: bigint): Raised =>
    new Raised(Trap.IllegalInstruction, 0, `\`raise\` takes 080h to 08Fh, but has ${abiHex(found)}`);
  step.trapIf(isOther, refuse, code);
  const isNew = run.interrupts.masks.of(m.mode).reduce((all, masked) => m.and(all, m.ne(code, masked)), m.i32(1));
  step.trapIf(isNew, (found) => new Raised(found), m.low(code));
};

const lookup: Meaning = (step, a) => {
  const { m } = step;
  step.push(DATA_STACK, m.add(m.mul(m.and(a.get(), TRAP_COUNT - 1), TRAP_NAME_WORDS), TRAP_NAMES));
};

const mapping =
  (bound: Register<"i32">, beyondPageStart: number): Meaning =>
  ({ m }, a) =>
    m.set(bound, m.add(m.and(m.low(a.get()), -PAGE_WORDS), beyondPageStart));

const MEANINGS: Record<InstructionName, Meaning> = {
  nop: () => {},
  set: (_, x, b) => x.set(b.get()),
  swap,
  push: (step, a) => step.push(DATA_STACK, a.get()),
  pop: (step, x) => x.set(step.pop(DATA_STACK)),
  hpush: (step, a) => step.push(HIGH_STACK, a.get()),
  hpop: (step, x) => x.set(step.pop(HIGH_STACK)),
  grow,
  drop,
  ...BYTE_ACCESS,
  ...ARITHMETIC,

  cmp: (step, a, b) => setComparison(step, ...both(a, b)),
  fcmp,
  jump: going(({ m }, target) => m.jump(target)),
  transfer: going(callProcedure),
  systransfer,
  return: returnFromProcedure,

  handle,
  raise,
  assert,
  lookup,
  mapdata: mapping(DATA_END, PAGE_WORDS),
  maphigh: mapping(HIGH_START, 0),
  mapcalls: mapping(CALLS_END, PAGE_WORDS),
  ...SERVICES,
};

function liftWord(step: Step, word: bigint): void {
  const { m, run } = step;
  const decoded = decode(word);
  const lacksConstant = decoded?.operands.some(
    ({ addressing, number }) => addressing === Addressing.Pooled && run.constantAt(number) === undefined,
  );
  if (!decoded || lacksConstant) {
    const detail = `the word ${abiHex(word)} is not an instruction${word === 0n ? "; has control left the code?" : ""}`;
    step.trapIf(m.i32(1), () => new Raised(Trap.IllegalInstruction, m.address, detail));
    return;
  }
  const { instruction, condition, operands } = decoded;
  m.when(m.not(holds(m, condition)), () => {});
  if (instruction.privileged && !(m.mode & Mode.Privileged)) step.trapIf(m.i32(1), () => new Raised(Trap.NoPrivilege));
  const [first, second] = operands.map((operand) => new Place(step, operand));
  MEANINGS[instruction.name](step, first, second);
}

export function liftInstruction(m: Builder, run: Environment): void {
  const step = new Step(m, run);
  // Jumps test their targets, but control can also run off the end of the code, or reach a handler's bad address.
  step.ifExecutable(m.i32(m.address), () => liftWord(step, peekWord(run.cpu, m.address) ?? 0n));
  step.finish();
}
