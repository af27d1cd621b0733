import type { Operand } from "../code/instruction";
import type { Operator } from "../code/operators";

interface Mnemonics {
  readonly registers: string;
  readonly immediate?: readonly [mnemonic: string, least: number, most: number];
  /** Where the result is fetched from, if the instruction names none. */
  readonly fetch?: "mflo" | "mfhi";
}

const SIGNED = [-0x8000, 0x7fff] as const;
const UNSIGNED = [0, 0xffff] as const;
const LESS: Mnemonics = { registers: "slt", immediate: ["slti", ...SIGNED] };
const LESS_UNSIGNED: Mnemonics = { registers: "sltu", immediate: ["sltiu", ...UNSIGNED] };

/** `ge` and `geu` give the opposite of what is wanted. The machine has no `sra` by a register. */
export const MNEMONICS: Readonly<Record<Operator, Mnemonics>> = {
  eq: { registers: "seq" },
  ne: { registers: "sne" },
  lt: LESS,
  ge: LESS,
  ltu: LESS_UNSIGNED,
  geu: LESS_UNSIGNED,
  add: { registers: "add", immediate: ["addi", ...SIGNED] },
  sub: { registers: "sub" },
  mul: { registers: "mult" },
  mulhu: { registers: "multu", fetch: "mfhi" },
  div: { registers: "div" },
  divu: { registers: "divu", fetch: "mflo" },
  rem: { registers: "rem" },
  remu: { registers: "divu", fetch: "mfhi" },
  and: { registers: "and", immediate: ["andi", ...UNSIGNED] },
  or: { registers: "or", immediate: ["ori", ...UNSIGNED] },
  xor: { registers: "xor", immediate: ["xori", ...UNSIGNED] },
  sll: { registers: "sllv", immediate: ["sll", 0, 31] },
  srl: { registers: "srlv", immediate: ["srl", 0, 31] },
  sra: { registers: "srlv", immediate: ["sra", 0, 31] },
};

/** The mnemonic that takes this right operand as an immediate. */
export function immediateForm(operator: Operator, right: Operand): string | undefined {
  const { immediate } = MNEMONICS[operator];
  return immediate && typeof right === "number" && right >= immediate[1] && right <= immediate[2]
    ? immediate[0]
    : undefined;
}
