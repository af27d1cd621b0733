import { explainStrangeCharacter, quote } from "../../source/characters";
import { encodeText } from "../../source/decode";
import type { Span } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { fail } from "./mistakes";
import { registerNames, registerNumber } from "./registers";
import { ESCAPES, spanOf, type Token } from "./tokens";

export type Bounds = readonly [least: number, most: number];

const WORD_BOUNDS: Bounds = [-(2 ** 31), 2 ** 32 - 1];

/** A register, a number or an address. Each is the sum of those of its parts that are present. */
export interface Operand {
  /** A `label` may have an offset, and an `indexed` address has a register in parentheses. */
  readonly kind: "register" | "number" | "label" | "indexed";
  readonly place: Span;
  readonly register: number;
  readonly number: number;
  readonly label: Token | undefined;
}

export function within({ number, place }: Operand, [least, most]: Bounds, role: string, hint?: string): number {
  if (number < least || number > most)
    fail(place, `the ${role} ${number} is outside the range ${least} to ${most}`, hint);
  return number;
}

/** Reads the rest of one line, a grammar rule at a time. It throws a `Mistake` at the first thing that is wrong. */
export class LineReader {
  constructor(
    private readonly tokens: readonly Token[],
    private at: number,
    private readonly quirks: boolean,
  ) {}

  get isAtEnd(): boolean {
    return this.at >= this.tokens.length;
  }

  skip(mark: string): boolean {
    if (this.isAtEnd || this.tokens[this.at].text !== mark) return false;
    this.at++;
    return true;
  }

  expect(mark: string): void {
    if (!this.skip(mark)) this.unexpected(quote(mark));
  }

  finish(): void {
    if (!this.isAtEnd) this.unexpected("the end of the line");
  }

  // list = [item {"," item}] END
  list<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    if (this.isAtEnd) return items;
    do items.push(item());
    while (this.skip(","));
    if (!this.isAtEnd) this.unexpected("a comma or the end of the line");
    return items;
  }

  // operand = REGISTER | [number | NAME [number with a sign]] ["(" REGISTER ")"]
  operand(): Operand {
    const first: Token | undefined = this.tokens[this.at];
    if (first?.kind === "register")
      return { kind: "register", place: first, register: this.register(), number: 0, label: undefined };
    const label = first?.kind === "name" ? this.name("a label") : undefined;
    const next = this.tokens[this.at]?.text;
    const hasNumber = label ? next === "+" || next === "-" : next !== "(";
    const number = hasNumber ? this.signedNumber(label ? "a number" : "an operand") : 0;
    const isIndexed = this.skip("(");
    const register = isIndexed ? this.register() : 0;
    if (isIndexed) this.expect(")");
    const last = this.tokens[this.at - 1];
    const place = last === first ? last : spanOf(first, last);
    const operand: Operand = {
      kind: isIndexed ? "indexed" : label ? "label" : "number",
      place,
      register,
      number,
      label,
    };
    within(operand, WORD_BOUNDS, "number", "a word has 32 bits");
    return operand;
  }

  number(role: string, bounds: Bounds): number {
    if (this.isAtEnd) this.unexpected("a number");
    const operand = this.operand();
    if (operand.kind !== "number") {
      fail(
        operand.place,
        `the ${role} must be a number`,
        operand.label && "a `.define` must come before its first use",
      );
    }
    return within(operand, bounds, role);
  }

  name(wanted: string): Token {
    const token = this.take("name", wanted);
    const strange = explainStrangeCharacter(token.text);
    return strange ? fail(token, `${quote(token.text)} is not KASM`, strange) : token;
  }

  /** The text of a string that ends the line. */
  lastString(): { token: Token; text: string } {
    const token = this.take("string", "a string in double quotes");
    const text = unquote(token);
    this.finish();
    return { token, text };
  }

  private register(): number {
    const token = this.take("register", "a register");
    const number = registerNumber(token.text, this.quirks);
    if (number !== undefined) return number;
    const hint = /^\$\d+$/.test(token.text) ? undefined : didYouMean(token.text, registerNames(this.quirks));
    return fail(
      token,
      `there is no register ${quote(token.text)}`,
      hint ?? "registers have names such as $t0, or the numbers $0 to $31",
    );
  }

  // number = {"+" | "-"} (NUMBER | CHARACTER)
  private signedNumber(wanted: string): number {
    let isNegative = false;
    for (;;) {
      if (this.skip("-")) isNegative = !isNegative;
      else if (!this.skip("+")) break;
    }
    const isCharacter = this.tokens[this.at]?.kind === "character";
    const size = isCharacter ? characterValue(this.tokens[this.at++]) : numberValue(this.take("number", wanted));
    return isNegative ? 0 - size : size;
  }

  private take(kind: Token["kind"], wanted: string): Token {
    return this.tokens[this.at]?.kind === kind ? this.tokens[this.at++] : this.unexpected(wanted);
  }

  private unexpected(wanted: string): never {
    if (!this.isAtEnd) return unexpected(this.tokens[this.at], wanted);
    const { file, end } = this.tokens[this.at - 1];
    return fail(file.span(end, end), `expected ${wanted}, but the line ends here`);
  }
}

export function unexpected(token: Token, wanted: string): never {
  const { kind, text } = token;
  let hint = kind === "string" ? undefined : explainStrangeCharacter(text);
  if (text === ";" || text === "/") hint = "a comment starts with `#`";
  else if (kind === "mark" && "+-*<>|&".includes(text))
    hint = "KASM has no expressions, except for `label+4` and `label-4`";
  return fail(token, `expected ${wanted}, but found ${quote(text)}`, hint);
}

function numberValue(token: Token): number {
  const { text } = token;
  if (!/^(?:\d+|0x[\da-f]+|0b[01]+)$/i.test(text)) {
    fail(
      token,
      `${quote(text)} is not a number`,
      explainStrangeCharacter(text) ?? "numbers are written as 26, 0x1a or 0b11010",
    );
  }
  const value = Number(text);
  return Number.isSafeInteger(value) ? value : fail(token, `the number ${quote(text)} does not fit in 32 bits`);
}

function characterValue(token: Token): number {
  const bytes = encodeText(unquote(token));
  if (bytes.length === 1) return bytes[0];
  return fail(
    token,
    `a character is one byte, but ${quote(token.text)} has ${bytes.length}`,
    "a string goes in double quotes, after `.asciiz`",
  );
}

function unquote(token: Token): string {
  const { kind, text } = token;
  let isClosed = false;
  const content = text.slice(1).replace(/\\.|["']$/gsu, (found) => {
    if (found[0] === "\\") {
      const hint = `the escapes are ${Array.from(ESCAPES.keys(), (letter) => `\\${letter}`).join(" ")}`;
      return ESCAPES.get(found.slice(1)) ?? fail(token, `there is no escape ${quote(found)}`, hint);
    }
    isClosed = found === text[0];
    return "";
  });
  const hint = /[\u2018-\u201e]$/.test(text)
    ? explainStrangeCharacter(text.slice(-1))
    : `end it with ${text[0]} on the same line`;
  return isClosed ? content : fail(token, `this ${kind} is not closed`, hint);
}
