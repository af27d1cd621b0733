import { explainStrangeCharacter, quote } from "../../source/characters";
import { type Span, textOf } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { REGISTER_NAMES } from "./isa";
import { fitsInWord, Mistake, parseDouble, parseInteger, parseText, quotedAt } from "./literals";

/** What an operand's text adds up to. */
export interface Sum {
  readonly number: bigint;
  readonly registers: readonly number[];
  readonly stack?: "%P" | "%H" | undefined;
  /** The number is the bits of a double, and takes no part in arithmetic. */
  readonly isDouble?: boolean;
}

export interface Resolver {
  /** @param span The name, without its `$`. */
  symbol(span: Span): bigint;
  /** The address of a string with these bytes. */
  string(bytes: Uint8Array): bigint;
}

const NUMBER = /\d[\d.]*e[+-]\d+|\d[\w.]*|(?:inf|nan)\b/iy;
const NAME = /[\w.\u0080-\uffff]*/y;
const REGISTER = /\[[^\]]*\]?/y;
const REGISTER_NUMBERS = new Map<string, number>(REGISTER_NAMES.map((name, number) => [name, number]));
const NO_REGISTERS: readonly number[] = [];

/** Works out an operand that has lost its `*`. Throws a `Mistake`. */
export function evaluate(span: Span, resolver: Resolver): Sum {
  return new Evaluator(span, resolver).run();
}

function constant(number: bigint): Sum {
  if (!fitsInWord(number)) throw new Mistake("this number does not fit in 64 bits");
  return { number, registers: NO_REGISTERS };
}

export function isConstant({ registers, stack }: Sum): boolean {
  return registers.length === 0 && !stack;
}

function integerIn(sum: Sum, operator: string): bigint {
  if (sum.isDouble) throw new Mistake(`\`${operator}\` in an operand works on integers only`);
  if (isConstant(sum) || operator === "+") return sum.number;
  throw new Mistake(
    `\`${operator}\` cannot be applied to a register or a stack here`,
    "an operand can only add to one",
  );
}

class Evaluator {
  private readonly text: string;
  private at = 0;

  constructor(
    private readonly span: Span,
    private readonly resolver: Resolver,
  ) {
    this.text = textOf(span);
  }

  // operand = shift {"|" shift}
  run(): Sum {
    let sum = this.shift();
    while (this.skip("|")) sum = constant(integerIn(sum, "|") | integerIn(this.shift(), "|"));
    if (this.at === this.text.length) return sum;
    const rest = this.text.slice(this.at);
    throw new Mistake(
      `${quote(rest)} cannot follow here`,
      explainStrangeCharacter(rest) ?? "operands are separated by spaces",
    );
  }

  // shift = sum {"<<" sum}
  private shift(): Sum {
    let sum = this.sum();
    while (this.skip("<<")) {
      const count = integerIn(this.sum(), "<<");
      if (count < 0n || count > 63n) throw new Mistake(`a shift by ${count} bits; it must be from 0 to 63`);
      sum = constant(integerIn(sum, "<<") << count);
    }
    return sum;
  }

  // sum = product {("+" | "-") product}
  private sum(): Sum {
    let left = this.product();
    for (let sign = this.text[this.at]; sign === "+" || sign === "-"; sign = this.text[this.at]) {
      this.at++;
      const right = this.product();
      const number = integerIn(left, "+") + (sign === "+" ? 1n : -1n) * integerIn(right, sign);
      const registers = [...left.registers, ...right.registers];
      if (registers.length + (left.stack ? 2 : 0) + (right.stack ? 2 : 0) > 2)
        throw new Mistake("an operand can add at most two registers, or one stack, to a number");
      left = { ...constant(number), registers, stack: left.stack ?? right.stack };
    }
    return left;
  }

  // product = signed {"*" signed}
  private product(): Sum {
    let sum = this.signed();
    while (this.skip("*")) sum = constant(integerIn(sum, "*") * integerIn(this.signed(), "*"));
    return sum;
  }

  // signed = ["-"] term
  private signed(): Sum {
    if (!this.skip("-")) return this.term();
    const term = this.term();
    return term.isDouble ? { ...term, number: term.number ^ (1n << 63n) } : constant(-integerIn(term, "-"));
  }

  // term = NUMBER | CHARACTER | ["$"] STRING | "$" NAME | "[" REGISTER "]" | "%P" | "%H"
  private term(): Sum {
    const register = this.take(REGISTER);
    if (register) return { number: 0n, registers: [registerNumber(register)] };
    const number = this.take(NUMBER);
    if (number) return parseNumber(number);
    const hasDollar = this.skip("$");
    const string = this.takeQuoted('"');
    if (string) return constant(this.resolver.string(parseText(string)));
    if (hasDollar) return this.symbol();
    for (const stack of ["%P", "%H"] as const) if (this.skip(stack)) return { ...constant(0n), stack };
    const character = this.takeQuoted("'");
    if (!character) throw this.unexpected();
    const bytes = parseText(character);
    if (bytes.length === 1) return constant(BigInt(bytes[0]));
    throw new Mistake("a character is exactly one byte", "a string is written in double quotes");
  }

  private symbol(): Sum {
    const start = this.span.start + this.at;
    const name = this.take(NAME);
    if (!name) throw new Mistake("a name must follow `$`", explainStrangeCharacter(this.text));
    return constant(this.resolver.symbol(this.span.file.span(start, start + name.length)));
  }

  private unexpected(): Mistake {
    const rest = this.text.slice(this.at);
    if (rest === "")
      return new Mistake("the operand is not complete", "write an operand without spaces, as in `*[sp]-1`");
    if (/^["']/.test(rest)) return new Mistake("this quote is never closed");
    const name = /^[a-z_][\w.]*/i.exec(rest)?.[0];
    let hint = "an operand is a number, a `[register]`, a `$name`, a string, `%P`, `%H`, or `*` and one of those";
    if (name)
      hint = REGISTER_NUMBERS.has(name)
        ? `write the register as \`[${name}]\``
        : `write a name as ${quote(`$${name}`)}`;
    if (name && /^[\da-f]+h$/i.test(name)) hint = `a hexadecimal number starts with a digit: ${quote(`0${name}`)}`;
    if (rest.startsWith("*")) hint = "an operand has only one `*`; load the address into a register first";
    return new Mistake(`${quote(rest)} is not an operand`, explainStrangeCharacter(rest) ?? hint);
  }

  private skip(word: string): boolean {
    const isThere = this.text.startsWith(word, this.at);
    if (isThere) this.at += word.length;
    return isThere;
  }

  private takeQuoted(mark: string): string | undefined {
    const found = quotedAt(this.text, this.at, mark);
    this.at += found?.length ?? 0;
    return found;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }
}

function registerNumber(written: string): number {
  if (!written.endsWith("]"))
    throw new Mistake("this `[` is never closed", "write a register without spaces, as in `[arg]`");
  const name = written.slice(1, -1);
  const number = REGISTER_NUMBERS.get(name.toLowerCase());
  if (number !== undefined) return number;
  const usual = /[+-]/.test(name)
    ? "brackets hold only a register's name; memory is written as in `*[sp]-1`"
    : "the general registers are [gp0] to [gp15], [arg] and [counter]";
  throw new Mistake(`there is no register ${quote(written)}`, didYouMean(name, REGISTER_NAMES) ?? usual);
}

function parseNumber(text: string): Sum {
  const integer = parseInteger(text);
  if (integer !== undefined) return constant(integer);
  const bits = parseDouble(text.toLowerCase());
  if (bits !== undefined) return { ...constant(bits), isDouble: true };
  throw new Mistake(`${quote(text)} is not a number`, "write it like 12, 0FFh, 1.5 or 2e-3");
}
