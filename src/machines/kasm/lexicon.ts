import type { Keyword, Lexicon } from "../../model/language";
import { fieldsOf } from "./format";
import { allForms, type Form, isValidName } from "./forms";
import { serviceList } from "./isa";
import { DIRECTIVES } from "./parse";
import { registerNames, registerNumber, TWIN_NAMES } from "./registers";

/** By a register's name without its digit. */
const PURPOSES: Record<string, string> = {
  $zero: "always 0",
  $at: "kept for pseudo-instructions and far addresses",
  $v: "a function's result. $v0 also holds the code of a service",
  $a: "an argument of a function or a service",
  $t: "a temporary, which a call may change",
  $s: "a saved register, which a function must leave as it found it",
  $k: "another name of $s8 or $s9",
  $gp: "points at the 256 bytes of the global area",
  $sp: "the stack pointer, at the last thing pushed",
  $fp: "the frame pointer, kept by `enter` and `ret`",
  $ra: "the return address, set by every call",
};

function describeMnemonic(forms: readonly Form[]): Keyword {
  const [{ name, instruction }] = forms;
  const summaries = forms.map(({ summary }) => summary);
  if (name === "sys") summaries.push(`The codes are ${serviceList()}.`);
  const fields = instruction && fieldsOf(instruction).slice(1);
  return {
    text: name,
    kind: "instruction",
    syntax: forms.map(({ syntax }) => syntax).join(" | "),
    summary: summaries.join(" "),
    ...(fields && {
      encoding: [`opcode ${instruction.opcode} (6 bits)`, ...fields.map((it) => `${it.name} (${it.width})`)].join(", "),
    }),
  };
}

function describeRegister(text: string): Keyword {
  const number = registerNumber(text, false) ?? 0;
  const name = /^\$\d/.test(text) ? registerNames(false)[number] : text;
  return { text, kind: "register", summary: `Register ${number}, ${name}: ${PURPOSES[name.replace(/\d$/, "")]}.` };
}

export function lexicon(): Lexicon {
  const names = registerNames(false);
  const registers = new Set([...names, ...Object.keys(TWIN_NAMES), ...names.map((_, number) => `$${number}`)]);
  const directives = Object.entries(DIRECTIVES).map(
    ([text, [operands, summary]]): Keyword => ({
      text,
      kind: "directive",
      syntax: `${text} ${operands}`.trimEnd(),
      summary,
    }),
  );
  return {
    comment: /#.*/y,
    string: /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/y,
    number: /[+-]?\d\w*/y,
    word: /[$.A-Za-z_]\w*/y,
    lineComment: "#",
    ignoresKeywordCase: true,
    keywords: [
      ...Array.from(allForms().values(), describeMnemonic),
      ...directives,
      ...Array.from(registers, describeRegister),
    ],
    isValidName,
  };
}
