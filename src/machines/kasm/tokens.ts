import { isSpace } from "../../source/characters";
import { endOfQuoted } from "../../source/quoted";
import type { SourceFile, Span } from "../../source/source-file";
import type { Label } from "./labels";

/** A `mark` is one character of punctuation, or anything that is not KASM. */
export type TokenKind = "name" | "directive" | "register" | "number" | "character" | "string" | "mark";

/** As a span, it is the place in the line being assembled. For a replacement, that is the name that it replaced. */
export interface Token extends Span {
  readonly kind: TokenKind;
  readonly text: string;
  /** For a replacement, the token as it was typed. */
  readonly typed: Token | undefined;
  /** The same for all tokens of one replacement, and 0 for those that are in none. */
  readonly group: number;
  /** For the name of a label that is local to one expansion of a macro. */
  readonly label: Label | undefined;
}

/** What each letter stands for after a backslash. */
export const ESCAPES: ReadonlyMap<string, string> = new Map(
  Array.from("abfnrtv0\\'\"", (letter, at) => [letter, "\x07\b\f\n\r\t\v\0\\'\""[at]]),
);

/** A copy of a token that stands where `site` does. */
export function placedAt(site: Span, token: Token, group: number, label = token.label): Token {
  const { file, start, end } = site;
  return { file, start, end, kind: token.kind, text: token.text, typed: token.typed ?? token, group, label };
}

export function spanOf(first: Span, last: Span): Span {
  return first.file.span(first.start, last.end);
}

/** The number of tokens that the labels at the start of a line take. */
export function labelsLength(tokens: readonly Token[]): number {
  let at = 0;
  while (tokens[at]?.kind === "name" && tokens[at + 1]?.text === ":") at += 2;
  return at;
}

enum Code {
  Newline = 10,
  Quote = 34,
  Hash = 35,
  Dollar = 36,
  Apostrophe = 39,
  Dot = 46,
}

const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** Letters of other alphabets stay in their word, so that the word can be blamed as a whole. */
function isWordPart(code: number): boolean {
  if (code >= 0x80) return !isSpace(code);
  return ((code | 32) >= 97 && (code | 32) <= 122) || isDigit(code) || code === 95;
}

function kindOf(first: number): TokenKind {
  if (first === Code.Dollar) return "register";
  if (first === Code.Dot) return "directive";
  if (first === Code.Quote) return "string";
  if (first === Code.Apostrophe) return "character";
  if (isDigit(first)) return "number";
  return isWordPart(first) ? "name" : "mark";
}

/** Gives the tokens of each line that has any, and then undefined. */
export type LineSource = () => readonly Token[] | undefined;

/** It finds no errors: whoever uses a token says what is wrong with it. */
export function linesOf(file: SourceFile): LineSource {
  const { text } = file;
  let at = 0;
  return () => {
    const tokens: Token[] = [];
    while (at < text.length) {
      const start = at++;
      const first = text.charCodeAt(start);
      if (first === Code.Newline) {
        if (tokens.length > 0) break;
      } else if (first === Code.Hash) {
        at = text.indexOf("\n", at);
        if (at < 0) at = text.length;
      } else if (!isSpace(first)) {
        const kind = kindOf(first);
        if (kind === "string" || kind === "character") at = endOfQuoted(text, start).end;
        else if (kind !== "mark") while (isWordPart(text.charCodeAt(at))) at++;
        tokens.push({
          file,
          start,
          end: at,
          kind,
          text: text.slice(start, at),
          typed: undefined,
          group: 0,
          label: undefined,
        });
      }
    }
    return tokens.length > 0 ? tokens : undefined;
  };
}
