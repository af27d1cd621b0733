import { quote } from "../../source/characters";
import type { Span } from "../../source/source-file";
import type { BinaryOperator, Comparison } from "../syntax/tree";
import { arePointersCompatible, converted, convertsImplicitly, integerConstant, invalid } from "./conversions";
import type { Scope } from "./scope";
import type { Expression } from "./tree";
import {
  commonType,
  isArithmetic,
  isSameType,
  type PointerType,
  promoted,
  S32,
  type Type,
  U32,
  UNKNOWN,
  VOID,
} from "./types";

const COMPARISONS: readonly string[] = ["<", "<=", ">", ">=", "==", "!="];

export function isComparison(operator: BinaryOperator): operator is Comparison {
  return COMPARISONS.includes(operator);
}

/** Both operands are converted to `type`. */
function operation(operator: BinaryOperator, left: Expression, right: Expression, type: Type, span: Span): Expression {
  const result = isComparison(operator) ? S32 : type;
  return { kind: "binary", type: result, span, operator, left: converted(left, type), right: converted(right, type) };
}

export function checkBinary(
  operator: BinaryOperator,
  left: Expression,
  right: Expression,
  span: Span,
  scope: Scope,
): Expression {
  const [a, b] = [left.type, right.type];
  if (a === UNKNOWN || b === UNKNOWN) return invalid(scope, span);
  const areIntegers = a.kind === "integer" && b.kind === "integer";
  const takesFloats = isComparison(operator) || "+-*/".includes(operator);
  if (areIntegers && (operator === "<<" || operator === ">>"))
    return operation(operator, left, right, promoted(a), span);
  if (areIntegers || (takesFloats && isArithmetic(a) && isArithmetic(b))) {
    return operation(operator, left, right, commonType(a, b), span);
  }
  const hasPointer = a.kind === "pointer" || b.kind === "pointer";
  if (hasPointer && isComparison(operator) && convertsImplicitly(a, b))
    return operation(operator, left, right, U32, span);
  const moved = (operator === "+" || operator === "-") && checkPointerArithmetic(operator, left, right, span, scope);
  if (moved) return moved;
  const hint = isArithmetic(a) && isArithmetic(b) ? "it works on integers only" : undefined;
  return invalid(scope, span, `${quote(operator)} cannot take ${quote(a.name)} and ${quote(b.name)}`, { hint });
}

function checkPointerArithmetic(
  operator: "+" | "-",
  left: Expression,
  right: Expression,
  span: Span,
  scope: Scope,
): Expression | undefined {
  const [a, b] = [left.type, right.type];
  const pointer = [a, b].find((type): type is PointerType => type.kind === "pointer");
  const isDifference = operator === "-" && isSameType(a, b);
  if (!pointer || !(isDifference || b.kind === "integer" || (a.kind === "integer" && operator === "+")))
    return undefined;
  const target = pointer.target();
  if (target === VOID) {
    return invalid(scope, span, "a `void*` has no element size to count in", {
      hint: "cast it to `u8*` to count bytes",
    });
  }
  if (!scope.unit.isComplete(target, span)) return invalid(scope, span);
  const size = integerConstant(target.bytes, S32, span);
  if (isDifference) return operation("/", operation("-", left, right, S32, span), size, S32, span);
  const scaled = (side: Expression): Expression =>
    side.type === pointer ? side : operation("*", side, size, U32, span);
  return converted(operation(operator, scaled(left), scaled(right), U32, span), pointer);
}

/** `+`, `-` or `~`. */
export function checkSign(operator: "+" | "-" | "~", operand: Expression, span: Span, scope: Scope): Expression {
  const type = promoted(operand.type);
  if (type === UNKNOWN) return operand;
  if (operator === "~" ? type.kind !== "integer" : !isArithmetic(type)) {
    return invalid(scope, span, `${quote(operator)} cannot take ${quote(type.name)}`);
  }
  if (operator === "+") return { kind: "convert", type, span, operand };
  if (operator === "~") return operation("^", operand, integerConstant(-1, type, span), type, span);
  if (type.kind === "float") return { kind: "negate", type, span, operand };
  return operation("-", integerConstant(0, type, span), operand, type, span);
}

/** The type that the two arms of `?:` meet in. */
export function meetingType(a: Type, b: Type): Type | undefined {
  if (isArithmetic(a) && isArithmetic(b)) return commonType(a, b);
  if (!convertsImplicitly(a, b)) return undefined;
  if (arePointersCompatible(a, b)) return a.kind === "pointer" && a.target() === VOID ? b : a;
  return b.kind === "pointer" ? b : a;
}
