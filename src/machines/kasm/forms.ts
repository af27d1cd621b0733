import { entryOf } from "../../source/maps";
import { BY_NAME, encode, INSTRUCTIONS, type Instruction, signed16 } from "./isa";
import type { Label } from "./labels";
import { fail } from "./mistakes";
import { type Bounds, type Operand, within } from "./operands";
import { R } from "./registers";

/** An address without its register. */
export interface Target {
  readonly label: Label | undefined;
  readonly offset: number;
}

/** What a statement is written to. The size of whatever has a target is settled later. */
export interface Emitter {
  word(word: number): void;
  /** A branch, jump, load or store. */
  refer(instruction: Instruction, a: number, b: number, target: Target): void;
  /** `lui` and `ori`. */
  loadAddress(register: number, target: Target): void;
  targetOf(operand: Operand): Target;
}

type Expansion = (out: Emitter, operands: readonly Operand[]) => void;

/** One way to write a mnemonic. */
export interface Form {
  readonly name: string;
  readonly syntax: string;
  /** As the syntax writes them: a register with its `$`, `i`, `label` or `address`. */
  readonly parameters: readonly string[];
  readonly summary: string;
  /** Absent for a pseudo-instruction. */
  readonly instruction: Instruction | undefined;
  readonly expand: Expansion;
}

const I = BY_NAME;
const IMMEDIATE: Bounds = [-32768, 65535];
const TOP_OF_STACK: Target = { label: undefined, offset: 0 };

function tailOf({ tail }: Instruction, operand: Operand): number {
  if (tail === "count") return within(operand, [0, 31], "shift count");
  return within(operand, IMMEDIATE, "immediate", "it has 16 bits; put a larger number in a register with `li`");
}

function real(instruction: Instruction): Expansion {
  const { registers, tail } = instruction;
  return (out, operands) => {
    const a = registers > 0 ? operands[0].register : 0;
    const b = registers > 1 ? operands[1].register : 0;
    const last = operands[operands.length - 1];
    if (tail === "none") out.word(encode(instruction, a, b, registers > 2 ? last.register : 0));
    else if (tail === "branch" || tail === "jump" || tail === "access")
      out.refer(instruction, a, b, out.targetOf(last));
    else out.word(encode(instruction, a, b, 0, tailOf(instruction, last)));
  };
}

/** The two words that put any value in a register. */
export function upperAndLower(register: number, value: number): number[] {
  return [encode(I.lui, register, 0, 0, value >>> 16), encode(I.ori, register, register, 0, value)];
}

function loadImmediate(out: Emitter, register: number, value: number): void {
  if (value >>> 16 === 0) out.word(encode(I.ori, register, R.Zero, 0, value));
  else for (const word of upperAndLower(register, value)) out.word(word);
}

const la: Expansion = (out, [{ register }, address]) => {
  const { register: base, number, label } = address;
  if (!label && number === signed16(number)) out.word(encode(I.addi, register, base, 0, number));
  else if (base === R.Zero) out.loadAddress(register, out.targetOf(address));
  else {
    const spare = register !== base ? register : needAt(address);
    out.loadAddress(spare, out.targetOf(address));
    out.word(encode(I.addu, register, spare, base));
  }
};

function needAt({ register, place }: Operand): number {
  return register !== R.At ? R.At : fail(place, "this pseudo-instruction needs $at for itself", "use another register");
}

function copy(out: Emitter, to: number, from: number): void {
  out.word(encode(I.or, to, from, R.Zero));
}

function push(out: Emitter, register: number, bytes = 4): void {
  out.word(encode(I.addi, R.Sp, R.Sp, 0, -bytes));
  out.refer(bytes === 4 ? I.sw : I.sb, register, R.Sp, TOP_OF_STACK);
}

function pop(out: Emitter, register: number, bytes = 4): void {
  out.refer(bytes === 4 ? I.lw : I.lb, register, R.Sp, TOP_OF_STACK);
  out.word(encode(I.addi, R.Sp, R.Sp, 0, bytes));
}

const enter: Expansion = (out) => {
  push(out, R.Ra);
  push(out, R.Fp);
  copy(out, R.Fp, R.Sp);
};

const ret: Expansion = (out) => {
  copy(out, R.Sp, R.Fp);
  pop(out, R.Fp);
  pop(out, R.Ra);
  out.word(encode(I.jr, R.Ra));
};

const againstConstant =
  (branch: Instruction): Expansion =>
  (out, [first, { number }, label]) => {
    loadImmediate(out, needAt(first), number);
    out.refer(branch, first.register, R.At, out.targetOf(label));
  };

/** @param lesser Which of the two registers is tested for being less than the other. */
const ordering =
  (compare: Instruction, lesser: 0 | 1, branch: Instruction): Expansion =>
  (out, operands) => {
    out.word(encode(compare, R.At, operands[lesser].register, operands[1 - lesser].register));
    out.refer(branch, R.At, R.Zero, out.targetOf(operands[2]));
  };

const throughHiLo =
  (operation: Instruction, move: Instruction): Expansion =>
  (out, [d, s, t]) => {
    out.word(encode(operation, s.register, t.register));
    out.word(encode(move, d.register));
  };

// biome-ignore format: one form a line reads as a table
const PSEUDO_INSTRUCTIONS: readonly (readonly [name: string, operands: string, summary: string, expand: Expansion])[] = [
  ["add", "$d, $s, i", "With a number, it is `addi`.", real(I.addi)],
  ["b", "label", "Always branches.", (out, [label]) => out.refer(I.beq, R.Zero, R.Zero, out.targetOf(label))],
  ["bal", "label", "Calls the label with a branch.", (out, [label]) => out.refer(I.bgezal, R.Zero, 0, out.targetOf(label))],
  ["beq", "$f, i, label", "A number is first loaded into $at.", againstConstant(I.beq)],
  ["beqz", "$f, label", "Branches if $f is 0.", (out, [f, label]) => out.refer(I.beq, f.register, R.Zero, out.targetOf(label))],
  ["bge", "$f, $s, label", "Branches if $f >= $s, signed. It changes $at.", ordering(I.slt, 0, I.beq)],
  ["bgt", "$f, $s, label", "Branches if $f > $s, signed. It changes $at.", ordering(I.slt, 1, I.bne)],
  ["bgtu", "$f, $s, label", "Branches if $f > $s, unsigned. It changes $at.", ordering(I.sltu, 1, I.bne)],
  ["ble", "$f, $s, label", "Branches if $f <= $s, signed. It changes $at.", ordering(I.slt, 1, I.beq)],
  ["blt", "$f, $s, label", "Branches if $f < $s, signed. It changes $at.", ordering(I.slt, 0, I.bne)],
  ["bne", "$f, i, label", "A number is first loaded into $at.", againstConstant(I.bne)],
  ["call", "label", "Calls the label, just as `jal`.", real(I.jal)],
  ["clr", "$d", "$d = 0.", (out, [d]) => copy(out, d.register, R.Zero)],
  ["copy", "$d, $s", "$d = $s.", (out, [d, s]) => copy(out, d.register, s.register)],
  ["div", "$d, $s, $t", "With three registers, $d = $s / $t.", throughHiLo(I.div, I.mflo)],
  ["enter", "", "Opens a frame: pushes $ra and $fp, then copies $sp to $fp.", enter],
  ["jalr", "$f", "With one register, the return address goes in $ra.", (out, [f]) => out.word(encode(I.jalr, f.register, R.Ra))],
  ["la", "$d, address", "$d = the address itself.", la],
  ["li", "$d, i", "$d = i, which may have 32 bits.", (out, [d, i]) => loadImmediate(out, d.register, i.number)],
  ["mult", "$d, $s, $t", "With three registers, $d = $s * $t.", throughHiLo(I.mult, I.mflo)],
  ["nop", "", "Does nothing.", (out) => out.word(encode(I.sll))],
  ["not", "$d, $t", "$d = ~$t.", (out, [d, t]) => out.word(encode(I.nor, d.register, t.register, R.Zero))],
  ["popb", "$d", "Pops a byte from the stack.", (out, [d]) => pop(out, d.register, 1)],
  ["popw", "$d", "Pops a word from the stack.", (out, [d]) => pop(out, d.register)],
  ["pushb", "$f", "Pushes the low byte of $f on the stack.", (out, [f]) => push(out, f.register, 1)],
  ["pushw", "$f", "Pushes a word on the stack.", (out, [f]) => push(out, f.register)],
  ["rem", "$d, $s, $t", "$d = $s % $t, with the sign of $s.", throughHiLo(I.div, I.mfhi)],
  ["ret", "", "Closes the frame that `enter` opened, and returns.", ret],
];

let formsByName: Map<string, Form[]> | undefined;

/** By mnemonic, with the real instruction first. */
export function allForms(): ReadonlyMap<string, readonly Form[]> {
  if (formsByName) return formsByName;
  const forms = new Map<string, Form[]>();
  const add = (name: string, operands: string, summary: string, expand: Expansion, instruction?: Instruction): void => {
    const parameters = operands === "" ? [] : operands.split(", ");
    const syntax = `${name} ${operands}`.trimEnd();
    entryOf(forms, name, () => []).push({ name, syntax, parameters, summary, instruction, expand });
  };
  for (const it of INSTRUCTIONS) add(it.name, it.operands, it.summary, real(it), it);
  for (const row of PSEUDO_INSTRUCTIONS) add(...row);
  formsByName = forms;
  return forms;
}

export function formsOf(word: string): readonly Form[] | undefined {
  return allForms().get(word) ?? allForms().get(word.toLowerCase());
}

export function isMnemonic(word: string): boolean {
  return formsOf(word) !== undefined;
}

export function isValidName(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) && !isMnemonic(name);
}
