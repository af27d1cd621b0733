/**
 * The letter that names a type in an instruction. N and W are both the one-word integer, and `-` is no value at all.
 * A conversion has two letters.
 */
const TYPES: Readonly<Record<string, readonly [bytes: number, noun: string]>> = {
  "-": [0, "nothing"],
  C: [1, "byte"],
  S: [2, "short"],
  N: [4, "integer"],
  W: [4, "word"],
  F: [4, "float"],
  D: [8, "double"],
  Q: [8, "long"],
};

export function bytesIn(type: string): number {
  return TYPES[type][0];
}

export function wordsIn(type: string): number {
  return Math.ceil(bytesIn(type) / 4);
}

/** A `value` is a number or a symbol, and a `count` is a number that is not negative. */
export type OperandKind = "value" | "number" | "count" | "label" | "line" | "float" | "double" | "long";

const NUMBERS = "N Q F D";
const STORED = "C S W F D Q";
const RESULTS = "- W F D Q";

/**
 * The basic instructions, by their action. In a spelling, `?` is the type's letter (or nothing, for N), and in a
 * summary its name. An effect lists what is popped and what is pushed: `w` is a word, `t` a value of the type, and
 * `u` one of the second type.
 */
// biome-ignore format: a table
const BASIC = {
  CONST: ["?CONST", NUMBERS, "constant", ">t", "Pushes a constant ?."],
  LOCAL: ["LOCAL", "N", "number", ">w", "Pushes the address bp + NUMBER."],
  LOAD: ["LOAD?", STORED, "", "w>t", "Pops an address, and pushes the ? that is there."],
  STORE: ["STORE?", STORED, "", "tw>", "Pops an address and then a ?, and stores it there."],
  DUP: ["DUP", "N", "count", ">w", "Pushes a copy of the word that is COUNT words below the top."],
  SWAP: ["SWAP", "N", "", "ww>ww", "Swaps the top two words."],
  POP: ["POP", "-", "count", ">", "Discards COUNT words."],

  PLUS: ["?PLUS", NUMBERS, "", "tt>t", "Adds two ?s."],
  MINUS: ["?MINUS", NUMBERS, "", "tt>t", "Subtracts the top ? from the one below."],
  TIMES: ["?TIMES", NUMBERS, "", "tt>t", "Multiplies two ?s."],
  DIV: ["?DIV", "N Q", "", "tt>t", "Divides by the top ?, rounding down."],
  MOD: ["?MOD", "N Q", "", "tt>t", "The remainder of dividing by the top ?. It has the divisor's sign."],
  RATIO: ["?DIV", "F D", "", "tt>t", "Divides by the top ?."],
  UMINUS: ["?UMINUS", NUMBERS, "", "t>t", "Negates the top ?."],
  EQ: ["?EQ", NUMBERS, "", "tt>w", "Pops ?s b and then a, and pushes 1 if a = b, or else 0."],
  NEQ: ["?NEQ", NUMBERS, "", "tt>w", "Pops ?s b and then a, and pushes 0 if a = b, or else 1."],
  LT: ["?LT", NUMBERS, "", "tt>w", "Pops ?s b and then a, and pushes 1 if a < b, or else 0."],
  GT: ["?GT", NUMBERS, "", "tt>w", "Pops ?s b and then a, and pushes 1 if a > b, or else 0."],
  LEQ: ["?LEQ", NUMBERS, "", "tt>w", "Pops ?s b and then a, and pushes 1 if a <= b, or else 0."],
  GEQ: ["?GEQ", NUMBERS, "", "tt>w", "Pops ?s b and then a, and pushes 1 if a >= b, or else 0."],
  CMP: ["?CMP", "Q F D", "", "tt>w", "Compares two ?s, and pushes -1, 0 or 1. If they have no order it is 0."],
  CMPL: ["?CMPL", "F D", "", "tt>w", "Compares two ?s, and pushes -1, 0 or 1. With a NaN it is -1."],
  CMPG: ["?CMPG", "F D", "", "tt>w", "Compares two ?s, and pushes -1, 0 or 1. With a NaN it is 1."],
  CONV: ["CONV?", "NF ND NC NS NQ FN FD DN DF DQ QN QD", "", "t>u", "Converts ?."],

  AND: ["AND", "N", "", "ww>w", "Pushes 1 if neither of two words is zero, or else 0."],
  OR: ["OR", "N", "", "ww>w", "Pushes 0 if both of two words are zero, or else 1."],
  NOT: ["NOT", "N", "", "w>w", "Turns zero into 1, and anything else into 0."],
  BITAND: ["BITAND", "N", "", "ww>w", "Bitwise and."],
  BITOR: ["BITOR", "N", "", "ww>w", "Bitwise or."],
  BITXOR: ["BITXOR", "N", "", "ww>w", "Bitwise exclusive or."],
  BIT: ["BIT", "N", "", "w>w", "Turns a number from 0 to 31 into the word with only that bit set."],
  LSL: ["LSL", "N", "", "ww>w", "Shifts left by the top word, modulo 32."],
  LSR: ["LSR", "N", "", "ww>w", "Shifts right by the top word, modulo 32; zeros come in."],
  ASR: ["ASR", "N", "", "ww>w", "Shifts right by the top word, modulo 32; the sign is kept."],
  ROR: ["ROR", "N", "", "ww>w", "Rotates right by the top word, modulo 32."],

  JUMP: ["JUMP", "N", "label", ">", "Jumps."],
  JUMPT: ["JUMPT", "N", "label", "w>", "Pops a word, and jumps unless it is zero."],
  JRANGE: ["JRANGE", "N", "label", "www>", "Pops hi, lo and x, and jumps if lo <= x <= hi."],
  JCASE: ["JCASE", "N", "count", "w>", "Pops an index, and takes that one of the COUNT `CASEL` lines that follow, if any."],
  CASEJUMP: ["CASEJUMP", "N", "count", "w>", "Pops a word, and takes the first of the COUNT `CASEARM` lines that has it, if any."],
  TESTGEQ: ["TESTGEQ", "N", "label", "ww>w", "Pops a word, and jumps if the one below, which stays, is at least as large."],

  CALL: ["CALL?", RESULTS, "count", "w>t", "Pops a procedure and calls it with COUNT words of arguments. Result: ?."],
  RETURN: ["RETURN?", RESULTS, "", "t>", "Returns. The caller takes as many words from the top as its call asks for."],
  JPROC: ["JPROC", "-", "", "w>", "Pops a procedure and calls it, leaving the arguments for a `SLIDE`."],
  SLIDE: ["SLIDE?", RESULTS, "count", ">t", "Discards COUNT words of arguments after a `JPROC`. Result: ?."],
  RESULT: ["RESULT?", "W F D Q", "", "t>", "Pops the ? that a later `RETURN` gives as the result."],
  LINK: ["LINK", "N", "", "w>", "Pops a static link into the register sl."],
  SAVELINK: ["SAVELINK", "N", "", ">", "Stores the register sl at bp - 4."],
  PACK: ["PACK", "N", "", "ww>w", "Pops a procedure and a static link, and pushes one word that holds both."],
  UNPACK: ["UNPACK", "N", "", "w>ww", "Pops a packed word, and pushes its static link and then its procedure."],

  BOUND: ["BOUND", "N", "line", "ww>w", "Pops a bound, and fails unless the index below it is from 0 to bound - 1."],
  NCHECK: ["NCHECK", "N", "line", "w>w", "Fails if the top word is the null pointer."],
  GCHECK: ["GCHECK", "N", "line", "w>", "Pops a static link, and fails unless it is null."],
  ZCHECK: ["?ZCHECK", NUMBERS, "line", "t>t", "Fails if the top ? is zero."],
  ERROR: ["ERROR", "N", "value line", ">", "Fails with the given code, such as E_CASE."],
  EASSERT: ["EASSERT", "N", "line", "w>", "Pops a code, and fails with it as a false assertion."],

  TYPETEST: ["TYPETEST", "N", "count", "ww>w", "Pops two descriptors, and tests whether the top one is the other's ancestor at level COUNT."],
  FIXCOPY: ["FIXCOPY", "N", "", "www>", "Pops a size, a source and a destination, and copies that many bytes."],
  FLEXCOPY: ["FLEXCOPY", "N", "", "ww>", "Pops a size and the address of an array parameter, copies the array to the stack, and points the parameter at the copy."],
  END: ["END", "N", "", ">", "Ends a procedure. Running into it is a fault."],
} as const satisfies Record<string, readonly [string, string, string, string, string]>;

export type Action = keyof typeof BASIC;

type CompoundRow = readonly [spelling: string, types: string, operand: string, expansion: string, summary: string];

/** In an expansion, `$` is the operand and `#` the size of the type. Each row uses only those before it. */
// biome-ignore format: a table
const COMPOUND: readonly CompoundRow[] = [
  ["GLOBAL", "N", "value", "CONST $", "Pushes the address of a symbol."],
  ["PUSH", "N", "number", "CONST $", "Pushes a small integer."],
  ["PLUSA", "N", "", "PLUS", "Adds an offset to an address."],
  ["OFFSET", "N", "", "PLUS", "Adds an offset to an address."],
  ["ADJUST", "N", "number", "CONST $ / PLUS", "Adds a constant to the top word."],
  ["INDEX?", STORED, "", "CONST # / TIMES / PLUS", "Finds an element of an array of ?s."],
  ["LDL?", STORED, "number", "LOCAL $ / LOAD?", "Loads a local ?."],
  ["STL?", STORED, "number", "LOCAL $ / STORE?", "Stores a local ?."],
  ["LDG?", STORED, "value", "GLOBAL $ / LOAD?", "Loads a global ?."],
  ["STG?", STORED, "value", "GLOBAL $ / STORE?", "Stores a global ?."],
  ["LDN?", STORED, "number", "ADJUST $ / LOAD?", "Loads a ? at an offset."],
  ["STN?", STORED, "number", "ADJUST $ / STORE?", "Stores a ? at an offset."],
  ["LDI?", STORED, "", "INDEX? / LOAD?", "Loads from an array of ?s."],
  ["STI?", STORED, "", "INDEX? / STORE?", "Stores in an array of ?s."],
  ["LDEW", "N", "number", "LDLW -4 / LDNW $", "Loads a word from the enclosing frame."],
  ["STEW", "N", "number", "LDLW -4 / STNW $", "Stores a word in the enclosing frame."],
  ["INC", "N", "", "CONST 1 / PLUS", "Adds one."],
  ["DEC", "N", "", "CONST 1 / MINUS", "Subtracts one."],
  ["QINC", "N", "", "CONST 1 / CONVNQ / QPLUS", "Adds one to a long."],
  ["QDEC", "N", "", "CONST 1 / CONVNQ / QMINUS", "Subtracts one from a long."],
  ["INCL", "N", "number", "LDLW $ / INC / STLW $", "Adds one to a local word."],
  ["DECL", "N", "number", "LDLW $ / DEC / STLW $", "Subtracts one from a local word."],
  ["BITNOT", "N", "", "CONST -1 / BITXOR", "Inverts every bit."],
  ["BITSUB", "N", "", "BITNOT / BITAND", "Clears the bits that the top word has."],
  ["ALIGN?", "C S", "", "POP 0", "Does nothing on a little-endian machine."],
  ["JUMPF", "N", "label", "NOT / JUMPT $", "Pops a word, and jumps if it is zero."],
  ["PCALL?", "- W", "count", "CALL? $+1", "Calls with a static link above COUNT words of arguments. Result: ?."],
  ["STATLINK", "N", "", "LINK", "Pops a static link into the register sl."],
];

function conditionalJumps(): CompoundRow[] {
  const signs = { EQ: "=", NEQ: "<>", LT: "<", GT: ">", LEQ: "<=", GEQ: ">=" };
  return Object.entries(signs).flatMap(([test, sign]): CompoundRow[] => [
    [`?J${test}`, NUMBERS, "label", `?${test} / JUMPT $`, `Pops ?s b and then a, and jumps if a ${sign} b.`],
    [`J${test}Z`, "N", "label", `CONST 0 / J${test} $`, `Pops a, and jumps if a ${sign} 0.`],
    ...(/[LG]/.test(test)
      ? [
          [
            `?JN${test}`,
            "F D",
            "label",
            `?${test} / JUMPF $`,
            `Pops ?s b and then a, and jumps unless a ${sign} b.`,
          ] as const,
        ]
      : []),
  ]);
}

/** A basic instruction, as a part of what one line does. */
export interface Part {
  readonly action: Action;
  readonly type: string;
  readonly pops: number;
  readonly pushes: number;
  /** Its first operand, given the line's. */
  operand(written: number): number;
}

export interface Operation {
  readonly name: string;
  readonly operands: readonly OperandKind[];
  readonly parts: readonly Part[];
  readonly summary: string;
}

const CONSTANTS: Readonly<Record<string, OperandKind>> = { N: "value", Q: "long", F: "float", D: "double" };

function define(row: CompoundRow, type: string, parts: readonly Part[]): Operation {
  const [spelling, , operands, , summary] = row;
  return {
    name: spell(spelling, type),
    operands: operands === "constant" ? [CONSTANTS[type]] : ((operands.match(/\w+/g) ?? []) as OperandKind[]),
    parts,
    summary: summary.replace("?", Array.from(type, (letter) => TYPES[letter][1]).join(" to ")),
  };
}

function spell(pattern: string, type: string): string {
  return pattern.replaceAll("?", type === "N" || type === "-" ? "" : type);
}

function basicPart(action: Action, type: string, effect: string): Part {
  const words = (letter: string): number => (letter === "w" ? 1 : wordsIn(type[letter === "t" ? 0 : 1]));
  const [pops, pushes] = effect.split(">").map((side) => [...side].reduce((sum, letter) => sum + words(letter), 0));
  return { action, type, pops, pushes, operand: (written) => written };
}

function expand(expansion: string, known: ReadonlyMap<string, Operation>): Part[] {
  return expansion.split(" / ").flatMap((text) => {
    const [name, operand = "0"] = text.split(" ");
    const constant = Number(operand.replace("$", ""));
    const passed = (written: number): number => (operand.startsWith("$") ? written + constant : constant);
    const { parts } = known.get(name) as Operation;
    return parts.map((part) => ({ ...part, operand: (written: number) => part.operand(passed(written)) }));
  });
}

let table: Map<string, Operation> | undefined;

/** Every instruction, by name. */
export function operations(): ReadonlyMap<string, Operation> {
  if (table) return table;
  table = new Map();
  for (const [action, row] of Object.entries(BASIC)) {
    for (const type of row[1].split(" ")) {
      const operation = define(row, type, [basicPart(action as Action, type, row[3])]);
      table.set(operation.name, operation);
    }
  }
  for (const row of [...COMPOUND, ...conditionalJumps()]) {
    for (const type of row[1].split(" ")) {
      const expansion = spell(row[3], type).replace("#", String(bytesIn(type)));
      const operation = define(row, type, expand(expansion, table));
      const meaning = expansion.replaceAll("$", row[2].toUpperCase());
      table.set(operation.name, { ...operation, summary: `${operation.summary} The same as \`${meaning}\`.` });
    }
  }
  return table;
}

export function operationNamed(name: "RETURN" | "ALIGNC"): Operation {
  return operations().get(name) as Operation;
}

export function syntaxOf({ name, operands }: Operation): string {
  return [name, ...operands.map((kind) => kind.toUpperCase())].join(" ");
}

/** Each directive's operands, of which those in brackets may be left out, and what it does. */
export const DIRECTIVES = {
  MODULE: ["NAME STAMP LINES", "Opens a module's header."],
  IMPORT: ["NAME STAMP", "In the header: needs an earlier module that has this stamp."],
  PRIM: ["HOST", "In the header: announces a built-in. It has no effect."],
  ENDHDR: ["", "Ends the header."],
  PROC: ["NAME BYTES STACK MAP", "Begins a procedure with BYTES of locals. The last two operands are ignored."],
  FUNC: ["NAME BYTES", "Begins a procedure with BYTES of locals."],
  PRIMDEF: ["NAME HOST TYPES [MAP]", "Defines a procedure as the built-in HOST."],
  LABEL: ["LABEL", "Names the next instruction, within this procedure."],
  CASEL: ["LABEL", "One target of the `JCASE` before it."],
  CASEARM: ["VALUE LABEL", "One arm of the `CASEJUMP` before it."],
  LINE: ["LINE", "Notes a line of the compiler's source. It has no effect."],
  STKMAP: ["MAP", "A map for a garbage collector. It has no effect."],
  GLOVAR: ["NAME BYTES", "A global variable, which starts as zeros."],
  DEFINE: ["NAME", "Names the data that follows."],
  STRING: ["HEX", "Bytes of data, as pairs of hexadecimal digits."],
  WORD: ["VALUE", "Four bytes of data: a number, or the address of a symbol."],
  LONG: ["LONG", "Eight bytes of data: a long integer."],
  FLOAT: ["FLOAT", "Four bytes of data: a float."],
  DOUBLE: ["DOUBLE", "Eight bytes of data: a double."],
} as const;

export type Directive = keyof typeof DIRECTIVES;

/** In the order of their numbers, from 1. */
// biome-ignore format: a list of names
export const ERROR_NAMES = [
  "E_CAST", "E_ASSIGN", "E_CASE", "E_WITH", "E_ASSERT", "E_RETURN",
  "E_BOUND", "E_NULL", "E_DIV", "E_FDIV", "E_STACK", "E_GLOB",
] as const;

export type ErrorName = (typeof ERROR_NAMES)[number];

/** Symbols that stand for numbers: the error codes, and the tokens of the original collector's maps. */
export const PREDEFINED: ReadonlyMap<string, number> = new Map([
  ...ERROR_NAMES.map((name, at) => [name, at + 1] as const),
  ...Object.entries({ GC_BASE: 2, GC_REPEAT: 6, GC_END: 10, GC_MAP: 14, GC_FLEX: 18, GC_BLOCK: 22, GC_POINTER: 30 }),
]);
