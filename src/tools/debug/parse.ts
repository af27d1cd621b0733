import { UsageError } from "../../load/usage-error";
import type { DataType } from "../../model/debug-info";
import { explainStrangeCharacter, quote } from "../../source/characters";
import { BASIC_TYPES, pointerTo, type Scalar } from "./values";

export type Expression =
  | { readonly kind: "number"; readonly value: Scalar }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "prefix"; readonly operator: string; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "cast"; readonly type: DataType; readonly operand: Expression }
  | { readonly kind: "index"; readonly operand: Expression; readonly index: Expression }
  | { readonly kind: "field"; readonly operand: Expression; readonly name: string };

/** Loosest first, as in C. */
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"].map((it) => it.split(" "));
const LONGEST_EXPRESSION = 1000;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", 0: "\0" };

const TOKEN = {
  space: /\s*/y,
  binary: /\|\||&&|[=!<>]=|<<|>>|[|^&<>+\-*/%]/y,
  prefix: /[-+!~*@&]/y,
  cast: /\(\s*[suf]\d+[\s*]*\)/y,
  float: /\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]?\d+)(?!\w)/iy,
  integer: /(?:0x[\da-f]+|0b[01]+|\d[\d_]*)(?!\w)/iy,
  hexWithSuffix: /\d[\da-f]*h(?!\w)/iy,
  character: /'(?:\\.|[^\\'])'/uy,
  name: /\$\w+|[a-z_]\w*|\[[a-z_]\w*\]/iy,
  /** Labels may hold characters that are otherwise operators. */
  label: /[\w$.%]+/y,
  field: /[a-z_]\w*/iy,
  member: /\.|->/y,
} as const;

/** @param isLabel Tells a name with a dot in it from a field. */
export function parseExpression(text: string, isLabel: (name: string) => boolean): Expression {
  if (text.length > LONGEST_EXPRESSION) {
    throw new UsageError(`the expression is longer than the limit of ${LONGEST_EXPRESSION} characters`);
  }
  return new Parser(text, isLabel).whole();
}

/** The names that an expression looks up. */
export function namesIn(expression: Expression): string[] {
  if (expression.kind === "number") return [];
  if (expression.kind === "name") return [expression.name];
  if (expression.kind === "binary") return [expression.left, expression.right].flatMap(namesIn);
  return [...namesIn(expression.operand), ...(expression.kind === "index" ? namesIn(expression.index) : [])];
}

class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly isLabel: (name: string) => boolean,
  ) {}

  whole(): Expression {
    const expression = this.binary(0);
    if (this.peek(/\S/y)) this.fail("an operator");
    return expression;
  }

  /** binary = prefix { OPERATOR prefix }, with no operator looser than `loosest` */
  private binary(loosest: number): Expression {
    let left = this.prefix();
    for (;;) {
      const operator = this.peek(TOKEN.binary) ?? "";
      const level = LEVELS.findIndex((operators) => operators.includes(operator));
      if (level < loosest) return left;
      this.at += operator.length;
      left = { kind: "binary", operator, left, right: this.binary(level + 1) };
    }
  }

  /** prefix = ( PREFIX | "(" TYPE { "*" } ")" ) prefix | postfix */
  private prefix(): Expression {
    const operator = this.take(TOKEN.prefix);
    if (operator) return { kind: "prefix", operator: operator === "@" ? "*" : operator, operand: this.prefix() };
    const cast = this.peek(TOKEN.cast) ?? "";
    const base = BASIC_TYPES.get(cast.replace(/\W/g, ""));
    // `(s8)` is a register unless an operand follows.
    if (!base || !/^\s*[\w$'([*@&~!-]/.test(this.text.slice(this.at + cast.length))) return this.postfix();
    this.at += cast.length;
    return { kind: "cast", type: [...cast.matchAll(/\*/g)].reduce(pointerTo, base), operand: this.prefix() };
  }

  /** postfix = primary { "[" binary "]" | ( "." | "->" ) NAME } */
  private postfix(): Expression {
    for (let operand = this.primary(); ; ) {
      if (this.take(/\[/y)) operand = { kind: "index", operand, index: this.closed(/]/y, "`]`") };
      else if (this.take(TOKEN.member))
        operand = { kind: "field", operand, name: this.take(TOKEN.field) ?? this.fail("a field") };
      else return operand;
    }
  }

  /** primary = NUMBER | NAME | "(" binary ")" */
  private primary(): Expression {
    if (this.take(/\(/y)) return this.closed(/\)/y, "`)`");
    const value = this.number();
    if (value !== undefined) return { kind: "number", value };
    const name = this.take(this.isLabel(this.peek(TOKEN.label) ?? "") ? TOKEN.label : TOKEN.name);
    return { kind: "name", name: name ?? this.fail("a number, a name or `(`") };
  }

  private number(): Scalar | undefined {
    const float = this.take(TOKEN.float);
    if (float) return Number(float);
    const integer = this.take(TOKEN.integer);
    if (integer) return BigInt(integer.replaceAll("_", ""));
    const suffixed = this.take(TOKEN.hexWithSuffix);
    if (suffixed) return BigInt(`0x${suffixed.slice(0, -1)}`);
    const character = this.take(TOKEN.character)?.slice(1, -1);
    const meant = character?.replace(/\\(.)/u, (_, letter: string) => ESCAPES[letter] ?? letter);
    return meant === undefined ? undefined : BigInt(meant.codePointAt(0) ?? 0);
  }

  private closed(closer: RegExp, shown: string): Expression {
    const inner = this.binary(0);
    if (!this.take(closer)) this.fail(shown);
    return inner;
  }

  private peek(pattern: RegExp): string | undefined {
    this.at += this.match(TOKEN.space)?.length ?? 0;
    return this.match(pattern);
  }

  private take(pattern: RegExp): string | undefined {
    const found = this.peek(pattern);
    this.at += found?.length ?? 0;
    return found;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  private fail(wanted: string): never {
    const rest = this.text.slice(this.at).trim();
    const hint =
      explainStrangeCharacter(rest) ??
      (/^=[^=]/.test(rest) ? "compare with `==`; change a value with `set`" : undefined);
    throw new UsageError(
      `expected ${wanted}, but ${rest === "" ? "the expression ends" : `found ${quote(rest)}`}`,
      hint,
    );
  }
}
