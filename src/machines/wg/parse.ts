import type { AssemblyContext } from "../../model/language";
import { explainStrangeCharacter, isSpace, listOf, plural, quote } from "../../source/characters";
import { Includes } from "../../source/includes";
import { isAbsolutePath, pathBeside } from "../../source/paths";
import { endOfQuoted } from "../../source/quoted";
import { type SourceFile, type Span, textOf } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { CONDITIONS, CONVENTIONS, type Condition, type Convention, INSTRUCTIONS, type Instruction } from "./isa";

const DEFINITIONS = ["const", "data", "rom", "space"] as const;
export type DefinitionKind = (typeof DEFINITIONS)[number];
const DIRECTIVES = ["proc", "end", "word", "include", ...DEFINITIONS];

/** What people bring from other assemblers. */
const FOREIGN_NAMES = new Map(Object.entries({ mov: "set", call: "transfer", ret: "return", jmp: "jump", mod: "rem" }));

export interface Definition {
  readonly kind: DefinitionKind;
  readonly name: Span | undefined;
  readonly values: readonly Span[];
}

type Content =
  | {
      readonly kind: "instruction";
      readonly instruction: Instruction;
      readonly condition: Condition;
      readonly operands: readonly Span[];
    }
  | { readonly kind: "proc"; readonly name: Span; readonly convention: Convention | undefined }
  | { readonly kind: "label"; readonly name: Span }
  | { readonly kind: "word"; readonly value: Span }
  | { readonly kind: "end" }
  | Definition;

export type Statement = Content & {
  readonly span: Span;
  /** The procedure that it stands in, or "". */
  readonly scope: string;
};

export interface Parsed {
  readonly statements: readonly Statement[];
  /** False if an include failed, after which a missing name is no news. */
  readonly isComplete: boolean;
}

/** The statements of a file and all that it includes. Faulty lines are reported and left out. */
export function parse(root: SourceFile, context: AssemblyContext): Parsed {
  const parser = new Parser(context, new Includes([root], context.readFile, context.diagnostics));
  parser.file(root);
  return parser;
}

const [NEWLINE, HASH, COMMA, QUOTE, APOSTROPHE] = Array.from("\n#,\"'", (text) => text.charCodeAt(0));

/** Splits a line at spaces and commas, up to its comment. Quotes keep their text together. */
function wordsOf(file: SourceFile, start: number, end: number): Span[] {
  const { text } = file;
  const words: Span[] = [];
  let from = start;
  for (let at = start; at <= end; at++) {
    const code = at === end ? NEWLINE : text.charCodeAt(at);
    if (code === QUOTE || code === APOSTROPHE) {
      at = endOfQuoted(text, at).end - 1;
    } else if (code === NEWLINE || code === HASH || code === COMMA || isSpace(code)) {
      if (from < at) words.push(file.span(from, at));
      if (code === HASH) break;
      from = at + 1;
    }
  }
  return words;
}

/** A name is defined with or without its `$`. */
function nameIn(word: Span, trailing = 0): Span {
  return word.file.span(word.start + Number(word.file.text[word.start] === "$"), word.end - trailing);
}

function across(words: readonly Span[]): Span {
  return words[0].file.span(words[0].start, words[words.length - 1].end);
}

class Parser implements Parsed {
  readonly statements: Statement[] = [];
  isComplete = true;
  private procedure: { readonly span: Span; readonly name: string } | undefined;

  constructor(
    private readonly context: AssemblyContext,
    private readonly includes: Includes,
  ) {}

  file(file: SourceFile): void {
    const { text } = file;
    for (let start = 0; start < text.length; ) {
      const newline = text.indexOf("\n", start);
      const end = newline < 0 ? text.length : newline;
      this.line(wordsOf(file, start, end));
      start = end + 1;
    }
    this.dropProcedure();
  }

  // line = {NAME ":"} [statement]
  private line(words: readonly Span[]): void {
    let labels = 0;
    for (; labels < words.length && textOf(words[labels]).endsWith(":"); labels++) {
      this.add(words[labels], { kind: "label", name: nameIn(words[labels], 1) });
    }
    if (labels === words.length) return;
    const [head, ...rest] = words.slice(labels);
    const span = across([head, ...rest.slice(-1)]);
    const word = textOf(head).toLowerCase();
    const definition = DEFINITIONS.find((kind) => kind === word);
    if (definition) this.definition(definition, span, rest);
    else if (word === "proc") this.openProcedure(span, rest);
    else if (word === "end") this.endProcedure(span, rest);
    else if (word === "include") this.include(span, rest);
    else if (word !== "word") this.instruction(span, head, rest);
    else if (this.hasOperands(span, rest, 1, "word VALUE")) this.add(span, { kind: "word", value: rest[0] });
  }

  // instruction = NAME ["." CONDITION] [OPERAND [OPERAND]]
  private instruction(span: Span, head: Span, operands: readonly Span[]): void {
    const [name, ...suffixes] = textOf(head).toLowerCase().split(".");
    const instruction = INSTRUCTIONS.get(name);
    const suffix = suffixes.length > 0 ? suffixes.join(".") : "always";
    const condition = CONDITIONS.find((known) => known === suffix);
    if (!instruction) {
      this.error(head, `unknown instruction ${quote(textOf(head))}`, hintForUnknown(name, operands.length === 0));
    } else if (!condition) {
      const hint = explainStrangeCharacter(suffix) ?? `the conditions are ${listOf(CONDITIONS.slice(1), "and")}`;
      this.error(head, `there is no condition ${quote(suffix)}`, hint);
    } else if (
      (instruction.implied && operands.length === 0) ||
      this.hasOperands(span, operands, instruction.roles.length, instruction.syntax)
    ) {
      this.add(span, { kind: "instruction", instruction, condition, operands });
    }
  }

  // proc = "proc" NAME [CONVENTION]
  private openProcedure(span: Span, words: readonly Span[]): void {
    this.dropProcedure();
    const conventionOf = (word: Span): Convention | undefined =>
      CONVENTIONS.find((known) => known === textOf(word).toLowerCase());
    const [name, annotation] = words.length === 2 && conventionOf(words[0]) ? words.toReversed() : words;
    const convention = annotation && conventionOf(annotation);
    if (!name || words.length > 2)
      this.error(span, "`proc` takes a name, and perhaps a calling convention", "as in `proc square regcall`");
    else if (annotation && !convention)
      this.error(
        annotation,
        `there is no calling convention ${quote(textOf(annotation))}`,
        `choose ${listOf(CONVENTIONS, "or")}`,
      );
    if (name) this.add(span, { kind: "proc", name: nameIn(name), convention });
    this.procedure = { span, name: name ? textOf(nameIn(name)) : "" };
  }

  private endProcedure(span: Span, words: readonly Span[]): void {
    this.hasOperands(span, words, 0, "end");
    if (this.procedure) this.add(span, { kind: "end" });
    else this.error(span, "this `end` closes no `proc`");
    this.procedure = undefined;
  }

  private dropProcedure(): void {
    if (this.procedure) this.error(this.procedure.span, "this procedure has no `end`");
    this.procedure = undefined;
  }

  // definition = "const" NAME VALUE | "space" [NAME] COUNT | ("data" | "rom") [NAME] VALUE {VALUE}
  private definition(kind: DefinitionKind, span: Span, words: readonly Span[]): void {
    const isNamed = words.length > 0 && (kind === "const" || /^(?!(inf|nan)$)[^\d$"'[*%-]/.test(textOf(words[0])));
    const values = words.slice(Number(isNamed));
    if (kind === "const" || kind === "space" ? values.length !== 1 : values.length === 0) {
      const syntax = `${kind} NAME ${{ const: "VALUE", space: "COUNT", data: "VALUE...", rom: "VALUE..." }[kind]}`;
      this.error(
        span,
        `\`${kind}\` has ${plural(values.length, "value")}`,
        `write it as \`${syntax}\`, with no spaces inside a value`,
      );
    }
    this.add(span, { kind, name: isNamed ? nameIn(words[0]) : undefined, values });
  }

  private include(span: Span, words: readonly Span[]): void {
    const written = words.length === 1 ? /^"(.+)"$/.exec(textOf(words[0]))?.[1] : undefined;
    if (written === undefined || isAbsolutePath(written)) {
      const hint = explainStrangeCharacter(textOf(span)) ?? 'as in `include "lib/print.wg"`';
      this.error(span, "`include` takes a relative path in double quotes", hint);
    } else if (this.procedure) {
      this.error(span, "an include cannot stand inside a procedure");
    } else {
      const included = this.includes.open(words[0], written, [pathBeside(span.file.name, written)]);
      if (included) this.context.names?.include(words[0], included.file);
      if (included && !included.repeated) this.file(included.file);
      if (included) return;
    }
    this.isComplete = false;
  }

  private hasOperands(span: Span, operands: readonly Span[], count: number, syntax: string): boolean {
    if (operands.length === count) return true;
    const extra = operands.slice(count);
    let hint = `write it as \`${syntax}\``;
    if (extra.length > 0 && operands.some((word) => /^[+*|-]$|[+|-]$/.test(textOf(word))))
      hint = "write an operand without spaces, as in `*[sp]-1`";
    if (extra.length > 0 && /^(;|\/\/)/.test(textOf(extra[0]))) hint = "a comment starts with `#`";
    const message = `${quote(syntax.split(" ")[0])} takes ${plural(count, "operand")}, but has ${operands.length}`;
    this.error(
      extra.length > 0 ? across(extra) : span,
      message,
      explainStrangeCharacter(textOf(span).replace(/".*"|\s/g, "")) ?? hint,
    );
    return false;
  }

  private add(span: Span, content: Content): void {
    this.statements.push(Object.assign(content, { span, scope: this.procedure?.name ?? "" }));
  }

  private error(span: Span, message: string, hint?: string): void {
    this.context.diagnostics.error(span, message, { hint });
  }
}

function hintForUnknown(name: string, standsAlone: boolean): string | undefined {
  const ours = FOREIGN_NAMES.get(name);
  if (ours) return `on wg it is \`${ours}\``;
  if (/^(;|\/\/)/.test(name)) return "a comment starts with `#`";
  if (name.includes(":")) return "a space must follow a label's colon";
  return (
    didYouMean(name, [...INSTRUCTIONS.keys(), ...DIRECTIVES]) ?? (standsAlone ? "a label ends in a colon" : undefined)
  );
}
