import { quote } from "../../source/characters";
import type { Reporter } from "../reporter";
import { Cursor } from "./cursor";
import type { Token } from "./lex";
import { parseExpression, parseType, parseValue } from "./parse-expression";
import type {
  Block,
  Declaration,
  EnumDeclaration,
  Expression,
  FunctionDeclaration,
  Initial,
  Name,
  RecordDeclaration,
  Statement,
  TypedName,
  VariableDeclaration,
} from "./tree";
import { FOREIGN_TYPES, TYPE_WORDS } from "./words";

const STATEMENT_WORDS = new Set("if while do for switch case default break continue goto return kasm asm".split(" "));

/** Parses as much as it can, whatever errors there are. */
export function parse(tokens: Token[], reporter: Reporter): Declaration[] {
  return new Parser(new Cursor(tokens, reporter)).file();
}

class Parser {
  /** Every name so far that can stand for a value. */
  private readonly declared = new Set<string>();

  constructor(private readonly cursor: Cursor) {}

  /** file = { function | record | enum | variable,… ";" } */
  file(): Declaration[] {
    const { cursor } = this;
    const declarations: Declaration[] = [];
    while (!cursor.isAt("end")) {
      const from = cursor.position;
      for (const declaration of this.declaration()) declarations.push(declaration);
      if (!cursor.isLost) continue;
      const resumes = (): boolean => cursor.peek().opensLine && (this.atFunction() || this.atTypeDefinition());
      cursor.recover(from, () => resumes() || cursor.symbol() === "{");
      // The body of something unreadable says nothing of use.
      if (cursor.symbol() === "{") this.block();
    }
    return declarations;
  }

  private declaration(): Declaration[] {
    const { cursor } = this;
    const symbol = cursor.symbol();
    if (cursor.accept(";")) return [];
    if (this.refuseTypeFirst()) return [];
    if (symbol === "struct" || symbol === "union") return [this.record(symbol)];
    if (symbol === "enum") return [this.enumeration()];
    if (symbol === "inline" || (cursor.isAt("name") && cursor.symbol(1) === "(")) return [this.function()];
    if (symbol === "const" || symbol === "static" || cursor.isAt("name")) return this.variables();
    cursor.expected("a function, a variable or a type", symbol === "}" ? "it closes nothing" : undefined);
    return [];
  }

  private atFunction(): boolean {
    const { cursor } = this;
    const name = cursor.symbol() === "inline" ? 1 : 0;
    if (!cursor.isAt("name", name) || cursor.symbol(name + 1) !== "(") return false;
    return cursor.symbol(name + 2) === "const" || cursor.symbol(name + 3) === ":";
  }

  private atTypeDefinition(): boolean {
    const { cursor } = this;
    return TYPE_WORDS.has(cursor.symbol()) && cursor.isAt("name", 1) && ["{", ":"].includes(cursor.symbol(2));
  }

  /** Catches a declaration that is written as in C. */
  private refuseTypeFirst(): boolean {
    const { cursor } = this;
    const first = cursor.peek();
    const isForeign = FOREIGN_TYPES.has(first.text) && !this.declared.has(first.text) && cursor.isAt("name", 1);
    const isTagged = ["struct", "union", "enum"].includes(cursor.symbol());
    const isOurs = TYPE_WORDS.has(cursor.symbol()) && (!isTagged || cursor.isAt("name", 2) || cursor.symbol(2) === "*");
    if (!isForeign && !isOurs) return false;
    const type = isTagged ? `${first.text} ${cursor.peek(1).text}` : (FOREIGN_TYPES.get(first.text) ?? first.text);
    const at = isTagged ? 2 : 1;
    const name = cursor.isAt("name", at) ? cursor.peek(at).text : "name";
    const example = cursor.symbol(at + 1) === "(" ? `${name}() : ${type}` : `${name} : ${type}`;
    cursor.fail(first, "in K the name comes first, and its type follows a colon", `write ${quote(example)}`);
    return true;
  }

  private declare(what: string): Name {
    const name = this.cursor.name(what);
    this.declared.add(name.text);
    return name;
  }

  private typed(name: Name): TypedName {
    this.cursor.expect(":", "a name is followed by its type, as in `count : s32`");
    return { name, type: parseType(this.cursor) };
  }

  /** function = ["inline"] NAME "(" [ (["const"] NAME ":" type),… ] ")" ":" type block */
  private function(): FunctionDeclaration {
    const { cursor } = this;
    const isInline = cursor.accept("inline");
    const name = cursor.name("the name of a function");
    const parameter = (): FunctionDeclaration["parameters"][number] => ({
      isConst: cursor.accept("const"),
      ...this.typed(this.declare("the name of a parameter")),
    });
    cursor.expect("(");
    const parameters = cursor.symbol() === ")" ? [] : cursor.separated(parameter);
    cursor.expect(")");
    cursor.expect(":", "the result's type follows the parameters, as in `f() : s32` or `f() : void`");
    const result = parseType(cursor);
    if (cursor.symbol() === ";")
      cursor.expected("`{`", "K has no prototypes; a function may be used before it is defined");
    cursor.recover(-1, () => cursor.symbol() === "{" || cursor.symbol() === ";");
    const isCut = cursor.symbol() === ";" || cursor.isAt("end");
    const body: Block = isCut ? { kind: "block", span: name, statements: [] } : this.block();
    if (isCut && !cursor.reporter.diagnostics.hasErrors) cursor.expected("`{`");
    return { kind: "function", name, isInline, parameters, result, body };
  }

  /** record = ("struct" | "union") NAME "{" { NAME ":" type ";" } "}" ";" */
  private record(kind: "struct" | "union"): RecordDeclaration {
    const { cursor } = this;
    cursor.take();
    const name = cursor.name(`the name of the ${kind}`);
    const fields: TypedName[] = [];
    this.braced(() => {
      if (this.refuseTypeFirst()) return;
      fields.push(this.typed(cursor.name("the name of a field")));
      cursor.semicolon();
    });
    cursor.semicolon();
    return { kind, name, fields };
  }

  /** enum = "enum" NAME [":" type] "{" (NAME ["=" value]),… [","] "}" ";" */
  private enumeration(): EnumDeclaration {
    const { cursor } = this;
    cursor.take();
    const name = cursor.name("the name of the enum");
    const base = cursor.accept(":") ? parseType(cursor) : undefined;
    const member = (): EnumDeclaration["members"][number] => ({
      name: this.declare("the name of a member"),
      value: cursor.accept("=") ? parseValue(cursor) : undefined,
    });
    cursor.expect("{");
    const members = cursor.separated(member, "}");
    cursor.expect("}");
    cursor.semicolon();
    return { kind: "enum", name, base, members };
  }

  /** variable,… ";" */
  private variables(): VariableDeclaration[] {
    const variables = this.cursor.separated(() => this.variable());
    this.cursor.semicolon();
    return variables;
  }

  /** variable = {"const" | "static"} NAME ( ":" type ["=" initial] | ":=" value ) */
  private variable(): VariableDeclaration {
    const { cursor } = this;
    const qualifiers = new Set<string>();
    while (cursor.symbol() === "const" || cursor.symbol() === "static") qualifiers.add(cursor.take().text);
    this.refuseTypeFirst();
    const name = this.declare("the name of a variable");
    const type = cursor.accept(":=") ? undefined : this.typed(name).type;
    const initial = !type || cursor.accept("=") ? this.initial() : undefined;
    return {
      kind: "variable",
      name,
      isConst: qualifiers.has("const"),
      isStatic: qualifiers.has("static"),
      type,
      initial,
    };
  }

  /** initial = value | "{" initial,… [","] "}" */
  private initial(): Initial {
    const { cursor } = this;
    const first = cursor.peek();
    if (!cursor.accept("{")) return parseValue(cursor);
    const items = cursor.nested(() => cursor.separated(() => this.initial(), "}"));
    cursor.expect("}");
    if (cursor.isLost) {
      cursor.recover(-1, () => cursor.symbol() === ";");
      cursor.isLost = true;
    }
    return { kind: "list", span: cursor.since(first), items };
  }

  /** "{" { item } "}" */
  private braced(item: () => void): void {
    const { cursor } = this;
    const opening = cursor.peek();
    cursor.expect("{");
    if (cursor.isLost) return;
    const resumes = (): boolean =>
      ["{", "}"].includes(cursor.symbol()) ||
      (cursor.peek().opensLine && (STATEMENT_WORDS.has(cursor.symbol()) || this.atVariable() || this.atFunction()));
    while (!cursor.accept("}")) {
      if (cursor.isAt("end") || (cursor.peek().opensLine && this.atFunction())) {
        const notes = cursor.isAt("end") ? [] : [{ message: "the next function starts here", span: cursor.peek() }];
        cursor.reporter.syntaxError(opening, "this `{` has no closing `}`", { notes });
        return;
      }
      const from = cursor.position;
      item();
      cursor.recover(from, resumes);
    }
  }

  /** block = "{" { statement } "}" */
  private block(): Block {
    const statements: Statement[] = [];
    this.braced(() => statements.push(this.statement()));
    return { kind: "block", span: this.cursor.peek(-1), statements };
  }

  private atVariable(): boolean {
    const { cursor } = this;
    if (cursor.symbol() === "const" || cursor.symbol() === "static") return true;
    if (!cursor.isAt("name")) return false;
    if (cursor.symbol(1) !== ":") return cursor.symbol(1) === ":=";
    // What is neither a value nor a call nor a label must be a misspelt type.
    const next = cursor.peek(2);
    const isUnknown = next.kind === "name" && !next.opensLine && !this.declared.has(next.text);
    return TYPE_WORDS.has(cursor.symbol(2)) || (isUnknown && !["(", ":", ":="].includes(cursor.symbol(3)));
  }

  private statement(): Statement {
    const { cursor } = this;
    const span = cursor.peek();
    return cursor.nested(() => {
      if (cursor.symbol() === "{") return this.block();
      if (STATEMENT_WORDS.has(cursor.symbol())) return this.keywordStatement(cursor.take());
      if (cursor.isAt("name") && cursor.symbol(1) === ":" && !this.atVariable()) {
        cursor.take();
        cursor.take();
        return { kind: "label", span, name: span };
      }
      if (this.atTypeDefinition()) cursor.fail(span, `a ${span.text} is defined outside functions`);
      if (cursor.symbol() === "else") cursor.fail(span, "this `else` has no `if`", "several statements need braces");
      return this.simpleStatement();
    });
  }

  /** [variable,… | expr] ";" */
  private simpleStatement(): Statement {
    const { cursor } = this;
    const span = cursor.peek();
    if (cursor.accept(";") || this.refuseTypeFirst()) return { kind: "empty", span };
    if (this.atVariable()) return { kind: "variables", span, variables: this.variables() };
    return this.ended({ kind: "expression", span, value: parseExpression(cursor) });
  }

  private ended(statement: Statement): Statement {
    this.cursor.semicolon();
    return statement;
  }

  private keywordStatement(span: Token): Statement {
    const { cursor } = this;
    const kind = span.text;
    switch (kind) {
      case "if":
        return this.conditional(span);
      case "while":
        return { kind: "loop", span, test: this.condition(), body: this.statement(), testsFirst: true };
      case "do": {
        const body = this.statement();
        cursor.expect("while");
        return this.ended({ kind: "loop", span, body, test: this.condition(), testsFirst: false });
      }
      case "for":
        return this.forLoop(span);
      case "switch":
        return { kind, span, value: this.condition(), body: this.block() };
      case "case":
      case "default": {
        const label: Statement = kind === "case" ? { kind, span, value: parseValue(cursor) } : { kind, span };
        cursor.expect(":");
        return label;
      }
      case "break":
      case "continue":
        return this.ended({ kind, span });
      case "goto":
        return this.ended({ kind, span, name: cursor.name("a label") });
      case "return":
        return this.ended({ kind, span, value: this.optionalBefore(";") });
      default:
        return this.kasm(span);
    }
  }

  private optionalBefore(closer: string): Expression | undefined {
    return this.cursor.symbol() === closer ? undefined : parseExpression(this.cursor);
  }

  /** "(" expr ")" */
  private condition(): Expression {
    this.cursor.expect("(");
    const test = parseExpression(this.cursor);
    this.cursor.expect(")");
    return test;
  }

  /** "if" "(" expr ")" statement ["else" statement] */
  private conditional(span: Token): Statement {
    const arms: { test: Expression; body: Statement }[] = [];
    do {
      arms.push({ test: this.condition(), body: this.statement() });
      if (!this.cursor.accept("else")) return { kind: "if", span, arms, otherwise: undefined };
    } while (this.cursor.accept("if"));
    return { kind: "if", span, arms, otherwise: this.statement() };
  }

  /** "for" "(" [variable,… | expr] ";" [expr] ";" [expr] ")" statement */
  private forLoop(span: Token): Statement {
    const { cursor } = this;
    cursor.expect("(");
    const start = this.simpleStatement();
    const test = this.optionalBefore(";");
    cursor.expect(";");
    const step = this.optionalBefore(")");
    cursor.expect(")");
    return { kind: "loop", span, start, test, step, body: this.statement(), testsFirst: true };
  }

  /** ("kasm" | "asm") "{" TEXT "}" [";"] */
  private kasm(keyword: Token): Statement {
    const { cursor } = this;
    if (!cursor.isAt("kasm")) {
      cursor.expected("`{`");
      return { kind: "empty", span: keyword };
    }
    const span = cursor.take();
    cursor.accept(";");
    return { kind: "kasm", span };
  }
}
