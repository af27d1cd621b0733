import type { AssemblyContext } from "../../model/language";
import { explainStrangeCharacter, isSpace, plural, quote } from "../../source/characters";
import { Includes } from "../../source/includes";
import { isAbsolutePath, pathBeside } from "../../source/paths";
import { type SourceFile, type Span, textOf } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { COMMANDS_BY_NAME, CONSTANT_TYPES, type Command, type ConstantType, syntaxOf } from "./isa";
import { parseConstant } from "./literals";

/** Directives of ours, with which a disassembly can say what standard Karma cannot. */
const RAW_DIRECTIVES = [".word", ".data", ".stack"] as const;
const DIRECTIVES = ["include", "end", ...RAW_DIRECTIVES] as const;

interface Line {
  /** From the first word to the last. */
  readonly span: Span;
  readonly label: Span | undefined;
}

export type Statement = Line &
  (
    | { readonly kind: "command"; readonly command: Command; readonly operands: readonly Span[] }
    | { readonly kind: "constant"; readonly type: ConstantType; readonly words: readonly number[] }
    | { readonly kind: "end" | (typeof RAW_DIRECTIVES)[number]; readonly operand: Span }
    /** It has been reported. Its label still counts, so that one mistake gives one error. */
    | { readonly kind: "faulty"; readonly meantAs: string | undefined }
  );

/** The statements of a file and all that it includes, in the order of inclusion. */
export function parse(root: SourceFile, context: AssemblyContext): Statement[] {
  const statements: Statement[] = [];
  new FileParser(root, context, new Includes([root], context.readFile, context.diagnostics), statements).run();
  return statements;
}

const COMMA = 0x2c;

class FileParser {
  private label: Span | undefined;
  private firstCode: Span | undefined;

  constructor(
    private readonly file: SourceFile,
    private readonly context: AssemblyContext,
    private readonly includes: Includes,
    private readonly statements: Statement[],
  ) {}

  run(): void {
    const { text } = this.file;
    for (let start = 0; start <= text.length; ) {
      const newline = text.indexOf("\n", start);
      const end = newline < 0 ? text.length : newline;
      const comment = text.slice(start, end).search(/(?<!\\)#/);
      this.line(
        this.trim(start, comment < 0 ? end : start + comment),
        comment < 0 ? undefined : this.file.span(start + comment, end),
      );
      start = end + 1;
    }
    this.dropLabel("at the end of its file");
  }

  // line = [LABEL ":"] [WORD rest]
  private line(code: Span, comment: Span | undefined): void {
    if (code.start === code.end) return;
    const first = this.wordAt(code.start, code.end);
    const colon = /^[^"':]*:/.exec(textOf(first))?.[0].length;
    if (colon === undefined) {
      this.statement(code, comment);
      return;
    }
    this.addLabel(this.file.span(first.start, first.start + colon - 1));
    const rest = this.trim(first.start + colon, code.end);
    if (first.start + colon < first.end)
      this.error(this.file.span(rest.start - 1, rest.start), "white space must follow a label's colon");
    if (rest.start < rest.end) this.statement(rest, comment);
  }

  private addLabel(label: Span): void {
    if (this.label) {
      const notes = [{ span: this.label, message: "the other label is here" }];
      const hint = "a command or constant can have only one label; use the first in place of this one";
      this.context.diagnostics.error(label, "two labels in a row", { hint, notes });
      this.addFaulty(this.label);
    }
    this.label = label;
    this.firstCode ??= label;
  }

  private dropLabel(where: string): void {
    if (!this.label) return;
    this.error(
      this.label,
      `the label ${quote(textOf(this.label))} stands ${where}`,
      "a label must be followed by a command or a constant",
    );
    this.addFaulty(this.label);
  }

  private statement(span: Span, comment: Span | undefined): void {
    const head = this.wordAt(span.start, span.end);
    const name = textOf(head).toLowerCase();
    const rest = this.trim(head.end, span.end);
    const command = COMMANDS_BY_NAME.get(name);
    const type = command ? undefined : CONSTANT_TYPES.find((known) => known === name);
    const directive = command ? undefined : DIRECTIVES.find((known) => known === name);
    if (directive === "include") {
      this.include(span, rest);
      return;
    }
    if (directive === "end" || directive === ".stack") this.dropLabel(`before \`${directive}\``);
    else this.firstCode ??= span;

    const { label } = this;
    let statement: Statement | undefined;
    if (command) {
      const operands = this.operands(span, rest, command.fields.length, syntaxOf(command));
      statement = operands && { kind: "command", span, label, command, operands };
    } else if (type) {
      const words = this.constant(type, span, rest, comment);
      statement = words && { kind: "constant", span, label, type, words };
    } else if (directive) {
      const operands = this.operands(span, rest, 1, `${directive} ${directive === "end" ? "ADDRESS" : "NUMBER"}`);
      statement = operands && { kind: directive, span, label, operand: operands[0] };
    } else {
      this.error(head, `unknown command ${quote(textOf(head))}`, adviceForUnknown(textOf(head), textOf(rest)));
    }
    this.statements.push(statement ?? { kind: "faulty", span, label, meantAs: name });
    this.label = undefined;
  }

  // operands = WORD {[","] WORD}
  private operands(statement: Span, rest: Span, count: number, syntax: string): Span[] | undefined {
    const operands: Span[] = [];
    for (let left = rest; left.start < left.end; ) {
      const word = this.wordAt(left.start, left.end);
      if (word.start === word.end)
        return this.error(this.file.span(word.start, word.start + 1), "a comma can stand only between two operands");
      operands.push(word);
      left = this.trim(word.end, left.end);
      if (this.file.text.charCodeAt(left.start) === COMMA && left.start + 1 < left.end)
        left = this.trim(left.start + 1, left.end);
    }
    if (operands.length === count) return operands;
    const message = `${quote(syntax.split(" ")[0])} takes ${plural(count, "operand")}, but has ${operands.length}`;
    const ignored = operands.length === count - 1 && /MODIFIER$|^(ret|prc|not|halt|push|pop) /.test(syntax);
    const hint = `write it as \`${syntax}\`${ignored ? "; the last is required even when it is 0" : ""}`;
    const isComment = /^(;|\/\/)/.test(operands[count] ? textOf(operands[count]) : "");
    const place = operands.length > count ? this.file.span(operands[count].start, rest.end) : statement;
    return this.error(place, message, isComment ? "a comment starts with `#`" : hint);
  }

  private constant(type: ConstantType, statement: Span, value: Span, comment: Span | undefined): number[] | undefined {
    if (value.start === value.end) return this.error(statement, `\`${type}\` needs a value`);
    const words = parseConstant(type, textOf(value));
    if (Array.isArray(words)) {
      if (/\p{Cs}/u.test(textOf(value))) {
        const hint = "save the file as UTF-8 to make it print the same everywhere";
        this.context.diagnostics.warning(
          value,
          "this text is in an unknown code page, so its bytes are kept as they are",
          { hint },
        );
      }
      return words;
    }
    const mark = textOf(value)[0];
    if (
      comment &&
      `"'`.includes(mark) &&
      textOf(comment).includes(mark) &&
      (value.end - value.start === 1 || !textOf(value).endsWith(mark))
    ) {
      const message = `this \`#\` starts a comment, even inside quotes, so the ${type} is never closed`;
      return this.error(
        this.file.span(comment.start, comment.start + 1),
        message,
        "write `\\#` for the character itself",
      );
    }
    return this.error(value, words.message, words.hint);
  }

  private include(directive: Span, path: Span): void {
    const written = textOf(path);
    if (this.firstCode) {
      const notes = [{ span: this.firstCode, message: "the code starts here" }];
      this.context.diagnostics.error(directive, "an include must come before all labels, commands and constants", {
        notes,
      });
    }
    if (written === "") {
      this.error(directive, "`include` needs the path of a file");
    } else if (/^["'<]/.test(written)) {
      this.error(
        path,
        "the path of an include is written without quotes",
        `write \`include ${written.replace(/^.|["'>]$/g, "")}\``,
      );
    } else if (isAbsolutePath(written)) {
      this.error(
        path,
        "the path of an include must be relative",
        "it starts from the folder of the file that includes it",
      );
    } else {
      const included = this.includes.open(path, written, [pathBeside(this.file.name, written)]);
      if (included) this.context.names?.include(path, included.file);
      if (included && !included.repeated)
        new FileParser(included.file, this.context, this.includes, this.statements).run();
      if (included) return;
    }
    this.statements.push({ kind: "faulty", span: directive, label: undefined, meantAs: "include" });
  }

  private addFaulty(label: Span): void {
    this.statements.push({ kind: "faulty", span: label, label, meantAs: undefined });
    this.label = undefined;
  }

  private wordAt(start: number, limit: number): Span {
    const { text } = this.file;
    let end = start;
    while (end < limit && !isSpace(text.charCodeAt(end)) && text.charCodeAt(end) !== COMMA) end++;
    return this.file.span(start, end);
  }

  private trim(from: number, to: number): Span {
    const { text } = this.file;
    let [start, end] = [from, to];
    while (start < end && isSpace(text.charCodeAt(start))) start++;
    while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
    return this.file.span(start, end);
  }

  private error(span: Span, message: string, hint?: string): undefined {
    this.context.diagnostics.error(span, message, { hint });
    return undefined;
  }
}

function adviceForUnknown(word: string, rest: string): string | undefined {
  if (/^(;|\/\/)/.test(word)) return "a comment starts with `#`";
  const strange = explainStrangeCharacter(word);
  if (strange) return strange;
  if (word.includes(":")) return "a command or a constant can have only one label";
  if (rest === "" || rest.startsWith(":"))
    return `a label needs a colon just after it: ${quote(`${word.toLowerCase()}:`)}`;
  return didYouMean(word, [...COMMANDS_BY_NAME.keys(), ...CONSTANT_TYPES, "include", "end"]);
}
