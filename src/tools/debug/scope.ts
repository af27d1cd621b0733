import type { Execution } from "../../engine/execution";
import { UsageError } from "../../load/usage-error";
import type { Cpu } from "../../model/cpu";
import type { DataType, Variable } from "../../model/debug-info";
import { quote } from "../../source/characters";
import { didYouMean } from "../../source/suggest";
import { frameAddress, functionAt } from "../run/call-stack";
import type { Names } from "./names";
import { applyBinary, type Operand } from "./operators";
import { type Expression, parseExpression } from "./parse";
import {
  ADDRESS,
  addressOf,
  bitsFor,
  type Datum,
  interpret,
  memoryDatum,
  numberDatum,
  type Owner,
  partOf,
  pointerTo,
  registerDatum,
  type Scalar,
  scalarOf,
  variableDatum,
  wholeOf,
  wordType,
} from "./values";

const STEP_COUNT = "$step";
const CONSTANTS: ReadonlyMap<string, bigint> = new Map([
  ["true", 1n],
  ["false", 0n],
  ["nullptr", 0n],
]);

/** Gives expressions their values in one frame, at the present step. Make a new one after a move. */
export class Scope {
  readonly cpu: Cpu;
  /** The bytes at each address. */
  readonly unit: number;
  private inScope: readonly Variable[] | undefined;

  /** @param level 0 is the innermost frame. */
  constructor(
    readonly execution: Execution,
    readonly names: Names,
    readonly level = 0,
  ) {
    this.cpu = execution.cpu;
    this.unit = execution.layout.unit;
  }

  /** Those of a compiled language, innermost first. */
  get variables(): readonly Variable[] {
    this.inScope ??= this.execution.program.compiled?.variables(this.cpu, this.level) ?? [];
    return this.inScope;
  }

  /** What `*ADDRESS` reads. */
  get word(): DataType {
    return wordType(this.unit);
  }

  private get functionName(): string | undefined {
    return functionAt(this.execution.program, frameAddress(this.cpu, this.level))?.name;
  }

  parse(text: string): Expression {
    return parseExpression(text, (name) => this.names.symbol(name) !== undefined);
  }

  evaluate(text: string): Datum {
    return this.valueOf(this.parse(text));
  }

  holds(condition: Expression): boolean {
    return Number(this.scalar(condition)) !== 0;
  }

  variable(variable: Variable): Datum {
    const owner = { name: variable.name, depth: this.cpu.depth - this.level, function: this.functionName };
    return variableDatum(variable, variable.role === "global" ? undefined : owner);
  }

  /** Whether this frame is one that has that variable now. */
  has({ name, function: own }: Owner): boolean {
    return own === this.functionName && this.variables.some((variable) => variable.name === name);
  }

  lookUp(name: string): Datum {
    const variable = this.variables.find((candidate) => candidate.name === name);
    if (variable) return this.variable(variable);
    const symbol = this.names.symbol(name);
    if (symbol) return numberDatum(BigInt(symbol.address), ADDRESS);
    const view = this.names.register(name);
    if (view) return registerDatum(view);
    const constant = name === STEP_COUNT ? BigInt(this.cpu.steps) : (CONSTANTS.get(name) ?? this.enumMember(name));
    if (constant !== undefined) return numberDatum(constant);
    const kinds = this.execution.program.compiled ? "variable here, register or function" : "register or label";
    throw new UsageError(`there is no ${kinds} named ${quote(name)}`, didYouMean(name, this.allNames()));
  }

  allNames(): string[] {
    return [...new Set([...this.variables.map(({ name }) => name), ...this.names.all(), STEP_COUNT])];
  }

  /** What a pointer, an array or a plain address leads to. */
  element(base: Datum, index = 0n): Datum {
    const { type } = base;
    if (type.kind === "array" && base.source.kind !== "memory") {
      return partOf(base, Number(index) * type.element.bytes, type.element, this.unit);
    }
    const target = this.targetOf(type);
    const address = BigInt(addressOf(scalarOf(this.cpu, base))) + index * this.stride(target);
    return { ...memoryDatum(target, addressOf(address)), owner: type.kind === "array" ? base.owner : undefined };
  }

  private valueOf(expression: Expression): Datum {
    switch (expression.kind) {
      case "number":
        return numberDatum(expression.value);
      case "name":
        return this.lookUp(expression.name);
      case "prefix":
        return this.prefix(expression.operator, expression.operand);
      case "binary":
        return this.binary(expression.operator, expression.left, expression.right);
      case "cast": {
        const { type, operand } = expression;
        return numberDatum(interpret(type, bitsFor(type, this.scalar(operand))), type);
      }
      case "index":
        return this.element(this.valueOf(expression.operand), wholeOf(this.scalar(expression.index)));
      case "field":
        return this.field(this.valueOf(expression.operand), expression.name);
    }
  }

  private scalar(expression: Expression): Scalar {
    return scalarOf(this.cpu, this.valueOf(expression));
  }

  private prefix(operator: string, operand: Expression): Datum {
    if (operator === "!") return numberDatum(BigInt(!this.holds(operand)));
    const datum = this.valueOf(operand);
    if (operator === "*") return this.element(datum);
    if (operator === "&") {
      if (datum.source.kind === "memory") return numberDatum(BigInt(datum.source.address), pointerTo(datum.type));
      if (datum.type === ADDRESS && datum.source.kind === "number") return datum;
      throw new UsageError("`&` needs something that is in memory");
    }
    const value = scalarOf(this.cpu, datum);
    return numberDatum(operator === "~" ? ~wholeOf(value) : operator === "-" ? -value : value);
  }

  private binary(operator: string, leftSide: Expression, rightSide: Expression): Datum {
    if (operator === "&&") return numberDatum(BigInt(this.holds(leftSide) && this.holds(rightSide)));
    if (operator === "||") return numberDatum(BigInt(this.holds(leftSide) || this.holds(rightSide)));
    const [left, right] = [this.operand(leftSide), this.operand(rightSide)];
    if (operator === "+" && isPointing(right.type)) return this.offset(right, wholeOf(left.value));
    if (operator === "+" && isPointing(left.type)) return this.offset(left, wholeOf(right.value));
    if (operator === "-" && isPointing(left.type)) {
      if (!isPointing(right.type)) return this.offset(left, -wholeOf(right.value));
      return numberDatum((wholeOf(left.value) - wholeOf(right.value)) / this.stride(this.targetOf(left.type), left));
    }
    return numberDatum(applyBinary(operator, left, right));
  }

  private operand(expression: Expression): Operand {
    const datum = this.valueOf(expression);
    return { type: datum.type, value: scalarOf(this.cpu, datum) };
  }

  /** A pointer moves by elements, and a plain address by addresses. */
  private offset(base: Operand, count: bigint): Datum {
    const target = this.targetOf(base.type);
    const address = addressOf(wholeOf(base.value) + count * this.stride(target, base));
    return numberDatum(BigInt(address), base.type.kind === "array" ? pointerTo(target) : base.type);
  }

  private stride(target: DataType, base?: Operand): bigint {
    return base?.type === ADDRESS ? 1n : BigInt(Math.ceil(target.bytes / this.unit) || 1);
  }

  private targetOf(type: DataType): DataType {
    const target = type.kind === "pointer" ? type.target() : type.kind === "array" ? type.element : this.word;
    return target.kind === "void" ? this.word : target;
  }

  /** `.` and `->` are the same. */
  private field(operand: Datum, name: string): Datum {
    const record = operand.type.kind === "pointer" ? this.element(operand) : operand;
    const fields = record.type.kind === "record" ? record.type.fields : [];
    const field = fields.find((candidate) => candidate.name === name);
    if (field) return partOf(record, field.offset, field.type, this.unit);
    const hint = didYouMean(
      name,
      fields.map((it) => it.name),
    );
    throw new UsageError(`${record.type.name} has no field ${quote(name)}`, hint);
  }

  /** Looks in every enumeration that a variable in scope leads to. */
  private enumMember(name: string): bigint | undefined {
    const types = new Map(this.variables.map(({ type }) => [type.name, type]));
    for (const type of types.values()) {
      const value = type.kind === "integer" ? type.members?.get(name) : undefined;
      if (value !== undefined) return BigInt(value);
      const inner = type.kind === "record" ? type.fields.map((field) => field.type) : [this.targetOf(type)];
      for (const found of inner) if (!types.has(found.name)) types.set(found.name, found);
    }
    return undefined;
  }
}

function isPointing(type: DataType): boolean {
  return type === ADDRESS || type.kind === "pointer" || type.kind === "array";
}
