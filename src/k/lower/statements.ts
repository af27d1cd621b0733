import { entryOf } from "../../source/maps";
import type { Span } from "../../source/source-file";
import type { Expression, FunctionBody, FunctionSymbol, Statement, Target, Variable } from "../check/tree";
import { isScalar, S32, type Type, U32, wordsIn } from "../check/types";
import { Builder } from "../code/builder";
import type { Label, Operand, Routine } from "../code/instruction";
import { ARGUMENT_REGISTERS } from "../generate/registers";
import { convert, type Words } from "./arithmetic";
import { ExpressionLowerer } from "./expressions";
import { clear, type Place, read, write } from "./places";
import { dispatch } from "./switch";

type Checked<Kind> = Statement & { readonly kind: Kind };

export function lowerFunction(symbol: FunctionSymbol, body: FunctionBody): Routine {
  return new FunctionLowerer(symbol, body).routine();
}

/** A routine that returns an expression's value. */
export function lowerExpression(expression: Expression): Routine {
  const b = new Builder(false);
  b.span = expression.span;
  const { type } = expression;
  const words = new ExpressionLowerer(b).value(expression);
  b.emit({ op: "return", isImplied: false }, isScalar(type) ? words : words.flatMap((base) => wordsAt(b, base, type)));
  return b.routine;
}

function wordsAt(b: Builder, base: Operand, { bytes }: Type): Operand[] {
  const words: Operand[] = [];
  for (let at = 0; at + 4 <= bytes; at += 4) words.push(b.load(4, base, at));
  let tail: Operand = 0;
  for (let at = bytes & ~3; at < bytes; at++) tail = b.binary("or", tail, b.binary("sll", b.load(1, base, at), 8 * at));
  return [...words, tail];
}

function operandsOf(home: Place | undefined): Words {
  if (!home) return [];
  return "temps" in home ? home.temps : [home.base];
}

class FunctionLowerer {
  private readonly b: Builder;
  private readonly expressions: ExpressionLowerer;
  private readonly labels = new Map<Target, Label>();
  private readonly result: Type;
  /** Where a record is returned. */
  private resultAddress: Operand = 0;

  constructor(
    private readonly symbol: FunctionSymbol,
    private readonly body: FunctionBody,
  ) {
    this.b = new Builder(symbol.isBuiltIn);
    this.expressions = new ExpressionLowerer(this.b);
    this.result = symbol.signature().result;
  }

  routine(): Routine {
    const { b, body, result } = this;
    const { parameters } = this.symbol.signature();
    b.span = this.symbol.name;
    this.receive(parameters);
    for (const parameter of parameters) this.enter(parameter);
    this.block(body.statements, () => {
      b.span = body.end;
      if (result.kind === "record") clear(b, { base: this.resultAddress, offset: 0 }, result);
      b.emit({ op: "return", isImplied: true }, isScalar(result) ? new Array(wordsIn(result)).fill(0) : []);
    });
    for (const parameter of parameters.toReversed()) this.mark("leave", parameter);
    return b.routine;
  }

  private receive(parameters: readonly Variable[]): void {
    const { b } = this;
    const received = parameters.map((parameter) => {
      if (parameter.type.kind !== "record") {
        const home = this.homeOf(parameter);
        return "temps" in home ? home.temps : b.temps(wordsIn(parameter.type));
      }
      const [base] = b.temps(1);
      this.expressions.homes.set(parameter, { base, offset: 0 });
      return [base];
    });
    const hidden = b.temps(Number(this.result.kind === "record"));
    this.resultAddress = hidden[0];
    b.emit({ op: "receive" }, [], [...received.flat(), ...hidden]);
    for (const [at, parameter] of parameters.entries()) {
      const { type, isAddressTaken } = parameter;
      if (isScalar(type) && isAddressTaken) write(b, this.homeOf(parameter), type, received[at]);
    }
  }

  private homeOf(variable: Variable): Place {
    const { b } = this;
    const { type, isAddressTaken } = variable;
    return entryOf(this.expressions.homes, variable, () =>
      isScalar(type) && !isAddressTaken
        ? { temps: b.temps(wordsIn(type), !b.isBuiltIn) }
        : { base: b.slot(type.bytes), offset: 0 },
    );
  }

  private enter(variable: Variable): void {
    if (this.b.isBuiltIn) return;
    const home = this.expressions.homes.get(variable);
    this.b.emit({ op: "enter", variable, isInMemory: !home || "base" in home }, operandsOf(home));
  }

  private mark(op: "leave" | "hold", variable: Variable): void {
    if (!this.b.isBuiltIn) this.b.emit({ op }, operandsOf(variable.object ? undefined : this.homeOf(variable)));
  }

  private labelOf(target: Target): Label {
    return entryOf(this.labels, target, () => this.b.newLabel());
  }

  /** @param atEnd Runs while the block's variables are still in scope. */
  private block(statements: readonly Statement[], atEnd?: () => void): void {
    const { frameTop } = this.b;
    const variables = statements.flatMap((statement) => (statement.kind === "declare" ? [statement.variable] : []));
    // After a jump back, a variable may be read before its declaration is reached again.
    if (this.body.hasLabels) for (const variable of variables) this.mark("hold", variable);
    for (const statement of statements) this.statement(statement);
    atEnd?.();
    for (const variable of variables.toReversed()) this.mark("leave", variable);
    this.b.frameTop = frameTop;
  }

  private statement(statement: Statement): void {
    const { b } = this;
    if (statement.kind === "declare" && !statement.variable.object) this.homeOf(statement.variable);
    const { frameTop } = b;
    this.dispatch(statement);
    b.frameTop = frameTop;
  }

  private dispatch(statement: Statement): unknown {
    const { b } = this;
    switch (statement.kind) {
      case "block":
        return this.block(statement.statements);
      case "expression":
        return this.expressions.value(statement.value);
      case "declare":
        if (!statement.variable.object) this.initialise(statement);
        return this.enter(statement.variable);
      case "if":
        return this.conditional(statement);
      case "loop":
        return this.loop(statement);
      case "switch":
        return this.switch(statement);
      case "label":
        return b.place(this.labelOf(statement.target));
      case "goto":
        return b.jump(this.labelOf(statement.target), statement.span);
      case "return":
        return this.returnValue(statement.value, statement.span);
      case "kasm":
        return this.kasm(statement);
    }
  }

  private initialise({ variable, pieces, usesItself }: Checked<"declare">): void {
    const { b } = this;
    const home = this.homeOf(variable);
    b.span = variable.name;
    const given = pieces.reduce((sum, { value }) => sum + value.type.bytes, 0);
    if (usesItself || given < variable.type.bytes) clear(b, home, variable.type);
    for (const { offset, value } of pieces) {
      write(b, "temps" in home ? home : { ...home, offset }, value.type, this.expressions.value(value));
    }
  }

  private conditional({ arms, otherwise }: Checked<"if">): void {
    const { b } = this;
    const done = b.newLabel();
    for (const { test, body } of arms) {
      const next = b.newLabel();
      this.expressions.branch(test, false, next);
      this.statement(body);
      b.jump(done);
      b.place(next);
    }
    if (otherwise) this.statement(otherwise);
    b.place(done);
  }

  /** The test stands both before the loop and at its foot, so that a round takes one branch. */
  private loop({ test, step, body, testsFirst, next, exit }: Checked<"loop">): void {
    const { b, expressions } = this;
    const top = b.newLabel();
    if (testsFirst) expressions.branch(test, false, this.labelOf(exit));
    b.place(top);
    this.statement(body);
    b.place(this.labelOf(next));
    if (step) expressions.value(step);
    expressions.branch(test, true, top);
    b.place(this.labelOf(exit));
  }

  private switch({ value, cases, otherwise, body, exit }: Checked<"switch">): void {
    const { b } = this;
    b.span = value.span;
    const labelled = Array.from(cases, ([wanted, target]) => ({ value: wanted, label: this.labelOf(target) }));
    labelled.sort((x, y) => x.value - y.value);
    dispatch(b, this.expressions.value(value)[0], labelled, this.labelOf(otherwise));
    this.statement(body);
    b.place(this.labelOf(exit));
  }

  /** Each arm of a `?:` returns by itself, which spares a register and a jump. */
  private returnValue(value: Expression | undefined, span: Span): void {
    const { b } = this;
    if (value?.kind === "conditional") {
      const otherwise = b.newLabel();
      this.expressions.branch(value.test, false, otherwise);
      this.returnValue(value.yes, span);
      b.place(otherwise);
      this.returnValue(value.no, span);
    } else {
      b.span = span;
      this.return(value ? this.expressions.value(value) : []);
    }
  }

  private return(words: Words): void {
    const { b, result } = this;
    if (result.kind === "record") write(b, { base: this.resultAddress, offset: 0 }, result, words);
    b.emit({ op: "return", isImplied: false }, isScalar(result) ? words : []);
  }

  private kasm({ block, isFirst, isLast }: Checked<"kasm">): void {
    const { b, result } = this;
    const parameters = isFirst ? this.symbol.signature().parameters.slice(0, ARGUMENT_REGISTERS.length) : [];
    const other = parameters.findIndex(({ type }) => type.kind !== "integer" && type.kind !== "pointer");
    b.span = block.span;
    const args = parameters.slice(0, other < 0 ? undefined : other).flatMap((it) => read(b, this.homeOf(it), it.type));
    const gives = isLast && isScalar(result);
    const words = b.emit({ op: "kasm", block }, args, b.temps(Number(gives)));
    b.span = this.body.end;
    if (gives) this.return(convert(b, words, result.kind === "float" ? S32 : U32, result));
  }
}
