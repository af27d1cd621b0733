import { quote } from "../../source/characters";
import type { Span } from "../../source/source-file";
import { K_LIMITS } from "../limits";
import type { Reporter } from "../reporter";
import type { Token } from "./lex";
import type { Name } from "./tree";
import { RESERVED_WORDS } from "./words";

/**
 * The parser's place among the tokens. After an error it is **lost**: it matches nothing and reports nothing, so every
 * rule returns what it has so far, until a list of statements or declarations calls `recover`.
 */
export class Cursor {
  isLost = false;
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: Token[],
    readonly reporter: Reporter,
  ) {}

  get position(): number {
    return this.at;
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.max(0, Math.min(this.at + ahead, this.tokens.length - 1))];
  }

  /** The symbol that far ahead, or else the empty text. */
  symbol(ahead = 0): string {
    const token = this.peek(ahead);
    return token.kind === "symbol" && !this.isLost ? token.text : "";
  }

  isAt(kind: Token["kind"], ahead = 0): boolean {
    return this.peek(ahead).kind === kind && !this.isLost;
  }

  take(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.at++;
    return token;
  }

  accept(symbol: string): boolean {
    if (this.symbol() !== symbol) return false;
    this.at++;
    return true;
  }

  /** Takes the `*` of a type, also where it runs into an `=`. */
  acceptStar(): boolean {
    if (this.symbol() !== "*=") return this.accept("*");
    this.tokens[this.at] = { ...this.peek(), text: "=", start: this.peek().start + 1 };
    return true;
  }

  expect(symbol: string, hint?: string): void {
    if (!this.accept(symbol)) this.expected(quote(symbol), hint);
  }

  /** One that is missing at the end of a line is taken as read. */
  semicolon(): void {
    const wasLost = this.isLost;
    this.expect(";");
    if (!wasLost && this.peek().opensLine) this.isLost = false;
  }

  name(what: string): Name {
    if (this.isAt("name")) return this.take();
    const word = this.symbol();
    this.expected(what, RESERVED_WORDS.has(word) ? `${quote(word)} is a reserved word` : undefined);
    return { ...this.peek(), text: "" };
  }

  expected(what: string, hint?: string): void {
    const found = this.peek();
    const previous = this.peek(-1);
    const isCutShort = found.opensLine && this.at > 0 && (what.startsWith("`") || !";{}".includes(previous.text));
    const place = isCutShort ? previous.file.span(previous.end, previous.end) : found;
    const description = found.kind === "end" ? "the end of the file" : quote(found.text.split("\n")[0]);
    if (found.kind === "invalid" || previous.kind === "invalid") this.isLost = true;
    this.fail(place, `expected ${what}, but found ${description}`, hint);
  }

  fail(span: Span, message: string, hint?: string): void {
    if (!this.isLost) this.reporter.syntaxError(span, message, { hint });
    this.isLost = true;
  }

  /**
   * Skips to where parsing is likely to work again: past a `;`, or up to a brace or a line that `resumesAt` knows.
   * @param from Where the rule that failed began. At least one token goes, so that parsing ends.
   */
  recover(from: number, resumesAt: () => boolean): void {
    if (!this.isLost) return;
    this.isLost = false;
    if (this.at === from && this.skip() === ";") return;
    while (!this.isAt("end") && !resumesAt() && this.skip() !== ";");
  }

  private skip(): string {
    const { text } = this.take();
    this.reporter.skippedNames.add(text);
    return text;
  }

  /** From a token to the last one taken. */
  since(first: Span): Span {
    const last = this.peek(-1);
    return first.file.span(first.start, last.file === first.file ? Math.max(first.end, last.end) : first.end);
  }

  /** Runs a rule one level deeper. */
  nested<Result>(rule: () => Result): Result {
    return this.bounded(() => {
      this.deepen();
      return rule();
    });
  }

  /** Runs a rule that may call `deepen`. */
  bounded<Result>(rule: () => Result): Result {
    const { depth } = this;
    const result = rule();
    this.depth = depth;
    return result;
  }

  /** Counts one more level until the enclosing rule ends. */
  deepen(): void {
    if (++this.depth <= K_LIMITS.nesting) return;
    const hint = "split it up with variables or functions";
    this.reporter.fatal(this.peek(), `this is nested past the limit of ${K_LIMITS.nesting} levels`, { hint });
  }

  /** item,… */
  separated<Item>(item: () => Item, closer?: string): Item[] {
    const items = [item()];
    while (this.accept(",") && this.symbol() !== closer) items.push(item());
    return items;
  }
}
