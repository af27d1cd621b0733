import type { WordOperations } from "../../ir/arithmetic";
import type { Builder } from "../../ir/builder";
import type { I32 } from "../../ir/value";
import * as faults from "./faults";
import type { Decoded, InstructionName } from "./isa";
import { GENERAL, HI, LO, R } from "./registers";

/** What instructions need from the run that they are part of. */
export interface Environment {
  readonly quirks: boolean;
  readonly endAddress: number;
  systemCall(m: Builder): void;
}

type Meaning = (m: Builder, fields: Decoded, run: Environment) => void;
type Operation = keyof WordOperations;

function get(m: Builder, register: number): I32 {
  return register === R.Zero ? m.i32(0) : m.get(GENERAL[register]);
}

function set(m: Builder, register: number, value: I32): void {
  if (register !== R.Zero) m.set(GENERAL[register], value);
}

function apply(m: Builder, operation: Operation, left: I32, right: I32 | number): I32 {
  return (m as WordOperations)[operation](left, right);
}

/** A jump that would leave the text faults by itself, so that the message can show its line. */
function transfer(m: Builder, how: "jump" | "call" | "return", target: I32, { endAddress }: Environment): void {
  // Rotating moves a misalignment to the top, so that one comparison tests both.
  const isBad = m.gtU(m.or(m.shrU(target, 2), m.shl(target, 30)), endAddress / 4);
  m.trapIf(isBad, (address) => faults.badJump(address, endAddress, how === "return"), target);
  if (how === "call") for (const pointer of [R.Sp, R.Fp]) m.expectOnReturn(GENERAL[pointer], get(m, pointer));
  m[how](target);
}

const withRegister =
  (operation: Operation): Meaning =>
  (m, { a, b, c }) =>
    set(m, a, apply(m, operation, get(m, b), get(m, c)));

const withImmediate =
  (operation: Operation): Meaning =>
  (m, { a, b, value }) =>
    set(m, a, apply(m, operation, get(m, b), value));

const j: Meaning = (m, { value }, run) => transfer(m, "jump", m.i32(value), run);

const jal: Meaning = (m, { value }, run) => {
  set(m, R.Ra, m.i32(m.next));
  transfer(m, "call", m.i32(value), run);
};

const jr: Meaning = (m, { a }, run) => transfer(m, a === R.Ra ? "return" : "jump", get(m, a), run);

/** Only `jr $ra` counts as a return, so only a link in `$ra` counts as a call. */
const jalr: Meaning = (m, { a, b }, run) => {
  set(m, b, m.i32(m.next));
  transfer(m, b === R.Ra && a !== b ? "call" : "jump", get(m, a), run);
};

/** A branch with one register has `$zero` as its second. */
const branch =
  (comparison: Operation, taken: Meaning = j): Meaning =>
  (m, fields, run) =>
    m.when(apply(m, comparison, get(m, fields.a), get(m, fields.b)), () => taken(m, fields, run));

const load =
  (bytes: 1 | 4): Meaning =>
  (m, { a, b, value }) =>
    set(m, a, m.load("i32", m.add(get(m, b), value), bytes));

const store =
  (bytes: 1 | 4): Meaning =>
  (m, { a, b, value }) =>
    m.store(m.add(get(m, b), value), get(m, a), bytes);

const multiply =
  (extend: "extend" | "extendU"): Meaning =>
  (m, { a, b }) => {
    m.set(LO, m.mul(get(m, a), get(m, b)));
    m.set(HI, m.high(m.mul(m[extend](get(m, a)), m[extend](get(m, b)))));
  };

const divide =
  (operation: "div" | "divU"): Meaning =>
  (m, { a, b }) => {
    const [dividend, divisor] = [get(m, a), get(m, b)];
    const finish = (quotient: I32): void => {
      m.set(LO, quotient);
      m.set(HI, m.sub(dividend, m.mul(quotient, divisor)));
    };
    m.trapIf(m.eq(divisor, 0), faults.divisionByZero);
    // The least number over -1 wraps here, but would stop the host.
    if (operation === "div") m.when(m.eq(divisor, -1), () => finish(m.sub(m.i32(0), dividend)));
    finish(apply(m, operation, dividend, divisor));
  };

const MEANINGS: Record<InstructionName, Meaning> = {
  add: withRegister("add"),
  addi: withImmediate("add"),
  addiu: withImmediate("add"),
  addu: withRegister("add"),
  and: withRegister("and"),
  andi: withImmediate("and"),
  beq: branch("eq"),
  bgez: branch("ge"),
  bgezal: branch("ge", jal),
  bgtz: branch("gt"),
  blez: branch("le"),
  bltz: branch("lt"),
  bltzal: branch("lt", jal),
  bne: branch("ne"),
  div: divide("div"),
  divu: divide("divU"),
  j,
  jal,
  jalr,
  jr,
  lb: load(1),
  lui: (m, { a, value }) => set(m, a, m.i32(value << 16)),
  lw: load(4),
  mfhi: (m, { a }) => set(m, a, m.get(HI)),
  mflo: (m, { a }) => set(m, a, m.get(LO)),
  mult: multiply("extend"),
  multu: multiply("extendU"),
  nor: (m, { a, b, c }) => set(m, a, m.xor(m.or(get(m, b), get(m, c)), -1)),
  or: withRegister("or"),
  ori: withImmediate("or"),
  sb: store(1),
  seq: withRegister("eq"),
  sll: withImmediate("shl"),
  sllv: withRegister("shl"),
  slt: withRegister("lt"),
  slti: withImmediate("lt"),
  sltiu: withImmediate("ltU"),
  sltu: withRegister("ltU"),
  sne: withRegister("ne"),
  sra: withImmediate("shr"),
  srl: withImmediate("shrU"),
  srlv: withRegister("shrU"),
  sub: withRegister("sub"),
  subu: withRegister("sub"),
  sw: store(4),
  sys: (m, _, run) => run.systemCall(m),
  xor: withRegister("xor"),
  xori: withImmediate("xor"),
};

/** In the original, every number is unsigned. */
const QUIRKS: Partial<typeof MEANINGS> = {
  bgez: branch("geU"),
  bgezal: branch("geU", jal),
  bgtz: branch("gtU"),
  blez: branch("leU"),
  bltz: branch("ltU"),
  bltzal: branch("ltU", jal),
  div: MEANINGS.divu,
  mult: MEANINGS.multu,
  slt: MEANINGS.sltu,
  slti: (m, fields, run) => MEANINGS.sltiu(m, { ...fields, value: fields.value & 0xffff }, run),
};

export function liftInstruction(m: Builder, decoded: Decoded, run: Environment): void {
  const { name } = decoded.instruction;
  ((run.quirks && QUIRKS[name]) || MEANINGS[name])(m, decoded, run);
}
