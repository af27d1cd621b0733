import type { AssemblyContext } from "../../model/language";
import { printable, quote } from "../../source/characters";
import { Includes } from "../../source/includes";
import { normalisePath, pathBeside } from "../../source/paths";
import { SourceFile, type Span } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { definedTwice, Label } from "./labels";
import { Expander, labelsIn, type Macro, Macros, MOST_NESTED, type Scope, scopeOfCall, weightOf } from "./macros";
import { fail, type MacroCall, Mistake, type Origin, type Reporter } from "./mistakes";
import type { NameLog } from "./names";
import { LineReader } from "./operands";
import { checkName, unknownStatement } from "./parse";
import standardLibrary from "./std.kasm?raw";
import { type LineSource, labelsLength, linesOf, placedAt, spanOf, type Token } from "./tokens";

/** Takes what is left when includes, constants and macros have been dealt with. Its methods may throw a `Mistake`. */
export interface StatementSink {
  label(name: Token): void;
  labelDefinition(name: string): Span | undefined;
  /** False if it does not know the first word. */
  statement(head: Token, rest: LineReader, origin: Origin): boolean;
}

/** The working folder, and then that of the including file. */
export function includePaths(from: SourceFile, written: string): string[] {
  return [normalisePath(written), pathBeside(from.name, written)];
}

/** Lines that are being read: those of a file, a macro or a `.dbg` text. */
interface Input {
  readonly next: LineSource;
  readonly scope: Scope | undefined;
  readonly call: MacroCall | undefined;
  /** Whether these lines are more than the files themselves hold, and so count against the limit. */
  readonly isExtra: boolean;
  readonly depth: number;
}

function sourceOf(lines: readonly (readonly Token[])[]): LineSource {
  let at = 0;
  return () => lines[at++];
}

const spelling = (lines: readonly (readonly Token[])[]): string =>
  lines.map((line) => line.map(({ text }) => text).join(" ")).join("\n");

export class Preprocessor {
  /** False after a failed include, when a missing name is no news. */
  isComplete = true;
  private readonly macros = new Macros();
  private readonly expander: Expander;
  private readonly includes: Includes;

  constructor(
    private readonly root: SourceFile,
    private readonly context: AssemblyContext,
    private readonly reporter: Reporter,
    private readonly names: NameLog | undefined,
    private readonly sink: StatementSink,
  ) {
    this.expander = new Expander(reporter);
    this.includes = new Includes([root], context.readFile, context.diagnostics);
  }

  run(): void {
    this.read({ next: this.linesOfFile(this.root), scope: undefined, call: undefined, isExtra: false, depth: 0 });
  }

  /** Where a constant or a macro is defined. */
  definitionOf(name: string): Span | undefined {
    return (this.expander.constants.get(name) ?? this.macros.get(name))?.name;
  }

  private linesOfFile(file: SourceFile): LineSource {
    return this.names?.watch(linesOf(file)) ?? linesOf(file);
  }

  private read(input: Input): void {
    const { next, scope, call, isExtra } = input;
    for (let line = next(); line; line = next()) {
      if (isExtra) this.expander.spend(weightOf(line) + 1, line[0], call);
      try {
        this.line(this.expander.expand(line, scope, call), line, input);
      } catch (error) {
        this.reporter.caught(error, call);
      }
    }
  }

  // line = {NAME ":"} [directive | call | instruction]
  private line(tokens: readonly Token[], typed: readonly Token[], input: Input): void {
    const first = labelsLength(tokens);
    for (let at = 0; at < first; at += 2) this.label(tokens[at], input.call);
    if (first === tokens.length) return;
    const head = tokens[first];
    const origin = { span: spanOf(head, typed[typed.length - 1]), call: input.call };
    const rest = new LineReader(tokens, first + 1, this.context.quirks);
    const macro = this.macros.get(head.text);
    if (macro) this.call(macro, scopeOfCall(macro, tokens, first), origin.span, input);
    else if (head.text.toLowerCase() === ".define") this.define(rest.name("a name"), tokens.slice(first + 2));
    else if (head.kind === "directive" && this.directive(head, rest, input)) return;
    else if (!this.sink.statement(head, rest, origin)) this.unknown(head, tokens[first + 1], typed);
  }

  private label(name: Token, call: MacroCall | undefined): void {
    try {
      this.sink.label(name);
      const macro = name.label ? undefined : this.macros.get(name.text);
      if (macro) throw definedTwice(name, macro.name);
    } catch (error) {
      this.reporter.caught(error, call);
    }
  }

  private unknown(head: Token, next: Token | undefined, typed: readonly Token[]): void {
    for (const name of labelsIn(typed)) {
      const constant = name.start === head.start && this.expander.constants.get(name.text);
      if (constant) throw definedTwice(name, constant.name);
    }
    if (head.kind !== "name" || next?.text !== "(") unknownStatement(head, this.macros.keys());
    if (!this.isComplete) return;
    const isStandard = standardLibrary.includes(`.macro ${head.text}(`);
    const hint = isStandard ? 'it needs `.include "std.kasm"` first' : didYouMean(head.text, this.macros.keys());
    fail(head, `there is no macro ${quote(head.text)}`, hint ?? "a macro must be defined before its first call");
  }

  private directive(head: Token, rest: LineReader, input: Input): boolean {
    switch (head.text.toLowerCase()) {
      case ".include":
        this.include(rest.lastString(), input);
        return true;
      case ".macro":
        this.defineMacro(head, rest, input);
        return true;
      case ".end":
        return fail(head, "this `.end` has no `.macro` before it");
      case ".message":
        this.context.print(printable(`MESSAGE: ${rest.lastString().text}\n`));
        return true;
      case ".error": {
        const { text } = rest.lastString();
        this.context.print(printable(`ERROR: ${text}\n`));
        return this.reporter.fatal(new Mistake(head, text || "`.error` was reached"), input.call);
      }
      case ".dbg":
        this.insert(rest.lastString(), input);
        return true;
      case ".dbgbp":
        rest.finish();
        return true;
      default:
        return false;
    }
  }

  private include({ token, text }: { token: Token; text: string }, input: Input): void {
    const typed = token.typed ?? token;
    const builtIn = text === "std.kasm" ? standardLibrary : undefined;
    const included = this.includes.open(token, text, includePaths(typed.file, text), builtIn);
    this.isComplete &&= included !== undefined;
    if (!included) return;
    const { file, repeated } = included;
    this.context.names?.include(typed, file);
    // Comments and blank lines make no tokens, but they take time to skip.
    if (repeated) this.expander.spend(file.text.length >> 5, token, input.call);
    this.read({
      ...input,
      next: repeated ? linesOf(file) : this.linesOfFile(file),
      scope: undefined,
      isExtra: repeated,
      depth: input.depth + 1,
    });
  }

  /** All tokens of a `.dbg` text stand where its string does. */
  private insert({ token, text }: { token: Token; text: string }, input: Input): void {
    const next = linesOf(new SourceFile(token.file.name, text));
    const lines: Token[][] = [];
    for (let line = next(); line; line = next())
      lines.push(line.map((it) => ({ ...placedAt(token, it, 0), typed: undefined })));
    this.expander.spend(text.length >> 2, token, input.call);
    for (const { text: name } of lines.flatMap(labelsIn))
      input.scope?.labels.set(name, input.scope.labels.get(name) ?? new Label(true));
    this.read({ ...input, next: sourceOf(lines), isExtra: true, depth: this.deeper(input, token) });
  }

  private call(macro: Macro, scope: Scope, span: Span, input: Input): void {
    this.expander.checkRoom(this.macros.leastSize(macro), span, input.call);
    const call = { name: macro.name.text, span, outer: input.call };
    this.read({ next: sourceOf(macro.body), scope, call, isExtra: true, depth: this.deeper(input, span) });
  }

  private deeper({ depth, call }: Input, place: Span): number {
    if (depth < MOST_NESTED) return depth + 1;
    const hint = "a macro that calls itself, directly or through others, never ends";
    return this.reporter.fatal(
      new Mistake(place, `macros are nested past the limit of ${MOST_NESTED}`, { hint }),
      call,
    );
  }

  /** A definition may be repeated word for word, so that a library can be included twice. */
  private define(name: Token, body: readonly Token[]): void {
    const earlier = this.expander.constants.get(name.text);
    if (earlier && spelling([earlier.body]) === spelling([body])) return;
    this.claim(name, "a constant");
    this.expander.constants.set(name.text, { name, body });
    this.names?.define(name, "constant", spelling([body]));
  }

  // macro = ".macro" NAME "(" [NAME {"," NAME}] ")" lines ".end"
  private defineMacro(head: Token, rest: LineReader, input: Input): void {
    const body = this.readBody(head, input);
    const name = rest.name("the macro's name");
    const parameters = readParameters(rest);
    const positions = new Map(parameters.map(({ text }, at) => [text, at]));
    const labels = body.flatMap(labelsIn).filter(({ text }) => !positions.has(text));
    const macro = { name, parameters: positions, body, labels: new Set(labels.map(({ text }) => text)) };
    const whole = (it: Macro): string => `${[...it.parameters.keys()]}\n${spelling(it.body)}`;
    const earlier = this.macros.get(name.text);
    if (earlier && whole(earlier) === whole(macro)) return;
    this.claim(name, "a macro");
    this.macros.set(name.text, macro);
    this.names?.defineMacro(macro, parameters, labels);
  }

  private readBody(head: Token, { next, call }: Input): (readonly Token[])[] {
    const body: (readonly Token[])[] = [];
    for (let line = next(); line; line = next()) {
      const at = line.findIndex(({ text }) => /^\.(?:end|macro)$/i.test(text));
      if (at < 0) body.push(line);
      else if (line[at].text.toLowerCase() === ".macro") {
        const advice = { hint: "is `.end` missing?", notes: [{ span: head, message: "the other starts here" }] };
        this.reporter.fatal(new Mistake(line[at], "a macro cannot be defined inside another", advice), call);
      } else {
        if (at + 1 < line.length)
          this.reporter.error(new Mistake(line[at + 1], "nothing may follow `.end` on its line"), call);
        return at === 0 ? body : [...body, line.slice(0, at)];
      }
    }
    return this.reporter.fatal(new Mistake(head, "this macro has no `.end`"), call);
  }

  /** Labels, constants and macros share one set of names. */
  private claim(name: Token, role: string): void {
    checkName(name, role);
    const earlier = this.definitionOf(name.text) ?? this.sink.labelDefinition(name.text);
    if (earlier) throw definedTwice(name, earlier);
  }
}

function readParameters(rest: LineReader): Token[] {
  const parameters = new Map<string, Token>();
  rest.expect("(");
  while (!rest.skip(")")) {
    if (parameters.size > 0 && !rest.skip(",")) rest.expect(")");
    const name = rest.name("the name of a parameter");
    const earlier = parameters.get(name.text);
    if (earlier) throw definedTwice(name, earlier);
    parameters.set(name.text, name);
  }
  rest.finish();
  return [...parameters.values()];
}
