import { plural, quote } from "../../source/characters";
import { entryOf } from "../../source/maps";
import type { Span } from "../../source/source-file";
import { Label } from "./labels";
import { fail, type MacroCall, Mistake, type Reporter } from "./mistakes";
import { unexpected } from "./operands";
import { labelsLength, placedAt, spanOf, type Token } from "./tokens";

/** Of macro calls, of `.dbg` texts, and of constants that name constants. */
export const MOST_NESTED = 200;
/** The tokens that macros, constants and repeated includes may add to one program. */
const MOST_EXPANDED = 2_000_000;
/** The tokens that arguments and constants may add to one line. */
const MOST_IN_LINE = 100_000;
/** A long token counts once more for each so many characters. */
const TOKEN_CHARACTERS = 32;

/** What these tokens count as, against the limits. */
export function weightOf(tokens: readonly Token[]): number {
  let weight = tokens.length;
  for (const { text } of tokens) weight += Math.floor(text.length / TOKEN_CHARACTERS);
  return weight;
}

export interface Constant {
  readonly name: Token;
  readonly body: readonly Token[];
}

export interface Macro {
  readonly name: Token;
  /** Each with its position. */
  readonly parameters: ReadonlyMap<string, number>;
  readonly body: readonly (readonly Token[])[];
  readonly labels: ReadonlySet<string>;
}

/** What names mean in one expansion of a macro. */
export interface Scope {
  readonly macro: Macro;
  readonly values: readonly (readonly Token[])[];
  readonly labels: Map<string, Label>;
}

export function labelsIn(line: readonly Token[]): Token[] {
  return line.slice(0, labelsLength(line)).filter((token) => token.kind === "name");
}

export function signatureOf({ name, parameters }: Macro): string {
  return `${name.text}(${[...parameters.keys()].join(", ")})`;
}

/** The macros of a program, by name. */
export class Macros extends Map<string, Macro> {
  private readonly leastSizes = new Map<Macro, number>();

  /** The fewest tokens that a call comes to, so that a hopeless one is refused before any work is done. */
  leastSize(macro: Macro, depth = 0): number {
    let size = this.leastSizes.get(macro);
    if (size !== undefined || depth > MOST_NESTED) return size ?? 0;
    size = 0;
    this.leastSizes.set(macro, size);
    for (const line of macro.body) {
      const head = line[labelsLength(line)]?.text;
      const callee = macro.parameters.has(head) ? undefined : this.get(head);
      size += weightOf(line) + (callee ? this.leastSize(callee, depth + 1) : 0);
    }
    this.leastSizes.set(macro, size);
    return size;
  }
}

// call = NAME "(" [text {"," text}] ")"
export function scopeOfCall(macro: Macro, tokens: readonly Token[], head: number): Scope {
  const open: Token | undefined = tokens[head + 1];
  if (open?.text !== "(")
    fail(tokens[head], `the macro ${quote(macro.name.text)} needs parentheses`, `write \`${signatureOf(macro)}\``);
  const values: Token[][] = [[]];
  let at = head + 2;
  for (let depth = 0; depth > 0 || tokens[at]?.text !== ")"; at++) {
    const token = tokens[at] ?? fail(open, "this parenthesis is not closed", "a call must end on its own line");
    depth += Number(token.text === "(") - Number(token.text === ")");
    // A comma inside a constant or an argument belongs to it.
    if (token.text === "," && depth === 0 && token.group === open.group) values.push([]);
    else values[values.length - 1].push(token);
  }
  if (at + 1 < tokens.length) unexpected(tokens[at + 1], "the end of the line");
  const count = at === head + 2 ? 0 : values.length;
  const { size } = macro.parameters;
  if (count !== size) {
    const message = `${quote(macro.name.text)} takes ${plural(size, "argument")}, but here it has ${count}`;
    throw new Mistake(spanOf(tokens[head], tokens[at]), message, {
      notes: [{ span: macro.name, message: "it is defined here" }],
    });
  }
  return { macro, values, labels: new Map() };
}

/**
 * Replaces parameters and constants in a line. An argument is expanded once, at its call, and never looked at
 * again, which is why no name of a macro can capture it.
 */
export class Expander {
  readonly constants = new Map<string, Constant>();
  private spent = 0;
  private spentBeforeLine = 0;
  private groups = 0;
  /** The rest is about the line in hand. */
  private output: Token[] = [];
  private scope: Scope | undefined;
  private call: MacroCall | undefined;
  /** After `.define` or `.macro`, names of constants stay as they are. */
  private isDefining = false;

  constructor(private readonly reporter: Reporter) {}

  expand(line: readonly Token[], scope: Scope | undefined, call: MacroCall | undefined): readonly Token[] {
    if (!scope && this.constants.size === 0) return line;
    this.output = [];
    this.scope = scope;
    this.call = call;
    this.isDefining = false;
    this.spentBeforeLine = this.spent;
    for (const token of line) this.add(token, token, 0, 0);
    return this.output;
  }

  /** Counts tokens against the limit. */
  spend(tokens: number, place: Span, call: MacroCall | undefined): void {
    this.checkRoom(tokens, place, call);
    this.spent += tokens;
  }

  checkRoom(tokens: number, place: Span, call: MacroCall | undefined): void {
    if (this.spent + tokens <= MOST_EXPANDED) return;
    const message = `macros, constants and repeated includes expand past the limit of ${MOST_EXPANDED} tokens`;
    this.reporter.fatal(new Mistake(place, message), call);
  }

  private add(token: Token, site: Token, group: number, depth: number): void {
    const { kind, text } = token;
    let { label } = token;
    if (kind === "directive") this.isDefining ||= /^\.(?:define|macro)$/i.test(text);
    if (kind === "name" && !label) {
      const { scope } = this;
      const position = scope?.macro.parameters.get(text);
      if (scope && position !== undefined) {
        this.addArgument(scope.values[position], site);
        return;
      }
      if (scope)
        label = scope.macro.labels.has(text)
          ? entryOf(scope.labels, text, () => new Label(true))
          : scope.labels.get(text);
      const constant = label || this.isDefining ? undefined : this.constants.get(text);
      if (constant) {
        this.addConstant(constant, site, depth + 1);
        return;
      }
    }
    this.output.push(token === site && label === token.label ? token : placedAt(site, token, group, label));
  }

  private spendInLine(tokens: number, site: Token): void {
    this.spend(tokens, site, this.call);
    if (this.spent - this.spentBeforeLine <= MOST_IN_LINE) return;
    this.reporter.fatal(new Mistake(site, `this line expands past the limit of ${MOST_IN_LINE} tokens`), this.call);
  }

  private addArgument(value: readonly Token[], site: Token): void {
    this.spendInLine(weightOf(value), site);
    const group = ++this.groups;
    for (const token of value) this.output.push(placedAt(site, token, group));
  }

  private addConstant({ name, body }: Constant, site: Token, depth: number): void {
    if (depth > MOST_NESTED) {
      const advice = {
        hint: "a constant that names itself never ends",
        notes: [{ span: name, message: "it is defined here" }],
      };
      const message = `${quote(name.text)} is expanded past the limit of ${MOST_NESTED} levels`;
      this.reporter.fatal(new Mistake(site, message, advice), this.call);
    }
    this.spendInLine(weightOf(body), site);
    const group = ++this.groups;
    for (const token of body) this.add(token, site, group, depth);
  }
}
