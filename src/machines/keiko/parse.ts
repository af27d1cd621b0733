import { isSpace, plural, quote } from "../../source/characters";
import type { Diagnostics } from "../../source/diagnostics";
import { type SourceFile, type Span, textOf } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { DIRECTIVES, type Directive, type Operation, operations, syntaxOf } from "./isa";

/** A directive or an instruction. */
export type Item = {
  readonly span: Span;
  /** If their number is wrong that has been reported, and any that are missing are empty. */
  readonly operands: readonly Span[];
} & ({ readonly kind: Directive } | { readonly kind: "instruction"; readonly operation: Operation });

const HEADER_WORDS = ["IMPORT", "PRIM", "ENDHDR"];

/** The words of each item in a file. An item is a line, except that a whole header may stand on one. */
export function* itemsOf(file: SourceFile): Generator<Span[]> {
  const { text } = file;
  for (let start = 0; start < text.length; ) {
    const newline = text.indexOf("\n", start);
    const end = newline < 0 ? text.length : newline;
    const words = wordsOf(file, start, end);
    if (words.length > 4 && textOf(words[0]) === "MODULE") yield* splitHeader(words);
    else if (words.length > 0) yield words;
    start = end + 1;
  }
}

export function wordsOf(file: SourceFile, start: number, end: number): Span[] {
  const { text } = file;
  const words: Span[] = [];
  for (let at = start; at < end; at++) {
    if (isSpace(text.charCodeAt(at))) continue;
    if (words.length === 0 && text[at] === "!") break;
    const first = at;
    while (at < end && !isSpace(text.charCodeAt(at))) at++;
    words.push(file.span(first, at));
  }
  return words;
}

function splitHeader(words: readonly Span[]): Span[][] {
  const items: Span[][] = [[]];
  for (const word of words) {
    if (HEADER_WORDS.includes(textOf(word))) items.push([]);
    items[items.length - 1].push(word);
  }
  return items;
}

// item = WORD {OPERAND}
export function* parse(file: SourceFile, diagnostics: Diagnostics): Generator<Item> {
  const known = operations();
  for (const words of itemsOf(file)) {
    const name = textOf(words[0]);
    const span = file.span(words[0].start, words[words.length - 1].end);
    const operands = words.slice(1);
    const operation = known.get(name);
    if (operation) {
      if (operands.length !== operation.operands.length) fitOperands(span, operands, syntaxOf(operation), diagnostics);
      yield { kind: "instruction", operation, span, operands };
    } else if (Object.hasOwn(DIRECTIVES, name)) {
      fitOperands(span, operands, `${name} ${DIRECTIVES[name as Directive][0]}`.trim(), diagnostics);
      yield { kind: name as Directive, span, operands };
    } else {
      diagnostics.error(words[0], `unknown instruction ${quote(name)}`, { hint: adviceForUnknown(name) });
    }
  }
}

function fitOperands(span: Span, operands: Span[], syntax: string, diagnostics: Diagnostics): void {
  const [name, ...wanted] = syntax.split(" ");
  const fewest = wanted.filter((operand) => !operand.startsWith("[")).length;
  if (operands.length >= fewest && operands.length <= wanted.length) return;
  const extra: Span | undefined = operands[wanted.length];
  const hint =
    extra && textOf(extra).startsWith("!") ? "a comment must have a line to itself" : `write it as \`${syntax}\``;
  const message = `${quote(name)} takes ${plural(fewest, "operand")}, but has ${operands.length}`;
  diagnostics.error(extra ? span.file.span(extra.start, span.end) : span, message, { hint });
  while (operands.length < fewest) operands.push(span.file.span(span.end, span.end));
}

function adviceForUnknown(word: string): string | undefined {
  if (/^(#|;|\/\/)/.test(word)) return "a comment starts with `!`";
  if (word.endsWith(":")) return `a label is written ${quote(`LABEL ${word.slice(0, -1)}`)}`;
  if (word === "JTRUE" || word === "JFALSE") return `did you mean \`JUMP${word[1]}\`?`;
  return didYouMean(word, [...operations().keys(), ...Object.keys(DIRECTIVES)]);
}
