import { quote } from "../../source/characters";
import { concatenate } from "../../source/decode";
import { didYouMean } from "../../source/suggest";
import type { Cursor } from "./cursor";
import type { Token } from "./lex";
import { type Complain, readNumber, readQuoted } from "./literals";
import type { BinaryOperator, Expression, PrefixOperator, TypeSyntax } from "./tree";
import { BASE_TYPE_WORDS, FOREIGN_TYPES, TAG_WORDS, TYPE_WORDS } from "./words";

const LOOSEST_FIRST = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LOOSEST_FIRST.flatMap((row, level) => row.split(" ").map((it) => [it, level + 1] as const)));
const PREFIXES: readonly PrefixOperator[] = ["+", "-", "!", "~", "&", "@", "*", "sizeof", "comptime", "inline"];
const ASSIGNMENT = /^(?:[-+*/%&^|]|<<|>>)?=$/;

/** type = base {"*"} { "[" value "]" } */
export function parseType(cursor: Cursor): TypeSyntax {
  return cursor.nested(() => {
    const first = cursor.peek();
    const base = parseBase(cursor);
    let stars = 0;
    for (; cursor.acceptStar(); stars++) cursor.deepen();
    const lengths: Expression[] = [];
    while (cursor.accept("[")) {
      cursor.deepen();
      if (cursor.symbol() === "]") cursor.expected("the array's length");
      lengths.push(parseValue(cursor));
      cursor.expect("]");
    }
    return { span: cursor.since(first), base, stars, lengths };
  });
}

function parseBase(cursor: Cursor): TypeSyntax["base"] {
  const plain = BASE_TYPE_WORDS.find((word) => cursor.accept(word));
  if (plain) return { kind: plain };
  const tagged = TAG_WORDS.find((word) => cursor.accept(word));
  if (tagged) return { kind: tagged, tag: cursor.name(`the name of the ${tagged}`) };
  if (cursor.isAt("name")) {
    const word = cursor.take();
    const ours = FOREIGN_TYPES.get(word.text);
    const hint = ours
      ? `K calls it ${quote(ours)}`
      : (didYouMean(word.text, TYPE_WORDS) ?? `your own types need their keyword, as in \`struct ${word.text}\``);
    cursor.reporter.syntaxError(word, `there is no type ${quote(word.text)}`, { hint });
  } else cursor.expected("a type", cursor.symbol() === "const" ? "`const` goes before the name" : undefined);
  return { kind: "invalid" };
}

/** expr = value,… */
export function parseExpression(cursor: Cursor): Expression {
  const operands = cursor.separated(() => parseValue(cursor));
  return operands.length === 1 ? operands[0] : { kind: ",", span: cursor.since(operands[0].span), operands };
}

/** value = binary [ "?" expr ":" value | ASSIGNMENT value ] */
export function parseValue(cursor: Cursor): Expression {
  return cursor.nested(() => {
    const first = cursor.peek();
    const target = parseConditional(cursor);
    if (!ASSIGNMENT.test(cursor.symbol())) return target;
    const operator = (cursor.take().text.slice(0, -1) || undefined) as BinaryOperator | undefined;
    const value = parseValue(cursor);
    return { kind: "assign", span: cursor.since(first), operator, target, value };
  });
}

function parseConditional(cursor: Cursor): Expression {
  const first = cursor.peek();
  const test = parseBinary(cursor, 1);
  if (!cursor.accept("?")) return test;
  const yes = parseExpression(cursor);
  cursor.expect(":");
  const no = cursor.nested(() => parseConditional(cursor));
  return { kind: "conditional", span: cursor.since(first), test, yes, no };
}

/** binary = prefix { OPERATOR prefix }, for the operators at least as tight as `loosest`. */
function parseBinary(cursor: Cursor, loosest: number): Expression {
  const first = cursor.peek();
  let left = parsePrefix(cursor);
  for (;;) {
    const operator = cursor.symbol();
    const level = PRECEDENCE.get(operator) ?? 0;
    if (level < loosest) return left;
    const operand = (): Expression => cursor.nested(() => parseBinary(cursor, level + 1));
    if (operator === "&&" || operator === "||") {
      const operands = [left];
      while (cursor.accept(operator)) operands.push(operand());
      left = { kind: operator, span: cursor.since(first), operands };
    } else {
      cursor.take();
      const right = operand();
      left = { kind: "binary", span: cursor.since(first), operator: operator as BinaryOperator, left, right };
    }
  }
}

/** prefix = "sizeof" "(" type ")" | ( PREFIX | "(" type ")" ) prefix | postfix */
function parsePrefix(cursor: Cursor): Expression {
  const first = cursor.peek();
  const symbol = cursor.symbol();
  const hasTypeAt = (ahead: number): boolean =>
    cursor.symbol(ahead) === "(" && TYPE_WORDS.has(cursor.symbol(ahead + 1));
  const inner = (): Expression => cursor.nested(() => parsePrefix(cursor));
  if (hasTypeAt(0) || (symbol === "sizeof" && hasTypeAt(1))) {
    cursor.accept("sizeof");
    cursor.take();
    const type = parseType(cursor);
    cursor.expect(")");
    if (symbol === "sizeof") return { kind: "sizeof", span: cursor.since(first), type };
    const operand = inner();
    return { kind: "cast", span: cursor.since(first), type, operand };
  }
  const operator = PREFIXES.find((known) => known === symbol);
  if (!operator && symbol !== "++" && symbol !== "--") return cursor.bounded(() => parsePostfix(cursor));
  cursor.take();
  const operand = inner();
  const span = cursor.since(first);
  if (operator) return { kind: "prefix", span, operator, operand };
  return { kind: "step", span, operator: symbol === "++" ? "+" : "-", operand, postfix: false };
}

/** postfix = primary { "(" [value,…] ")" | "[" expr "]" | ("." | "->") NAME | "++" | "--" } */
function parsePostfix(cursor: Cursor): Expression {
  const first = cursor.peek();
  for (let operand = parsePrimary(cursor); ; cursor.deepen()) {
    const symbol = cursor.symbol();
    if (cursor.accept("(")) {
      const args = cursor.symbol() === ")" ? [] : cursor.separated(() => parseValue(cursor));
      cursor.expect(")");
      operand = { kind: "call", span: cursor.since(first), callee: operand, args };
    } else if (cursor.accept("[")) {
      const index = parseExpression(cursor);
      cursor.expect("]");
      operand = { kind: "index", span: cursor.since(first), array: operand, index };
    } else if (cursor.accept(".") || cursor.accept("->")) {
      const field = cursor.name("the name of a field");
      operand = { kind: "member", span: cursor.since(first), record: operand, field, arrow: symbol === "->" };
    } else if (cursor.accept("++") || cursor.accept("--")) {
      const operator = symbol === "++" ? "+" : "-";
      operand = { kind: "step", span: cursor.since(first), operator, operand, postfix: true };
    } else return operand;
  }
}

/** primary = NAME | NUMBER | CHARACTER | STRING… | "nullptr" | "true" | "false" | "(" expr ")" */
function parsePrimary(cursor: Cursor): Expression {
  const span = cursor.peek();
  if (cursor.isAt("name")) return { kind: "name", span, name: cursor.take() };
  if (cursor.isAt("number")) {
    return { kind: "number", span, literal: readNumber(cursor.take().text, complainAt(cursor, span)) };
  }
  if (cursor.isAt("character")) {
    const bytes = takeQuoted(cursor);
    if (bytes.length !== 1) {
      complainAt(cursor, span)(
        `a character is one byte, but this has ${bytes.length}`,
        'strings stand between two `"`',
      );
    }
    return { kind: "number", span, literal: { value: bytes[0] ?? 0, type: "s32" } };
  }
  if (cursor.isAt("string")) {
    const parts: Uint8Array[] = [];
    while (cursor.isAt("string")) parts.push(takeQuoted(cursor));
    return { kind: "string", span: cursor.since(span), bytes: concatenate([...parts, new Uint8Array(1)]) };
  }
  const word = (["nullptr", "true", "false"] as const).find((known) => cursor.accept(known));
  if (word) return { kind: word, span };
  if (cursor.accept("(")) {
    const inner = parseExpression(cursor);
    cursor.expect(")");
    return inner;
  }
  cursor.expected("a value");
  return { kind: "invalid", span };
}

function takeQuoted(cursor: Cursor): Uint8Array {
  const token = cursor.take();
  return readQuoted(token.text.slice(1, -1), complainAt(cursor, token));
}

function complainAt(cursor: Cursor, token: Token): Complain {
  return (message, hint) => cursor.reporter.syntaxError(token, message, { hint });
}
