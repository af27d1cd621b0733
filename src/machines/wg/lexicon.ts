import type { Keyword, Lexicon } from "../../model/language";
import { CONDITIONS, type Condition, type Convention, INSTRUCTIONS, REGISTER_NAMES, type RegisterName } from "./isa";
import { isValidName } from "./names";
import { abiHex, TRAPS } from "./traps";

/** Each as it is written, which starts with the word itself. */
const DIRECTIVES: Record<string, string> = {
  "proc NAME [CONVENTION]": "Opens a procedure. The names defined inside it are its own.",
  end: "Closes a procedure, and returns from it.",
  "const NAME VALUE": "Names a number.",
  "data [NAME] VALUE...": "Words or strings in the scratch pages, which can be written.",
  "space [NAME] COUNT": "That many zero words in the scratch pages.",
  "rom [NAME] VALUE...": "Words or strings in the text segment, which can only be read.",
  "word VALUE": "Puts any word among the instructions.",
  'include "PATH"': "Puts a file here, unless the program has it already.",
};

const CONVENTION_SUMMARIES: Record<Convention, string> = {
  gencall:
    "Arguments and results are on the stack, and [arg] counts them. Registers but [arg] and [jump] are preserved.",
  regcall: "Arguments and results are in [arg], [gp0], [gp1] and [counter]. No register is preserved.",
  syscall: "Arguments and results are in [arg], [gp0], [gp1] and [counter]. Other registers but [jump] are preserved.",
  intcall: "A trap handler. [jump] holds the trap's number, and it must run `handle` before it returns.",
};

const CONDITION_SUMMARIES: Record<Condition, string> = {
  always: "always",
  eq: "if the last comparison found its operands equal",
  ne: "unless the last comparison found its operands equal",
  lt: "if the last comparison found A < B",
  le: "if the last comparison found A <= B",
  gt: "if the last comparison found A > B",
  ge: "if the last comparison found A >= B",
  ltu: "if the last comparison found A < B, unsigned",
  leu: "if the last comparison found A <= B, unsigned",
  gtu: "if the last comparison found A > B, unsigned",
  geu: "if the last comparison found A >= B, unsigned",
  nan: "if the last comparison met a NaN",
  num: "unless the last comparison met a NaN",
  flag: "if [flag] is not zero",
  noflag: "if [flag] is zero",
  never: "never",
};

const REGISTER_SUMMARIES: Partial<Record<RegisterName, string>> = {
  arg: "The first argument or result; in a gencall, their number.",
  counter: "The fourth argument or result, and otherwise free.",
  jump: "The target of `transfer` and `systransfer`. In a handler, the trap's number.",
  err: "The address of the table of trap handlers.",
  flag: "The system's handlers set bit 0 when a double overflows, and bit 1 when one underflows.",
  in: "The device that input comes from; at first 1.",
  out: "The device that output goes to; at first 2.",
  resume: "Where a function handler's `return` goes.",
  saved_arg: "What [arg] takes when a function handler returns.",
  saved_jump: "What [jump] takes when a function handler returns.",
  saved_cond: "The comparison that holds again when a function handler returns.",
  trap: "The trap in progress, or 0. It can only be read.",
  cause: "The address that the trap in progress is about. It can only be read.",
  sp: "The word that the next `push` fills. It can only be read.",
  hp: "The word that the next `hpush` fills. It can only be read.",
  cp: "The word that the next `transfer` fills. It can only be read.",
};

const BUILT_INS: Record<string, string> = {
  as_function: "1<<32. Added to a handler's address, it makes the handler a function that can return.",
  __ABI_handler__: "The default handler: names the trap, and ends the run with its number.",
  __ABI_sysfault__: "The handler of system traps, which passes them to $sys_except.",
  __ABI_invalid__: "Ends the run when a trap has no handler at all.",
  __ABI_fpe_ovfl__: "The handler of 015h: sets bit 0 of [flag].",
  __ABI_fpe_unfl__: "The handler of 016h: sets bit 1 of [flag].",
  "ua_strcpy regcall(length, source, dest, c_o)":
    "Copies words, with the byte offsets in the high and low halves of c_o.",
  "memcmp regcall(length, a, b)": "Compares two ranges of words, byte by byte: -1, 0 or 1.",
  "ua_memcmp regcall(length, a, b, c_o)": "As $memcmp, with the byte offsets in the high and low halves of c_o.",
  "noselfmodify syscall()": "Makes the code and the call stack read-only, and forbids running writable memory.",
  "doselfmodify syscall()": "Lets the code and the call stack be written again.",
  "comstatus syscall(device)": "The device's status: 1 open, 2 has input, 4 accepts output.",
  "sys_except syscall(ex)": "Deals with a system trap: maps or unmaps a stack's pages, or ends the run.",
  "rand syscall(words)": "Pushes that many random words.",
  "shutdown syscall(retc)": "Ends the run with that status.",
  "fopen syscall(fname)": "Opens a file, and gives its device or -1.",
  "fclose syscall(device)": "Closes a file, and gives 0 or -1.",
};

function keywordsOf(kind: Keyword["kind"], summaries: Record<string, string>): Keyword[] {
  return Object.entries(summaries).map(([syntax, summary]) => {
    const [text] = syntax.split(" ");
    return text === syntax ? { text, kind, summary } : { text, kind, syntax, summary };
  });
}

export function lexicon(): Lexicon {
  const instructions = Array.from(
    INSTRUCTIONS.values(),
    ({ name, opcode, syntax, summary, privileged }): Keyword => ({
      text: name,
      kind: "instruction",
      syntax,
      summary: privileged ? `${summary} Only a system call may use it.` : summary,
      encoding: `opcode ${abiHex(opcode)} (8 bits), condition (4), two addressing modes (6 each), two data fields (20 each)`,
    }),
  );
  const conditions = CONDITIONS.map(
    (text): Keyword => ({
      text,
      kind: "keyword",
      syntax: `INSTRUCTION.${text}`,
      summary: `The instruction runs ${CONDITION_SUMMARIES[text]}.`,
    }),
  );
  const registers = REGISTER_NAMES.map(
    (name): Keyword => ({
      text: name,
      kind: "register",
      syntax: `[${name}]`,
      summary: REGISTER_SUMMARIES[name] ?? "A register for free use.",
    }),
  );
  const traps = [...TRAPS].flatMap(([code, [text, cause]]): Keyword[] =>
    text ? [{ text, kind: "builtin", summary: `${abiHex(code)}: ${cause}.` }] : [],
  );
  return {
    comment: /#.*/y,
    string: /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/y,
    number: /\d[\d.]*[eE][+-]\d+|\d[\w.]*/y,
    word: /[A-Za-z_]\w*/y,
    lineComment: "#",
    ignoresKeywordCase: true,
    keywords: [
      ...instructions,
      ...keywordsOf("directive", DIRECTIVES),
      ...keywordsOf("keyword", CONVENTION_SUMMARIES),
      ...conditions,
      ...registers,
      ...keywordsOf("builtin", BUILT_INS),
      ...traps,
    ],
    isValidName,
  };
}
