import { plural, quote } from "../../source/characters";
import type * as Syntax from "../syntax/tree";
import { constantWords } from "./constants";
import { assignable, decayed, invalid } from "./conversions";
import { checkValueType } from "./declarations";
import { checkExpression, checkValue } from "./expressions";
import { newObject, writeWords } from "./objects";
import type { Scope } from "./scope";
import type { ConstantWord, Expression, Piece, Statement, StaticObject, Variable } from "./tree";
import { type ArrayType, arrayOf, type RecordType, type Type, UNKNOWN, VOID } from "./types";

/** @param publish Brings the variable into scope. One with a written type can be named in its own initial value. */
export function checkVariable(
  declaration: Syntax.VariableDeclaration,
  scope: Scope,
  role: "local" | "global",
  publish: (variable: Variable) => void,
): Statement {
  const { name, isConst, initial } = declaration;
  const isStatic = declaration.isStatic || role === "global";
  const { flaws } = scope.unit;
  const inferred = declaration.type || !initial ? undefined : inferredValue(initial, scope);
  const type = declaration.type ? checkValueType(declaration.type, scope, "a variable") : (inferred?.type ?? UNKNOWN);
  const variable: Variable = { kind: "variable", name, role, type, isConst, isAddressTaken: false, isUsed: false };
  if (isStatic) variable.object = newObject("variable", name.text, type);
  publish(variable);
  const detail = `${isConst ? "const " : ""}${name.text} : ${type.name}`;
  if (name.text) scope.reporter.define(name, isConst ? "constant" : "variable", detail);

  const pieces: Piece[] = inferred ? [{ offset: 0, value: inferred }] : [];
  if (initial && !inferred) new Initialiser(scope, quote(name.text), pieces).whole(initial, type, 0);
  const isSound = scope.unit.flaws === flaws;
  if (variable.object) {
    const what = `the initial value of a ${role === "global" ? "global" : "`static` variable"}`;
    const isFilled = isSound && fill(variable.object, pieces, (value) => constantWords(value, scope, what));
    variable.object.isBroken = !isFilled;
    if (isConst) variable.object.role = "constant";
  } else if (isConst) keepIfConstant(variable, isSound ? pieces : undefined, scope);
  return { kind: "declare", variable, pieces: variable.object ? [] : pieces, usesItself: variable.isUsed };
}

function inferredValue(initial: Syntax.Initial, scope: Scope): Expression {
  if (initial.kind === "list") {
    const hint = "write its type, as in `a : s32[2] = { 1, 2 }`";
    return invalid(scope, initial.span, "`:=` cannot tell a type from a list", { hint });
  }
  const value = checkValue(initial, scope);
  return value.type === VOID ? invalid(scope, value.span, "this is `void`, so it gives no value to keep") : value;
}

/** A `const` local with a constant value needs no place in the frame, and can be used in other constants. */
function keepIfConstant(variable: Variable, pieces: readonly Piece[] | undefined, scope: Scope): void {
  const object = newObject("constant", variable.name.text, variable.type);
  const quietly = (value: Expression): readonly ConstantWord[] | undefined => {
    const outcome = scope.unit.evaluator.evaluate(value, false);
    return "words" in outcome ? outcome.words : undefined;
  };
  object.isBroken = !pieces;
  if (!pieces || fill(object, pieces, quietly)) variable.object = object;
}

function fill(
  object: StaticObject,
  pieces: readonly Piece[],
  evaluate: (value: Expression) => readonly ConstantWord[] | undefined,
): boolean {
  let isComplete = true;
  for (const { offset, value } of pieces) {
    const words = evaluate(value);
    if (words) writeWords(object, offset, value.type.bytes, words);
    else isComplete = false;
  }
  return isComplete;
}

/** The items of a list that are still to be placed. */
interface Items {
  readonly all: readonly Syntax.Initial[];
  next: number;
}

/** Takes an initial value apart into pieces. As in C, the inner braces of a list may be left out. */
class Initialiser {
  /** An item is looked at once for each level whose braces are missing, but checked only once. */
  private readonly checked = new Map<Syntax.Expression, Expression>();

  constructor(
    private readonly scope: Scope,
    private readonly name: string,
    private readonly pieces: Piece[],
  ) {}

  whole(initial: Syntax.Initial, type: Type, offset: number, what = this.name): void {
    if (initial.kind !== "list") {
      this.single(this.expression(initial), type, offset, what);
      return;
    }
    const items = { all: initial.items, next: 0 };
    if (type.kind === "array" || type.kind === "record") this.parts(items, type, offset);
    else this.whole(items.all[items.next++], type, offset, what);
    const extra = items.all.slice(items.next);
    if (extra.length > 0 && type !== UNKNOWN) {
      invalid(
        this.scope,
        extra[0].span,
        `this list has ${plural(extra.length, "value")} too many for ${quote(type.name)}`,
      );
    }
    for (const item of extra) this.whole(item, UNKNOWN, 0);
  }

  private expression(syntax: Syntax.Expression): Expression {
    const value = this.checked.get(syntax) ?? checkExpression(syntax, this.scope);
    this.checked.set(syntax, value);
    return value;
  }

  private single(value: Expression, type: Type, offset: number, what: string): void {
    if (type.kind !== "array") {
      this.pieces.push({ offset, value: assignable(decayed(value), type, this.scope, what) });
    } else if (isTextFor(type, value)) {
      // The closing zero is left out if only that does not fit.
      const length = value.type.bytes - 1;
      if (length > type.length) {
        invalid(this.scope, value.span, `this string has ${length} bytes, too many for ${quote(type.name)}`);
      }
      this.pieces.push({ offset, value: { ...value, type: arrayOf(type.element, Math.min(length + 1, type.length)) } });
    } else if (value.type !== UNKNOWN) {
      invalid(this.scope, value.span, `${what} is ${quote(type.name)}, so it needs a list in braces`);
    }
  }

  private parts(items: Items, type: ArrayType | RecordType, offset: number): void {
    const first = items.all[items.next];
    if (items.all.length === 1 && first.kind === "string" && isTextFor(type, this.expression(first))) {
      this.whole(items.all[items.next++], type, offset);
      return;
    }
    const count = type.kind === "array" ? type.length : Math.min(type.fields.length, type.isUnion ? 1 : Infinity);
    for (let at = 0; at < count && items.next < items.all.length; at++) {
      if (type.kind === "array")
        this.part(items, type.element, offset + at * type.element.bytes, `an element of ${this.name}`);
      else
        this.part(items, type.fields[at].type, offset + type.fields[at].offset, `field ${quote(type.fields[at].name)}`);
    }
  }

  private part(items: Items, type: Type, offset: number, what: string): void {
    const item = items.all[items.next];
    if (item.kind !== "list" && (type.kind === "array" || type.kind === "record") && type.bytes > 0) {
      const value = this.expression(item);
      if (value.type !== type && !isTextFor(type, value)) {
        this.scope.unit.nested(item.span, () => this.parts(items, type, offset));
        return;
      }
    }
    items.next++;
    this.whole(item, type, offset, what);
  }
}

function isTextFor(type: Type, value: Expression): boolean {
  const isString = value.kind === "object" && value.object.role === "string";
  return isString && type.kind === "array" && type.element.kind === "integer" && type.element.bytes === 1;
}
