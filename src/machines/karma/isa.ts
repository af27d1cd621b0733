export type Revision = 1 | 2;

export const MEMORY_WORDS = 1 << 20;
export const LAST_ADDRESS = MEMORY_WORDS - 1;
const REGISTER_COUNT = 16;

/** A field of a command word, which is also an operand in the source. */
export interface Field {
  readonly name: "receiver" | "source" | "register" | "modifier" | "immediate" | "address";
  readonly shift: number;
  readonly width: number;
  readonly kind: "register" | "signed" | "address";
}

const ADDRESS: Field = { name: "address", shift: 0, width: 20, kind: "address" };
const REGISTER: Field = { name: "register", shift: 20, width: 4, kind: "register" };

const OPCODE_SHIFT = 24;
export const FORMATS = {
  RM: [REGISTER, ADDRESS],
  RR: [
    { ...REGISTER, name: "receiver" },
    { name: "source", shift: 16, width: 4, kind: "register" },
    { name: "modifier", shift: 0, width: 16, kind: "signed" },
  ],
  RI: [REGISTER, { name: "immediate", shift: 0, width: 20, kind: "signed" }],
  J: [ADDRESS],
} satisfies Record<string, readonly Field[]>;

export type Format = keyof typeof FORMATS;

/** In the order of their opcodes. Revision 1 has no `prc`, so its last three come one earlier. */
const TABLE = {
  halt: ["RI", "Stops the processor until an external signal arrives."],
  syscall: ["RI", "Makes the system call that the immediate names, on the register."],
  add: ["RR", "receiver += source + modifier"],
  addi: ["RI", "register += immediate"],
  sub: ["RR", "receiver -= source + modifier"],
  subi: ["RI", "register -= immediate"],
  mul: ["RR", "receiver pair = receiver * (source + modifier), unsigned"],
  muli: ["RI", "register pair = register * immediate, unsigned"],
  div: ["RR", "Divides the receiver pair by source + modifier, unsigned: the quotient, then the remainder."],
  divi: ["RI", "Divides the register pair by the immediate, unsigned: the quotient, then the remainder."],
  not: ["RI", "Inverts every bit of the register."],
  shl: ["RR", "receiver <<= source + modifier, which must be at most 31"],
  shli: ["RI", "register <<= immediate, which must be at most 31"],
  shr: ["RR", "receiver >>= source + modifier, which must be at most 31; zeros come in"],
  shri: ["RI", "register >>= immediate, which must be at most 31; zeros come in"],
  and: ["RR", "receiver = receiver AND (source + modifier)"],
  andi: ["RI", "register = register AND immediate"],
  or: ["RR", "receiver = receiver OR (source + modifier)"],
  ori: ["RI", "register = register OR immediate"],
  xor: ["RR", "receiver = receiver XOR (source + modifier)"],
  xori: ["RI", "register = register XOR immediate"],
  itod: ["RR", "receiver pair = the unsigned number source + modifier, as a double"],
  dtoi: ["RR", "receiver = the double in the source pair, without its fraction"],
  addd: ["RR", "receiver pair += source pair, as doubles"],
  subd: ["RR", "receiver pair -= source pair, as doubles"],
  muld: ["RR", "receiver pair *= source pair, as doubles"],
  divd: ["RR", "receiver pair /= source pair, as doubles"],
  cmp: ["RR", "Compares the receiver with source + modifier, unsigned, and sets the flags."],
  cmpi: ["RI", "Compares the register with the immediate, unsigned, and sets the flags."],
  cmpd: ["RR", "Compares the doubles in two pairs and sets the flags."],
  jmp: ["J", "Jumps."],
  jne: ["J", "Jumps if the last comparison found its values not equal."],
  jeq: ["J", "Jumps if the last comparison found its values equal."],
  jle: ["J", "Jumps if the last comparison found less or equal."],
  jl: ["J", "Jumps if the last comparison found less."],
  jge: ["J", "Jumps if the last comparison found greater or equal."],
  jg: ["J", "Jumps if the last comparison found greater."],
  push: ["RI", "Stores register + immediate at r14, then lowers r14."],
  pop: ["RI", "Raises r14; then register = the word at r14, plus the immediate."],
  lc: ["RI", "register = immediate"],
  la: ["RM", "register = address"],
  mov: ["RR", "receiver = source + modifier"],
  load: ["RM", "register = the word at the address"],
  load2: ["RM", "register pair = the two words at the address"],
  store: ["RM", "Stores the register at the address."],
  store2: ["RM", "Stores the register pair at the address."],
  loadr: ["RR", "receiver = the word at source + modifier"],
  loadr2: ["RR", "receiver pair = the two words at source + modifier"],
  storer: ["RR", "Stores the receiver at source + modifier."],
  storer2: ["RR", "Stores the receiver pair at source + modifier."],
  prc: ["J", "Prepares a call: pushes r13 and sets it to r14. It goes before the arguments are pushed."],
  call: ["RR", "Calls the function at source + modifier; receiver = the return address."],
  calli: ["J", "Calls the function at the address."],
  ret: ["J", "Returns and removes the arguments. In revision 1 the operand is their number."],
} as const satisfies Record<string, readonly [Format, string]>;

export type CommandName = keyof typeof TABLE;

export interface Command {
  readonly name: CommandName;
  readonly format: Format;
  readonly fields: readonly Field[];
  readonly summary: string;
}

const ALL: readonly Command[] = Object.entries(TABLE).map(([name, [format, summary]]) => ({
  name: name as CommandName,
  format,
  fields: FORMATS[format],
  summary,
}));

/** Each revision's commands, by opcode. */
export const COMMANDS: Record<Revision, readonly Command[]> = { 1: ALL.filter(({ name }) => name !== "prc"), 2: ALL };
export const COMMANDS_BY_NAME: ReadonlyMap<string, Command> = new Map(ALL.map((command) => [command.name, command]));

export enum SystemCall {
  Exit = 0,
  ScanInt = 100,
  ScanDouble = 101,
  PrintInt = 102,
  PrintDouble = 103,
  GetChar = 104,
  PutChar = 105,
}

export const SYSTEM_CALLS_HINT =
  "the system calls are 0 EXIT, 100 SCANINT, 101 SCANDOUBLE, 102 PRINTINT, 103 PRINTDOUBLE, 104 GETCHAR and 105 PUTCHAR";

/** A constant's tag word is the index of its type here. */
export const CONSTANT_TYPES = ["uint32", "uint64", "double", "char", "string"] as const;
export type ConstantType = (typeof CONSTANT_TYPES)[number];

export const REGISTER_NAMES: readonly string[] = Array.from({ length: REGISTER_COUNT }, (_, number) => `r${number}`);

/** The least and the greatest value of a field. */
export function rangeOf({ kind, width }: Field): readonly [number, number] {
  return kind === "signed" ? [-(2 ** (width - 1)), 2 ** (width - 1) - 1] : [0, 2 ** width - 1];
}

export function encode(revision: Revision, command: Command, operands: readonly number[]): number {
  let word = COMMANDS[revision].indexOf(command) << OPCODE_SHIFT;
  for (const [at, { shift, width }] of command.fields.entries()) word |= (operands[at] & ((1 << width) - 1)) << shift;
  return word >>> 0;
}

export interface Decoded {
  readonly command: Command;
  readonly operands: readonly number[];
}

export function decode(revision: Revision, word: number): Decoded | undefined {
  const command = COMMANDS[revision][word >>> OPCODE_SHIFT];
  if (!command) return undefined;
  const operands = command.fields.map(({ shift, width, kind }) => {
    const atTop = word << (32 - shift - width);
    return kind === "signed" ? atTop >> (32 - width) : atTop >>> (32 - width);
  });
  return { command, operands };
}

export function syntaxOf({ name, fields }: Command): string {
  return [name, ...fields.map((field) => field.name.toUpperCase())].join(" ");
}
