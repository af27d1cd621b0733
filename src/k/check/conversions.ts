import { quote } from "../../source/characters";
import type { Advice } from "../../source/diagnostics";
import type { Span } from "../../source/source-file";
import type { Scope } from "./scope";
import type { Expression } from "./tree";
import { isArithmetic, isSameType, isScalar, pointerTo, type Type, UNKNOWN, VOID } from "./types";

/** What stands in for a faulty expression. With no message, its error has been reported already. */
export function invalid(scope: Scope, span: Span, message?: string, advice?: Advice): Expression {
  if (message) scope.reporter.error(span, message, advice);
  scope.unit.flaws++;
  return { kind: "constant", type: UNKNOWN, span, words: [] };
}

export function integerConstant(value: number, type: Type, span: Span): Expression {
  return { kind: "constant", type, span, words: [value | 0] };
}

/** An array stands for the address of its first element. */
export function decayed(operand: Expression): Expression {
  const { type, span } = operand;
  return type.kind === "array" ? { kind: "address", type: pointerTo(type.element), span, operand } : operand;
}

export function converted(operand: Expression, type: Type): Expression {
  return operand.type === type ? operand : { kind: "convert", type, span: operand.span, operand };
}

export function arePointersCompatible(a: Type, b: Type): boolean {
  if (a.kind !== "pointer" || b.kind !== "pointer") return false;
  return a.target() === VOID || b.target() === VOID || isSameType(a, b);
}

export function convertsImplicitly(from: Type, to: Type): boolean {
  if (from.kind === "pointer" && to.kind === "pointer") return arePointersCompatible(from, to);
  if (isArithmetic(from) && isArithmetic(to)) return true;
  return convertsByCast(from, to) && from.bytes === to.bytes;
}

export function convertsByCast(from: Type, to: Type): boolean {
  if (!isScalar(from) || !isScalar(to)) return from === to;
  const kinds = [from.kind, to.kind];
  return !(kinds.includes("float") && kinds.includes("pointer"));
}

/** @param what Names the destination, such as ``parameter `n` of `fib` ``. */
export function assignable(value: Expression, type: Type, scope: Scope, what: string): Expression {
  const from = value.type;
  if (from === UNKNOWN || type === UNKNOWN) return invalid(scope, value.span);
  if (convertsImplicitly(from, type)) return converted(value, type);
  const message = `${what} is ${quote(type.name)}, but this is ${quote(from.name)}`;
  return invalid(scope, value.span, message, { hint: mendFor(from, type) });
}

function mendFor(from: Type, to: Type): string | undefined {
  if (from === VOID) return "a `void` function gives no value";
  if (to.kind === "pointer" && isSameType(to.target(), from)) return "take its address with `&`";
  if (from.kind === "pointer" && isSameType(from.target(), to)) return "read what it points to with `@`";
  return convertsByCast(from, to) ? `if that is meant, cast it with \`(${to.name})\`` : undefined;
}

/** A value that is tested against zero. */
export function condition(value: Expression, scope: Scope): Expression {
  if (isScalar(value.type) || value.type === UNKNOWN) return value;
  return invalid(scope, value.span, `a condition must be a number or a pointer, but this is ${quote(value.type.name)}`);
}
