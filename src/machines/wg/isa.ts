/** The instruction set, and its encoding in the ABI's word format. */

/** By number. */
// biome-ignore format: groups of names
export const REGISTER_NAMES = [
  "gp0", "gp1", "gp2", "gp3", "gp4", "gp5", "gp6", "gp7", "gp8", "gp9", "gp10", "gp11", "gp12", "gp13", "gp14", "gp15",
  "arg", "counter", "jump", "err", "flag", "in", "out",
  "resume", "saved_arg", "saved_jump", "saved_cond",
  "trap", "cause", "sp", "hp", "cp",
] as const;
export type RegisterName = (typeof REGISTER_NAMES)[number];

/** Only the machine changes this register and those after it. */
const FIRST_READ_ONLY = REGISTER_NAMES.indexOf("trap");

// biome-ignore format: a list of names
export const CONDITIONS = [
  "always", "eq", "ne", "lt", "le", "gt", "ge", "ltu", "leu", "gtu", "geu", "nan", "num", "flag", "noflag", "never",
] as const;
export type Condition = (typeof CONDITIONS)[number];

export const CONVENTIONS = ["gencall", "regcall", "syscall", "intcall"] as const;
export type Convention = (typeof CONVENTIONS)[number];

export enum Addressing {
  None = 0,
  Signed = 1,
  Unsigned = 2,
  /** The data field is the address of a constant that the assembler put in read-only memory. */
  Pooled = 3,
  /** A register's number in 5 bits, then 15 to add to its value. */
  Register = 4,
  Stack = 5,
  HighStack = 6,
  Absolute = 7,
  ThroughStack = 8,
  ThroughHighStack = 9,
  /** Memory at two registers, of 5 bits each, plus 10 bits. */
  Indexed = 10,
  /** Memory at the data field plus a register, whose number is added to this mode's. */
  Based = 32,
}

export interface Operand {
  readonly addressing: Addressing;
  readonly registers: readonly number[];
  readonly number: number;
}

/** The width of an operand's number, whether it has a sign, and the registers that share the data field with it. */
type Shape = readonly [bits: number, signed: boolean, registers: number];

const NO_DATA: Shape = [0, false, 0];
const SHAPES: Record<Addressing, Shape> = {
  [Addressing.None]: NO_DATA,
  [Addressing.Signed]: [20, true, 0],
  [Addressing.Unsigned]: [20, false, 0],
  [Addressing.Pooled]: [20, false, 0],
  [Addressing.Register]: [15, true, 1],
  [Addressing.Stack]: NO_DATA,
  [Addressing.HighStack]: NO_DATA,
  [Addressing.Absolute]: [20, false, 0],
  [Addressing.ThroughStack]: [20, true, 0],
  [Addressing.ThroughHighStack]: [20, true, 0],
  [Addressing.Indexed]: [10, true, 2],
  [Addressing.Based]: [20, true, 0],
};

export function rangeOf(addressing: Addressing): readonly [least: number, most: number] {
  const [bits, signed] = SHAPES[addressing];
  return signed ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
}

export function fits(addressing: Addressing, value: bigint): boolean {
  const [least, most] = rangeOf(addressing);
  return value >= least && value <= most;
}

/** How the assembler holds a word that is written as a number. */
export function addressingFor(word: bigint): Addressing {
  const value = BigInt.asIntN(64, word);
  return [Addressing.Signed, Addressing.Unsigned].find((addressing) => fits(addressing, value)) ?? Addressing.Pooled;
}

export function isMemory({ addressing }: Operand): boolean {
  return addressing >= Addressing.Absolute;
}

/** What an operand must be: any value, a place that can be written, or a register that can. */
export type Role = "value" | "place" | "register";

export function canPlay(role: Role, operand: Operand): boolean {
  const { addressing, registers, number } = operand;
  if (role === "value") return addressing !== Addressing.None;
  if (addressing === Addressing.Register) return number === 0 && registers[0] < FIRST_READ_ONLY;
  return role === "place" && addressing >= Addressing.Stack;
}

interface Traits {
  /** What stands for each operand when all are left out. */
  readonly implied?: Operand;
  readonly takesDoubles?: boolean;
  readonly privileged?: boolean;
}

const TOP: Operand = { addressing: Addressing.Stack, registers: [], number: 0 };
const JUMP: Operand = { addressing: Addressing.Register, registers: [REGISTER_NAMES.indexOf("jump")], number: 0 };
const integers: Traits = { implied: TOP };
const doubles: Traits = { implied: TOP, takesDoubles: true };
const privileged: Traits = { privileged: true };

/** The opcode, the operands, the summary. Operands named A and B may be any value, X and Y places, and R a register. */
type Row = readonly [opcode: number, operands: string, summary: string, traits?: Traits];

// biome-ignore format: a table
const TABLE = {
  nop: [0x01, "", "Does nothing."],
  set: [0x02, "X B", "X takes B."],
  swap: [0x03, "X Y", "Exchanges X and Y.", integers],
  push: [0x04, "A", "Pushes A on the data stack."],
  pop: [0x05, "X", "Pops the data stack into X."],
  hpush: [0x06, "A", "Pushes A on the high stack."],
  hpop: [0x07, "X", "Pops the high stack into X."],
  grow: [0x08, "A", "Makes room for A more words on the data stack, without writing them."],
  drop: [0x09, "A", "Discards A words of the data stack."],
  loadb: [0x0a, "X B", "X takes the byte that the pointer B points to."],
  storeb: [0x0b, "A B", "Stores the low byte of B where the pointer A points."],
  loadu: [0x0c, "X B", "X takes the eight bytes that start at the pointer B, at any byte offset."],
  storeu: [0x0d, "A B", "Stores B in the eight bytes that start at the pointer A, at any byte offset."],
  padd: [0x0e, "X B", "Moves the pointer X by B bytes.", integers],

  add: [0x10, "X B", "Signed X + B. It traps on overflow.", integers],
  sub: [0x11, "X B", "Signed X - B. It traps on overflow.", integers],
  mul: [0x12, "X B", "Signed X * B. It traps on overflow.", integers],
  div: [0x13, "X B", "Signed X / B, rounded towards zero.", integers],
  rem: [0x14, "X B", "The remainder of `div`, with the sign of X.", integers],
  neg: [0x15, "X", "Signed -X. It traps on overflow.", integers],
  uadd: [0x18, "X B", "X + B, modulo 2^64.", integers],
  usub: [0x19, "X B", "X - B, modulo 2^64.", integers],
  umul: [0x1a, "X B", "X * B, modulo 2^64.", integers],
  udiv: [0x1b, "X B", "Unsigned X / B.", integers],
  urem: [0x1c, "X B", "The remainder of `udiv`.", integers],

  and: [0x20, "X B", "Bitwise and.", integers],
  or: [0x21, "X B", "Bitwise or.", integers],
  xor: [0x22, "X B", "Bitwise exclusive or.", integers],
  not: [0x23, "X", "Inverts every bit.", integers],
  shl: [0x24, "X B", "Shifts X left by B modulo 64.", integers],
  shr: [0x25, "X B", "Shifts X right by B modulo 64, bringing in zeros.", integers],
  sar: [0x26, "X B", "Shifts X right by B modulo 64, keeping its sign.", integers],
  select: [0x27, "X B", "Keeps the bits of X that are set in B, and packs them at the low end.", integers],
  bswap: [0x28, "X", "Reverses the order of the bytes.", integers],

  fadd: [0x30, "X B", "X + B as doubles.", doubles],
  fsub: [0x31, "X B", "X - B as doubles.", doubles],
  fmul: [0x32, "X B", "X * B as doubles.", doubles],
  fdiv: [0x33, "X B", "X / B as doubles.", doubles],
  fneg: [0x34, "X", "Changes the sign of a double.", doubles],
  fabs: [0x35, "X", "Clears the sign of a double.", doubles],
  floor: [0x36, "X", "Rounds a double down to a whole one.", doubles],
  sqrt: [0x37, "X", "The square root of a double.", doubles],
  itof: [0x38, "X B", "X takes the signed integer B as a double.", integers],
  ftoi: [0x39, "X B", "X takes the double B as a signed integer, rounded towards zero.", doubles],

  cmp: [0x40, "A B", "Compares two integers, for the conditions of later instructions.", integers],
  fcmp: [0x41, "A B", "Compares two doubles, for the conditions of later instructions.", doubles],
  jump: [0x42, "A", "Goes on at the address A.", { implied: JUMP }],
  transfer: [0x43, "A", "Calls the procedure at A.", { implied: JUMP }],
  systransfer: [0x44, "A", "Makes the system call A.", { implied: JUMP }],
  return: [0x45, "", "Returns from a procedure, a system call or a function handler."],

  input: [0x50, "R", "R takes the next byte of the device [in]."],
  scan: [0x51, "R", "R takes a decimal integer from the device [in]."],
  fscan: [0x52, "R", "R takes a decimal double from the device [in]."],
  output: [0x53, "A", "Writes to the device [out]: the string at S if A is `*S`, and otherwise the low byte of A."],
  print: [0x54, "A", "Writes A to the device [out] as a signed decimal."],
  uprint: [0x55, "A", "Writes A to the device [out] as an unsigned decimal."],
  fprint: [0x56, "A", "Writes the double A to the device [out], with the fewest digits that give it back.", { takesDoubles: true }],

  handle: [0x60, "", "Ends the trap in progress, so that others of its priority can be delivered."],
  raise: [0x61, "A", "Raises the software trap A, from 080h to 08Fh."],
  assert: [0x62, "A", "Raises 080h if A is zero.", integers],
  lookup: [0x63, "A", "Pushes the address of the name of the trap A."],
  err: [0x64, "", "Ends the run, with the low byte of [arg] as its status."],
  halt: [0x65, "", "Waits for a timer."],
  timer: [0x66, "A", "Raises 070h once, after A milliseconds. 0 cancels it."],
  ctimer: [0x67, "A", "Raises 071h once, after A more steps. 0 cancels it."],
  clock: [0x68, "R", "R takes the time in milliseconds since some fixed moment."],
  cycles: [0x69, "R", "R takes the number of steps so far."],
  perms: [0x6a, "R B", "R takes the permissions of the page that holds the address B: 1 read, 2 write, 4 execute, 8 privileged."],

  mapdata: [0x70, "A", "Makes the page of the address A the last that is mapped for the data stack.", privileged],
  maphigh: [0x71, "A", "Makes the page of the address A the last that is mapped for the high stack.", privileged],
  mapcalls: [0x72, "A", "Makes the page of the address A the last that is mapped for the call stack.", privileged],
  selfmod: [0x73, "A", "Lets the code and the call stack be written, unless A is zero.", privileged],
  random: [0x74, "R", "R takes a random word.", privileged],
  open: [0x75, "R B", "Opens the file whose name is at the pointer B. R takes its device, or -1.", privileged],
  close: [0x76, "R B", "Closes the file on the device B. R takes 0, or -1.", privileged],
  status: [0x77, "R B", "R takes the status of the device B.", privileged],
  poweroff: [0x78, "A", "Ends the run, with the low byte of A as its status.", privileged],
} as const satisfies Record<string, Row>;

export type InstructionName = keyof typeof TABLE;

export interface Instruction extends Traits {
  readonly name: InstructionName;
  readonly opcode: number;
  readonly roles: readonly Role[];
  readonly syntax: string;
  readonly summary: string;
}

const ROLES: Record<string, Role> = { A: "value", B: "value", X: "place", Y: "place", R: "register" };

export const INSTRUCTIONS: ReadonlyMap<string, Instruction> = new Map(
  (Object.entries(TABLE) as [InstructionName, Row][]).map(([name, [opcode, operands, summary, traits]]) => {
    const roles = operands === "" ? [] : operands.split(" ").map((letter) => ROLES[letter]);
    return [name, { name, opcode, roles, syntax: `${name} ${operands}`.trim(), summary, ...traits }];
  }),
);

const BY_OPCODE = new Map(Array.from(INSTRUCTIONS.values(), (instruction) => [instruction.opcode, instruction]));

export interface Decoded {
  readonly instruction: Instruction;
  readonly condition: Condition;
  readonly operands: readonly Operand[];
}

const NO_OPERAND: Operand = { addressing: Addressing.None, registers: [], number: 0 };

function encodeOperand({ addressing, registers, number }: Operand): [mode: number, data: number] {
  const [bits] = SHAPES[addressing];
  const low = number & (2 ** bits - 1);
  if (addressing === Addressing.Based) return [addressing + registers[0], low];
  return [addressing, (registers.reduce((all, register) => (all << 5) | register, 0) << bits) | low];
}

function decodeOperand(mode: number, data: number): Operand | undefined {
  const addressing: Addressing = Math.min(mode, Addressing.Based);
  if (!(addressing in SHAPES)) return undefined;
  const [bits, signed, count] = SHAPES[addressing];
  if (bits === 0 && data !== 0) return undefined;
  const number = signed ? (data << (32 - bits)) >> (32 - bits) : data;
  const registers =
    addressing === Addressing.Based ? [mode - addressing] : [data >> 15, (data >> 10) & 31].slice(0, count);
  return { addressing, registers, number };
}

export function encode({ instruction, condition, operands }: Decoded): bigint {
  const [mode1, data1] = encodeOperand(operands[0] ?? NO_OPERAND);
  const [mode2, data2] = encodeOperand(operands[1] ?? NO_OPERAND);
  const head = (instruction.opcode << 16) | (CONDITIONS.indexOf(condition) << 12) | (mode1 << 6) | mode2;
  return (BigInt(head) << 40n) | BigInt(data1 * 2 ** 20 + data2);
}

/** Undefined for a word that is no instruction. Every instruction has exactly one word. */
export function decode(word: bigint): Decoded | undefined {
  const field = (shift: bigint, bits: number): number => Number(BigInt.asUintN(bits, word >> shift));
  const instruction = BY_OPCODE.get(field(56n, 8));
  const both = [decodeOperand(field(46n, 6), field(20n, 20)), decodeOperand(field(40n, 6), field(0n, 20))];
  if (!instruction) return undefined;
  const operands: Operand[] = [];
  for (const [at, operand] of both.entries()) {
    const role = instruction.roles[at];
    if (!operand || !(role ? canPlay(role, operand) : operand.addressing === Addressing.None)) return undefined;
    if (role) operands.push(operand);
  }
  return { instruction, condition: CONDITIONS[field(52n, 4)], operands };
}

/** What a procedure's `end` assembles to. */
export const RETURN_WORD = BigInt(TABLE.return[0]) << 56n;
