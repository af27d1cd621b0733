import { hex } from "../../source/characters";
import { lineOf, type Span, textOf } from "../../source/source-file";
import type { Image, Instruction } from "./image";
import { itemsOf, wordsOf } from "./parse";

const OPENS_SECTION = /^(MODULE|PROC|FUNC|PRIMDEF|DEFINE)$/;
const IN_BODY_UNINDENTED = /^(LABEL|END)$/;

/** One file that holds all the modules, and assembles to the same image. A comment gives each symbol's address. */
export function disassemble({ sources, symbols }: Image): string {
  const addresses = new Map(symbols.map(({ name, address }) => [name, address]));
  const lines: string[] = [];
  let isInBody = false;
  for (const source of sources) {
    for (const item of itemsOf(source)) {
      const words = item.map(textOf);
      const [first, name] = words;
      if (lines.length > 0 && (OPENS_SECTION.test(first) || first === "GLOVAR")) {
        lines.push("");
        if (first !== "MODULE") lines.push(`! ${hex(addresses.get(name) ?? 0, 8)}`);
      }
      lines.push(`${isInBody && !IN_BODY_UNINDENTED.test(first) ? "  " : ""}${words.join(" ")}`);
      isInBody = first === "PROC" || first === "FUNC" || (isInBody && first !== "END");
    }
  }
  return `${lines.join("\n")}\n`;
}

export function describeInstruction({ span, procedure }: Instruction): string {
  return span ? wordsOf(span.file, span.start, span.end).map(textOf).join(" ") : `PRIMDEF ${procedure.name}`;
}

/** What the compiler left above an instruction, since the procedure before: the nearest comment and `LINE`. */
export function remarksAbove(span: Span): string[] {
  let comment: string | undefined;
  let sourceLine: string | undefined;
  for (let line = lineOf(span) - 1; line > 0 && !(comment && sourceLine); line--) {
    const text = textOf(span.file.lineSpan(line)).trim();
    if (text === "END") break;
    if (/^!+\s*[^\s!]/.test(text)) comment ??= `nearest comment, on line ${line}: ${text.slice(0, 200)}`;
    if (/^LINE\s/.test(text)) sourceLine ??= `compiled from line ${text.slice(4).trim()}`;
  }
  return [comment, sourceLine].filter((remark) => remark !== undefined);
}
