/** KASM's instruction words, its services and its memory map. */

export const TEXT_START = 0;
/** All that a jump can reach. */
export const MOST_TEXT_BYTES = 2 ** 26;
export const DATA_START = 0x1001_0000;
export const MOST_DATA_BYTES = 2 ** 28;
export const HEAP_START = 0x2800_0000;
export const HEAP_END = 0x5000_0000;
export const STACK_TOP = 0x8000_0100;
export const STACK_BYTES = 8 * 2 ** 20;
export const GLOBALS_START = 0xffff_0000;
export const GLOBALS_BYTES = 256;

/** What stands below the registers in a word. */
export type Tail = "none" | "signed" | "unsigned" | "count" | "branch" | "access" | "jump";

const TAIL_BITS: Record<Tail, number> = {
  none: 0,
  signed: 16,
  unsigned: 16,
  count: 5,
  branch: 16,
  access: 16,
  jump: 26,
};

/** In order of opcode: the name, the operands as they are written, the tail and the meaning. */
const TABLE = [
  ["add", "$d, $s, $t", "none", "$d = $s + $t."],
  ["addi", "$d, $s, i", "signed", "$d = $s + i, with the sign of i extended."],
  ["addiu", "$d, $s, i", "unsigned", "$d = $s + i, with i extended with zeros."],
  ["addu", "$d, $s, $t", "none", "$d = $s + $t, just as `add`."],
  ["and", "$d, $s, $t", "none", "$d = $s & $t."],
  ["andi", "$d, $s, i", "unsigned", "$d = $s & i."],
  ["beq", "$f, $s, label", "branch", "Branches if $f equals $s."],
  ["bgez", "$f, label", "branch", "Branches if $f >= 0."],
  ["bgezal", "$f, label", "branch", "Calls the label if $f >= 0, with the return address in $ra."],
  ["bgtz", "$f, label", "branch", "Branches if $f > 0."],
  ["blez", "$f, label", "branch", "Branches if $f <= 0."],
  ["bltz", "$f, label", "branch", "Branches if $f < 0."],
  ["bltzal", "$f, label", "branch", "Calls the label if $f < 0, with the return address in $ra."],
  ["bne", "$f, $s, label", "branch", "Branches if $f differs from $s."],
  ["div", "$f, $s", "none", "lo = $f / $s and hi = $f % $s, signed."],
  ["divu", "$f, $s", "none", "lo = $f / $s and hi = $f % $s, unsigned."],
  ["j", "label", "jump", "Jumps to the label."],
  ["jal", "label", "jump", "Calls the label, with the return address in $ra."],
  ["jr", "$f", "none", "Jumps to the address in $f. `jr $ra` returns from a call."],
  ["lb", "$d, address", "access", "Loads a byte, extended with zeros."],
  ["lui", "$d, i", "unsigned", "$d = i << 16."],
  ["lw", "$d, address", "access", "Loads a word."],
  ["mfhi", "$d", "none", "$d = hi: a remainder, or the high half of a product."],
  ["mflo", "$d", "none", "$d = lo: a quotient, or the low half of a product."],
  ["mult", "$f, $s", "none", "hi and lo = the 64 bits of $f * $s, signed."],
  ["multu", "$f, $s", "none", "hi and lo = the 64 bits of $f * $s, unsigned."],
  ["or", "$d, $s, $t", "none", "$d = $s | $t."],
  ["ori", "$d, $s, i", "unsigned", "$d = $s | i."],
  ["sb", "$f, address", "access", "Stores the low byte of $f."],
  ["sll", "$d, $s, i", "count", "$d = $s << i."],
  ["sllv", "$d, $s, $t", "none", "$d = $s << $t, with the count taken modulo 32."],
  ["slt", "$d, $s, $t", "none", "$d = 1 if $s < $t, signed, and otherwise 0."],
  ["slti", "$d, $s, i", "signed", "$d = 1 if $s < i, signed, and otherwise 0."],
  ["sltiu", "$d, $s, i", "unsigned", "$d = 1 if $s < i, unsigned, and otherwise 0."],
  ["sltu", "$d, $s, $t", "none", "$d = 1 if $s < $t, unsigned, and otherwise 0."],
  ["sne", "$d, $s, $t", "none", "$d = 1 if $s differs from $t, and otherwise 0."],
  ["seq", "$d, $s, $t", "none", "$d = 1 if $s equals $t, and otherwise 0."],
  ["sra", "$d, $s, i", "count", "$d = $s >> i, copying the sign."],
  ["srl", "$d, $s, i", "count", "$d = $s >> i, shifting in zeros."],
  ["srlv", "$d, $s, $t", "none", "$d = $s >> $t, shifting in zeros, with the count taken modulo 32."],
  ["sub", "$d, $s, $t", "none", "$d = $s - $t."],
  ["subu", "$d, $s, $t", "none", "$d = $s - $t, just as `sub`."],
  ["sw", "$f, address", "access", "Stores a word."],
  ["sys", "", "none", "Calls the service whose code is in $v0."],
  ["xor", "$d, $s, $t", "none", "$d = $s ^ $t."],
  ["xori", "$d, $s, i", "unsigned", "$d = $s ^ i."],
  ["jalr", "$f, $s", "none", "Puts the return address in $s, then jumps to the address in $f."],
  ["nor", "$d, $s, $t", "none", "$d = ~($s | $t)."],
] as const;

export type InstructionName = (typeof TABLE)[number][0];

export interface Instruction {
  readonly name: InstructionName;
  readonly opcode: number;
  readonly operands: string;
  /** How many of the fields A, B and C it uses. */
  readonly registers: number;
  readonly tail: Tail;
  readonly tailBits: number;
  readonly summary: string;
}

export const INSTRUCTIONS: readonly Instruction[] = TABLE.map(([name, operands, tail, summary], opcode) => {
  const registers = tail === "access" ? 2 : operands.split("$").length - 1;
  return { name, opcode, operands, registers, tail, tailBits: TAIL_BITS[tail], summary };
});

export const BY_NAME = Object.fromEntries(INSTRUCTIONS.map((it) => [it.name, it])) as Record<
  InstructionName,
  Instruction
>;

/** @param tail Only as many of its low bits as the instruction has room for are kept. */
export function encode({ opcode, tailBits }: Instruction, a = 0, b = 0, c = 0, tail = 0): number {
  return ((opcode << 26) | (a << 21) | (b << 16) | (c << 11) | (tail & ((1 << tailBits) - 1))) >>> 0;
}

/** Fields that the instruction does not use are 0. */
export interface Decoded {
  readonly instruction: Instruction;
  readonly a: number;
  readonly b: number;
  readonly c: number;
  /** The tail as a source writes it: an immediate, a target, or what is added to the base register. */
  readonly value: number;
  /** The word without the bits that the instruction does not use. */
  readonly clean: number;
}

export function signed16(bits: number): number {
  return (bits << 16) >> 16;
}

export function decode(word: number, address: number): Decoded | undefined {
  const instruction: Instruction | undefined = INSTRUCTIONS[word >>> 26];
  if (!instruction) return undefined;
  const { registers, tail, tailBits } = instruction;
  const field = (index: number): number => (index < registers ? (word >>> (21 - 5 * index)) & 31 : 0);
  const [a, b, c] = [field(0), field(1), field(2)];
  let value = word & ((1 << tailBits) - 1);
  if (tail === "signed") value = signed16(word);
  // Loads and stores are relative to their own address, just as branches are.
  else if (tail === "branch" || tail === "access") value = signed16(word) + address;
  return { instruction, a, b, c, value, clean: encode(instruction, a, b, c, word) };
}

/** Where a branch or jump goes, if the word says so. */
export function targetOf({ instruction: { tail }, value }: Decoded): number | undefined {
  return tail === "branch" || tail === "jump" ? value >>> 0 : undefined;
}

export function isCall({ name }: Instruction): boolean {
  return name === "jal" || name === "jalr" || name === "bgezal" || name === "bltzal";
}

export function isStore({ name }: Instruction): boolean {
  return name === "sw" || name === "sb";
}

/** Whether control never comes to the next word from here, not even after a call. */
export function endsFlow({ instruction: { name }, a, b }: Decoded): boolean {
  return name === "j" || name === "jr" || (name === "beq" && a === b);
}

/** The register that takes the result, if the instruction names one. */
export function resultOf({ instruction, a }: Decoded): number | undefined {
  return instruction.operands.startsWith("$d") ? a : undefined;
}

/** By code. */
export const SERVICE_NAMES = [
  "exit",
  "read_int",
  "write_int",
  "read_char",
  "write_char",
  "read_string",
  "write_string",
  "allocate",
  "deallocate",
  "open_file",
  "close_file",
  "seek",
  "read_file",
  "write_file",
] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];

export function serviceList(): string {
  return SERVICE_NAMES.map((name, code) => `${code} ${name}`).join(", ");
}
