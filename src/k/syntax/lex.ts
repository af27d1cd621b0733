import { includePaths } from "../../machines/kasm/preprocess";
import type { AssemblyContext } from "../../model/language";
import { explainStrangeCharacter, isSpace, quote } from "../../source/characters";
import { Includes } from "../../source/includes";
import type { SourceFile, Span } from "../../source/source-file";
import { STANDARD_LIBRARY } from "../library";
import type { Reporter } from "../reporter";
import { endOfKasm } from "./kasm-text";
import { RESERVED_WORDS } from "./words";

/** A `symbol` is an operator, a punctuation mark or a reserved word. The span of `kasm` lies between its braces. */
export interface Token extends Span {
  readonly kind: "name" | "symbol" | "number" | "string" | "character" | "kasm" | "invalid" | "end";
  readonly text: string;
  readonly opensLine: boolean;
}

export const NUMBER = /0[xX]\w*|\.?\d(?:[eE][+-]|[\w.])*/y;
const WORD = /[\p{L}_][\p{L}\w]*/uy;
const SYMBOL = /<<=?|>>=?|->|\+\+|--|&&|\|\||[-+*/%&|^<>=!:]=?|[~@?.,;(){}[\]]/y;
const INCLUDE = /%include(?=[^\S\n]*["<\u201c])/y;
const STRANGE = /#.*|[\u201c\u2018][^\u201d\u2019\n]{0,200}[\u201d\u2019]|./uy;

/** The tokens of a file and of all that it includes. The last is `end`. */
export function lex(root: SourceFile, context: AssemblyContext, reporter: Reporter): Token[] {
  const includes = new Includes([root], context.readFile, context.diagnostics);
  const tokens: Token[] = [];
  const include = (directive: Span, written: string): void => {
    const paths = includePaths(directive.file, written);
    const opened = includes.open(directive, written, paths, written === "std.k" ? STANDARD_LIBRARY : undefined);
    if (!opened) reporter.namesAreMissing = true;
    else context.names?.include(directive, opened.file);
    if (opened && !opened.repeated) new Lexer(opened.file, tokens, reporter, include).run();
  };
  new Lexer(root, tokens, reporter, include).run();
  const end = root.text.trimEnd().length;
  tokens.push({ kind: "end", text: "", file: root, start: end, end, opensLine: true });
  return tokens;
}

class Lexer {
  private readonly text: string;
  private at = 0;
  private opensLine = true;

  constructor(
    private readonly file: SourceFile,
    private readonly tokens: Token[],
    private readonly reporter: Reporter,
    private readonly include: (directive: Span, written: string) => void,
  ) {
    this.text = file.text;
  }

  run(): void {
    for (this.skipBlanks(); this.at < this.text.length; this.skipBlanks()) {
      if (this.match(INCLUDE)) this.directive();
      else this.tokens.push(this.token());
    }
  }

  private skipBlanks(): void {
    const { text } = this;
    for (;;) {
      if (text[this.at] === "\n") {
        this.opensLine = true;
        this.at++;
      } else if (isSpace(text.charCodeAt(this.at))) this.at++;
      else if (text.startsWith("//", this.at)) this.at = this.lineEnd();
      else if (text.startsWith("/*", this.at)) this.skipComment();
      else return;
    }
  }

  private skipComment(): void {
    const close = this.text.indexOf("*/", this.at + 2);
    if (close < 0) this.reporter.fatal(this.file.span(this.at, this.at + 2), "this comment has no closing `*/`");
    this.opensLine ||= this.text.slice(this.at, close).includes("\n");
    this.at = close + 2;
  }

  private lineEnd(): number {
    const end = this.text.indexOf("\n", this.at);
    return end < 0 ? this.text.length : end;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  private take(kind: Token["kind"], text: string): Token {
    const token = {
      kind,
      text,
      file: this.file,
      start: this.at,
      end: this.at + text.length,
      opensLine: this.opensLine,
    };
    this.at = token.end;
    this.opensLine = false;
    return token;
  }

  private invalid(text: string, message: string, hint?: string): Token {
    const token = this.take("invalid", text);
    this.reporter.syntaxError(token, message, { hint });
    return token;
  }

  private token(): Token {
    const first = this.text[this.at];
    const previous = this.tokens.at(-1)?.text;
    if (first === "{" && (previous === "kasm" || previous === "asm")) return this.kasm();
    if (first === '"' || first === "'") return this.quoted(first);
    const word = this.match(WORD);
    if (word) return this.word(word);
    const number = this.match(NUMBER);
    if (number) return this.take("number", number);
    const symbol = this.match(SYMBOL);
    if (symbol) return this.take("symbol", symbol);
    const strange = this.match(STRANGE) ?? first;
    if (first !== "#") return this.invalid(strange, `unexpected ${quote(strange)}`, explainStrangeCharacter(strange));
    return this.invalid(strange, "unexpected `#`", 'comments start with `//`, and files come in by `%include "file"`');
  }

  private word(text: string): Token {
    const token = this.take(RESERVED_WORDS.has(text) ? "symbol" : "name", text);
    const hint = explainStrangeCharacter(text);
    if (hint) this.reporter.syntaxError(token, `${quote(text)} is not a valid name`, { hint });
    return token;
  }

  private quoted(mark: string): Token {
    const { text, at } = this;
    let end = at + 1;
    while (end < text.length && text[end] !== mark && text[end] !== "\n") {
      end += text[end] === "\\" && text[end + 1] !== "\n" ? 2 : 1;
    }
    const kind = mark === '"' ? "string" : "character";
    if (text[end] === mark) return this.take(kind, text.slice(at, end + 1));
    return this.invalid(text.slice(at, end), `this ${kind} has no closing ${quote(mark)} on its line`);
  }

  private kasm(): Token {
    const brace = this.take("symbol", "{");
    const end = endOfKasm(this.text, this.at) ?? this.reporter.fatal(brace, "this `kasm` block has no closing `}`");
    const token = this.take("kasm", this.text.slice(this.at, end));
    this.at++;
    return token;
  }

  private directive(): void {
    const keyword = this.take("symbol", "%include");
    if (!keyword.opensLine) this.reporter.syntaxError(keyword, "`%include` must be first on its line");
    this.skipBlanks();
    const name =
      this.text[this.at] === '"'
        ? this.quoted('"')
        : this.invalid(this.text.slice(this.at, this.lineEnd()), "the file's name must stand between two `\"`");
    if (name.kind === "string") this.include(name, name.text.slice(1, -1));
    else this.reporter.namesAreMissing = true;
  }
}
