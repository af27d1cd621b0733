import { plural, quote } from "../../source/characters";
import type { Span } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { wordsOfFloat } from "../code/floats";
import { isBuiltInFile } from "../library";
import type * as Syntax from "../syntax/tree";
import { checkComptime } from "./constants";
import { assignable, condition, converted, convertsByCast, decayed, integerConstant, invalid } from "./conversions";
import { checkType, describeFunction } from "./declarations";
import { newObject } from "./objects";
import { checkBinary, checkSign, meetingType } from "./operators";
import type { Scope } from "./scope";
import type { Expression, Intrinsic } from "./tree";
import { arrayOf, BASE_TYPES, F64, pointerTo, S32, type Type, U8, U32, UNKNOWN, VOID } from "./types";

type Written<Kind> = Syntax.Expression & { readonly kind: Kind };

const INTRINSIC_RESULTS: Readonly<Record<Intrinsic, Type>> = { __system: U32, __multiply_high: U32, __f64_of: F64 };

/** An array is left as it is. */
export function checkExpression(syntax: Syntax.Expression, scope: Scope): Expression {
  return new ExpressionChecker(scope, false).expression(syntax);
}

export function checkValue(syntax: Syntax.Expression, scope: Scope): Expression {
  return decayed(checkExpression(syntax, scope));
}

/** What a field or an element is part of. */
function rootOf(place: Expression): Expression {
  if (place.kind === "member") return rootOf(place.record);
  if (place.kind !== "dereference") return place;
  let address = place.operand;
  while (address.kind === "convert" || address.kind === "binary") {
    address = address.kind === "binary" ? address.left : address.operand;
  }
  return address.kind === "address" && address.operand.type.kind === "array" ? rootOf(address.operand) : place;
}

function isPlace(value: Expression): boolean {
  if (value.kind === "member") return isPlace(value.record);
  return (
    value.kind === "variable" ||
    value.kind === "dereference" ||
    (value.kind === "object" && value.object.role === "string")
  );
}

class ExpressionChecker {
  /** @param inlines Whether this is the operand of `inline`. */
  constructor(
    private readonly scope: Scope,
    private readonly inlines: boolean,
  ) {}

  expression(syntax: Syntax.Expression): Expression {
    const checked = this.scope.unit.nested(syntax.span, () => this.dispatch(syntax));
    return checked.type === UNKNOWN ? invalid(this.scope, syntax.span) : checked;
  }

  private value(syntax: Syntax.Expression): Expression {
    return decayed(this.expression(syntax));
  }

  private refuse(span: Span, message: string, hint?: string): Expression {
    return invalid(this.scope, span, message, { hint });
  }

  private dispatch(syntax: Syntax.Expression): Expression {
    const { scope } = this;
    const { span } = syntax;
    switch (syntax.kind) {
      case "invalid":
        return invalid(scope, span);
      case "nullptr":
        return integerConstant(0, pointerTo(VOID), span);
      case "true":
      case "false":
        return integerConstant(Number(syntax.kind === "true"), U8, span);
      case "number": {
        const { value } = syntax.literal;
        const type = BASE_TYPES[syntax.literal.type];
        if (type.kind !== "float") return integerConstant(value, type, span);
        return { kind: "constant", type, span, words: wordsOfFloat(value, type.bytes) };
      }
      case "string": {
        const type = arrayOf(U8, syntax.bytes.length);
        return { kind: "object", type, span, object: newObject("string", "string", type, syntax.bytes) };
      }
      case "name":
        return this.name(syntax.name);
      case "call":
        return this.call(syntax);
      case "index":
        return this.index(syntax);
      case "member":
        return this.member(syntax);
      case "step":
        return this.update(syntax.operand, syntax.operator, integerConstant(1, S32, span), span, syntax.postfix);
      case "prefix":
        return this.prefix(syntax);
      case "cast":
        return this.cast(syntax);
      case "sizeof":
        return this.sizeOf(checkType(syntax.type, scope), span);
      case "binary":
        return this.binary(syntax);
      case "&&":
      case "||":
        return { kind: syntax.kind, type: S32, span, operands: syntax.operands.map((it) => this.test(it)) };
      case ",": {
        const operands = syntax.operands.map((operand) => this.value(operand));
        return { kind: ",", type: operands[operands.length - 1].type, span, operands };
      }
      case "conditional":
        return this.conditional(syntax);
      case "assign":
        return this.assign(syntax);
    }
  }

  private test(syntax: Syntax.Expression): Expression {
    return condition(this.value(syntax), this.scope);
  }

  private name(span: Syntax.Name): Expression {
    const meaning = this.scope.resolve(span);
    if (!meaning) return invalid(this.scope, span);
    if (meaning.kind === "member") return integerConstant(meaning.value, meaning.type, span);
    if (meaning.kind === "function") {
      const hint = `K has no function pointers; call it with \`${span.text}(...)\``;
      return this.refuse(span, `${quote(span.text)} is a function, not a value`, hint);
    }
    meaning.isUsed = true;
    return { kind: "variable", type: meaning.type, span, variable: meaning };
  }

  private call({ callee: written, args: writtenArgs, span }: Written<"call">): Expression {
    const { scope } = this;
    const values = writtenArgs.map((argument) => this.value(argument));
    if (written.kind !== "name") {
      const { type } = this.expression(written);
      return type === UNKNOWN
        ? invalid(scope, span)
        : this.refuse(written.span, "only a function's name can be called");
    }
    const name = written.name.text;
    if (Object.hasOwn(INTRINSIC_RESULTS, name) && isBuiltInFile(span.file)) {
      return {
        kind: "intrinsic",
        type: INTRINSIC_RESULTS[name as Intrinsic],
        span,
        name: name as Intrinsic,
        args: values,
      };
    }
    const callee = scope.resolve(written.name);
    if (!callee) return invalid(scope, span);
    const notes = [{ message: "it is declared here", span: callee.name }];
    if (callee.kind !== "function") {
      return invalid(scope, written.span, `${quote(name)} is ${quote(callee.type.name)}, not a function`, { notes });
    }
    const signature = callee.signature();
    const { parameters, result } = signature;
    if (result === UNKNOWN && values.length !== parameters.length) return invalid(scope, span);
    if (values.length !== parameters.length) {
      const message = `${quote(name)} takes ${plural(parameters.length, "argument")}, but is given ${values.length}`;
      return invalid(scope, span, message, { hint: `it is \`${describeFunction(name, signature)}\`` });
    }
    const args = parameters.map(({ type, name: parameter }, at) =>
      assignable(values[at], type, scope, `parameter ${quote(parameter.text)} of ${quote(name)}`),
    );
    return { kind: "call", type: result, span, callee, args, inline: this.inlines };
  }

  private index({ array, index, span }: Written<"index">): Expression {
    const [left, right] = [this.value(array), this.value(index)];
    const [pointer, count] =
      right.type.kind === "pointer" && left.type.kind === "integer" ? [right, left] : [left, right];
    if (left.type === UNKNOWN || right.type === UNKNOWN) return invalid(this.scope, span);
    if (pointer.type.kind !== "pointer") {
      return this.refuse(
        pointer.span,
        `only an array or a pointer has elements, but this is ${quote(pointer.type.name)}`,
      );
    }
    if (count.type.kind !== "integer") {
      return this.refuse(count.span, `an index must be an integer, but this is ${quote(count.type.name)}`);
    }
    return this.dereference(checkBinary("+", left, right, span, this.scope), span);
  }

  private dereference(operand: Expression, span: Span): Expression {
    const { type } = operand;
    if (type === UNKNOWN) return operand;
    if (type.kind === "integer" && type.bytes === 4) return { kind: "dereference", type: U32, span, operand };
    if (type.kind !== "pointer")
      return this.refuse(span, `only a pointer can be followed, but this is ${quote(type.name)}`);
    const target = type.target();
    if (target === VOID) return this.refuse(span, "a `void*` points to no type", "cast it first, as in `@(u8*)p`");
    if (!this.scope.unit.isComplete(target, span)) return invalid(this.scope, span);
    return { kind: "dereference", type: target, span, operand };
  }

  private member({ record: written, field: name, arrow, span }: Written<"member">): Expression {
    const operand = arrow ? this.value(written) : this.expression(written);
    const { type } = operand;
    if (type === UNKNOWN || !name.text) return invalid(this.scope, span);
    const isPointer = type.kind === "pointer" && type.target().kind === "record";
    const record = isPointer ? this.dereference(operand, span) : operand;
    if (record.type === UNKNOWN) return record;
    if (record.type.kind !== "record") return this.refuse(span, `${quote(type.name)} has no fields`);
    const field = record.type.fieldsByName.get(name.text);
    if (!field) {
      const hint = didYouMean(name.text, record.type.fieldsByName.keys());
      this.scope.reporter.undeclared(name, `${quote(record.type.name)} has no field ${quote(name.text)}`, { hint });
      return invalid(this.scope, span);
    }
    this.scope.reporter.refer(name, field.declared);
    if (arrow !== isPointer) {
      const [wrong, right] = arrow ? ["->", "."] : [".", "->"];
      return this.refuse(span, `\`${wrong}\` cannot take ${quote(type.name)}`, `write \`${right}${name.text}\``);
    }
    return { kind: "member", type: field.type, span, record, offset: field.offset };
  }

  private prefix({ operator, operand, span }: Written<"prefix">): Expression {
    switch (operator) {
      case "inline":
        return new ExpressionChecker(this.scope, true).expression(operand);
      case "comptime":
        return checkComptime(operand, this.scope);
      case "sizeof":
        return this.sizeOf(this.expression(operand).type, span);
      case "&":
        return this.address(this.expression(operand), span);
      case "@":
      case "*":
        return this.dereference(this.value(operand), span);
      case "!":
        return checkBinary("==", this.test(operand), integerConstant(0, S32, span), span, this.scope);
      default:
        return checkSign(operator, this.value(operand), span, this.scope);
    }
  }

  private sizeOf(type: Type, span: Span): Expression {
    if (type === UNKNOWN) return invalid(this.scope, span);
    return type === VOID ? this.refuse(span, "`void` has no size") : integerConstant(type.bytes, U32, span);
  }

  private address(operand: Expression, span: Span): Expression {
    if (operand.type === UNKNOWN) return operand;
    if (!isPlace(operand)) return this.refuse(span, "`&` needs a variable, an element or a field; this has no address");
    if (operand.kind === "variable") operand.variable.isAddressTaken = true;
    return { kind: "address", type: pointerTo(operand.type), span, operand };
  }

  private cast({ type: written, operand: writtenOperand, span }: Written<"cast">): Expression {
    const type = checkType(written, this.scope);
    const operand = this.value(writtenOperand);
    if (type === UNKNOWN || operand.type === UNKNOWN) return invalid(this.scope, span);
    if (type === VOID || convertsByCast(operand.type, type)) return { kind: "convert", type, span, operand };
    return this.refuse(span, `${quote(operand.type.name)} cannot be cast to ${quote(type.name)}`);
  }

  /** A loop, so that a long sum is not deep recursion. */
  private binary(syntax: Written<"binary">): Expression {
    const chain: Written<"binary">[] = [];
    let first: Syntax.Expression = syntax;
    for (; first.kind === "binary"; first = first.left) chain.push(first);
    return chain.reduceRight(
      (left, { operator, right, span }) => checkBinary(operator, left, this.value(right), span, this.scope),
      this.value(first),
    );
  }

  private conditional(syntax: Written<"conditional">): Expression {
    const { span } = syntax;
    const [test, yes, no] = [this.test(syntax.test), this.value(syntax.yes), this.value(syntax.no)];
    if (yes.type === UNKNOWN || no.type === UNKNOWN) return invalid(this.scope, span);
    const type = meetingType(yes.type, no.type);
    if (!type)
      return this.refuse(span, `\`?:\` cannot choose between ${quote(yes.type.name)} and ${quote(no.type.name)}`);
    return { kind: "conditional", type, span, test, yes: converted(yes, type), no: converted(no, type) };
  }

  private target(syntax: Syntax.Expression): Expression {
    const target = this.expression(syntax);
    const { span, type } = target;
    if (type === UNKNOWN) return target;
    if (!isPlace(target)) return this.refuse(span, "only a variable, an element or a field can be assigned to");
    if (type.kind === "array") {
      return this.refuse(
        span,
        `an array (${quote(type.name)}) cannot be assigned to`,
        "copy its elements, or put it in a struct",
      );
    }
    const root = rootOf(target);
    if (root.kind !== "variable" || !root.variable.isConst) return target;
    const { name } = root.variable;
    const notes = [{ message: "it is declared here", span: name }];
    return invalid(this.scope, span, `${quote(name.text)} is \`const\`, so it cannot be changed`, { notes });
  }

  private assign({ operator, target: written, value: writtenValue, span }: Written<"assign">): Expression {
    if (operator) return this.update(written, operator, this.value(writtenValue), span, false);
    const target = this.target(written);
    const value = assignable(this.value(writtenValue), target.type, this.scope, describeTarget(written));
    return { kind: "assign", type: target.type, span, target, value };
  }

  private update(
    written: Syntax.Expression,
    operator: Syntax.BinaryOperator,
    right: Expression,
    span: Span,
    yieldsPrevious: boolean,
  ): Expression {
    const target = this.target(written);
    const { type } = target;
    const result = checkBinary(operator, { kind: "previous", type, span }, right, span, this.scope);
    const value = assignable(result, type, this.scope, describeTarget(written));
    return { kind: "update", type, span, target, value, yieldsPrevious };
  }
}

function describeTarget(target: Syntax.Expression): string {
  if (target.kind === "member") return `field ${quote(target.field.text)}`;
  return target.kind === "name" ? quote(target.name.text) : "the target";
}
