import { explainStrangeCharacter, listOf, plural, quote } from "../../source/characters";
import type { Span } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { allForms, type Form, formsOf } from "./forms";
import { fail } from "./mistakes";
import { type LineReader, type Operand, unexpected } from "./operands";
import { registerNumber } from "./registers";
import type { Token } from "./tokens";

export const DIRECTIVES = {
  ".text": ["", "Goes on in the text segment, where a file starts."],
  ".data": ["", "Goes on in the data segment."],
  ".word": ["VALUE[:COUNT], ...", "Aligns to 4 bytes, and writes numbers or addresses as words."],
  ".byte": ["VALUE[:COUNT], ...", "Writes the low 8 bits of numbers or addresses."],
  ".ascii": ['"text"', "Writes the bytes of a string."],
  ".asciiz": ['"text"', "Writes the bytes of a string, and a zero."],
  ".align": ["N", "Goes on at the next multiple of 2 to the power N."],
  ".space": ["N", "Writes N zero bytes."],
  ".include": ['"file"', "Assembles a file in place of this line."],
  ".define": ["NAME TEXT", "Makes a name stand for the rest of the line."],
  ".macro": ["NAME(PARAMETER, ...)", "Starts a macro, which lasts to `.end`. Its labels are local to each call."],
  ".end": ["", "Ends a macro."],
  ".message": ['"text"', "Prints the text while assembling."],
  ".error": ['"text"', "Prints the text, and rejects the program."],
  ".dbg": ['"text"', "Assembles the text as source."],
  ".dbgbp": ["", "Does nothing."],
} as const;

/** What to write for words of MIPS assembly that KASM lacks. */
const FROM_MIPS: ReadonlyMap<string, string> = new Map([
  ["move", "write `copy`"],
  ["syscall", "write `sys`"],
  ["mul", "write `mult $d, $s, $t`"],
  ["lbu", "write `lb`, which extends with zeros"],
  ["bnez", "write `bne $f, $zero, label`"],
  ["neg", "write `sub $d, $zero, $s`"],
  ["subi", "write `addi` with a negative number"],
  ["push", "write `pushw`"],
  ["pop", "write `popw`"],
  [".eqv", "write `.define`"],
  [".end_macro", "write `.end`"],
  [".globl", "leave it out, since a program starts at its first instruction"],
]);

/** Says why a line cannot start with this token. */
export function unknownStatement(head: Token, macros: Iterable<string>): never {
  const { kind, text } = head;
  if (kind !== "name" && kind !== "directive") unexpected(head, "an instruction, a directive or a label");
  const known = kind === "name" ? [...allForms().keys(), ...macros] : Object.keys(DIRECTIVES);
  const mips = FROM_MIPS.get(text.toLowerCase());
  const hint = mips ? `KASM is not MIPS: ${mips}` : didYouMean(text, known);
  if (kind === "directive") return fail(head, `there is no directive ${quote(text)}`, hint);
  return fail(head, `there is no instruction ${quote(text)}`, hint ?? "if it is a label, put a colon after it");
}

/** Refuses a name that no label, constant or macro can have. */
export function checkName(name: Token, role: string): void {
  const { text } = name;
  if (formsOf(text))
    fail(name, `${quote(text)} is an instruction, so it cannot be ${role}`, `try ${quote(`${text}_`)}`);
  const strange = explainStrangeCharacter(text);
  if (strange) fail(name, "a name may hold only Latin letters, digits and underscores", strange);
}

function suits({ kind }: Operand, parameter: string): boolean {
  if (parameter === "address") return kind === "label" || kind === "indexed";
  return kind === (parameter === "i" ? "number" : parameter === "label" ? "label" : "register");
}

function firstMisfit({ parameters }: Form, operands: readonly Operand[]): number {
  let at = 0;
  while (at < operands.length && suits(operands[at], parameters[at])) at++;
  return at;
}

// instruction = MNEMONIC [operand {"," operand}]
export function parseInstruction(forms: readonly Form[], line: LineReader, span: Span): [Form, Operand[]] {
  const operands = line.list(() => line.operand());
  for (const form of forms) {
    if (form.parameters.length === operands.length && firstMisfit(form, operands) === operands.length)
      return [form, operands];
  }
  return explainMisfit(forms, operands, span);
}

const WANTED: Record<string, string> = { i: "a number", label: "a label", address: "an address" };
const FOUND = { register: "a register", number: "a number", label: "a name", indexed: "an address with a register" };

function explainMisfit(forms: readonly Form[], operands: readonly Operand[], span: Span): never {
  const { name } = forms[0];
  const usage = `write ${listOf(
    forms.map(({ syntax }) => `\`${syntax}\``),
    "or",
  )}`;
  const candidates = forms.filter(({ parameters }) => parameters.length === operands.length);
  if (candidates.length === 0) {
    const counts = [...new Set(forms.map(({ parameters }) => parameters.length))].sort();
    const wanted = counts.length > 1 ? `${counts.join(" or ")} operands` : plural(counts[0], "operand");
    fail(span, `${quote(name)} takes ${wanted}, but here it has ${operands.length}`, usage);
  }
  const at = Math.max(...candidates.map((form) => firstMisfit(form, operands)));
  const wanted = [...new Set(candidates.map(({ parameters }) => WANTED[parameters[at]] ?? "a register"))];
  const message = `operand ${at + 1} of ${quote(name)} must be ${listOf(wanted, "or")}, not ${FOUND[operands[at].kind]}`;
  return fail(operands[at].place, message, mendFor(name, operands[at], wanted) ?? usage);
}

function mendFor(name: string, { kind, label }: Operand, wanted: readonly string[]): string | undefined {
  if (label && registerNumber(`$${label.text}`, false) !== undefined) return `did you mean \`$${label.text}\`?`;
  if (kind === "label" && wanted.includes("a number")) {
    return "a `.define` must come before its first use; the address of a label is loaded with `la`";
  }
  if (wanted.includes("an address"))
    return "an address is written as `label`, `label+4`, `($t0)`, `4($t0)` or `label($t0)`";
  if (kind !== "number" && (name === "j" || name === "jal")) return `\`${name}r\` goes to an address in a register`;
  return undefined;
}
