import type { Keyword, Lexicon } from "../../model/language";
import { COMMANDS, REGISTER_NAMES, type Revision, SYSTEM_CALLS_HINT, syntaxOf } from "./isa";
import { isSpelledAsLabel, reservedWords } from "./labels";

const OTHER_WORDS: readonly Keyword[] = [
  { text: "uint32", kind: "type", syntax: "uint32 NUMBER", summary: "A constant of one word." },
  { text: "uint64", kind: "type", syntax: "uint64 NUMBER", summary: "A constant of two words, the low one first." },
  {
    text: "double",
    kind: "type",
    syntax: "double NUMBER",
    summary: "An IEEE 754 double in two words, the low one first.",
  },
  { text: "char", kind: "type", syntax: "char 'c'", summary: "One character in one word." },
  { text: "string", kind: "type", syntax: 'string "text"', summary: "A word for each character, and then a zero." },
  {
    text: "include",
    kind: "directive",
    syntax: "include PATH",
    summary: "Puts a file before this one, unless the program has it already.",
  },
  { text: "end", kind: "directive", syntax: "end ADDRESS", summary: "Names the first command to run." },
  {
    text: ".word",
    kind: "directive",
    syntax: ".word NUMBER",
    summary: "Puts any word among the commands (not standard Karma).",
  },
  {
    text: ".data",
    kind: "directive",
    syntax: ".data NUMBER",
    summary: "Puts a word with no tag among the constants (not standard Karma).",
  },
  {
    text: ".stack",
    kind: "directive",
    syntax: ".stack NUMBER",
    summary: "Sets the first value of the stack pointer (not standard Karma).",
  },
];

function describeRegister(name: string, revision: Revision): string {
  if (name === "r15") return "The address of the next command. Writing it jumps.";
  if (name === "r14") return "The stack pointer: the cell that the next push fills.";
  return name === "r13" && revision === 2
    ? "The frame pointer, kept by `prc`, calls and `ret`."
    : "A register for free use.";
}

export function lexicon(revision: Revision): Lexicon {
  const reserved = reservedWords(revision);
  const commands = COMMANDS[revision].map((command, opcode): Keyword => {
    const fields = command.fields.map(({ name, width }) => `${name} (${width})`);
    const layout = [`opcode ${opcode} (8 bits)`, ...(command.format === "J" ? ["unused (4)"] : []), ...fields];
    const summary = command.name === "syscall" ? `${command.summary} T${SYSTEM_CALLS_HINT.slice(1)}.` : command.summary;
    return {
      text: command.name,
      kind: "instruction",
      syntax: syntaxOf(command),
      summary,
      encoding: `${command.format}: ${layout.join(", ")}`,
    };
  });
  const registers = REGISTER_NAMES.map(
    (text): Keyword => ({ text, kind: "register", summary: describeRegister(text, revision) }),
  );
  return {
    comment: /#.*/y,
    string: /["'](?:\\.|[^#\n\\])*["']/y,
    number: /[+-]?\.?\d(?:[eEpP][+-]|[\w.])*/y,
    word: /[A-Za-z_.][\w.]*/y,
    lineComment: "#",
    ignoresKeywordCase: true,
    keywords: [...commands, ...OTHER_WORDS, ...registers],
    isValidName: (name) => isSpelledAsLabel(name) && !reserved.has(name),
  };
}
