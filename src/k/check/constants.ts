/** Where the checker needs a value, it asks the evaluator. */

import { quote } from "../../source/characters";
import type { Refusal } from "../passes/evaluate";
import type * as Syntax from "../syntax/tree";
import { invalid } from "./conversions";
import { checkValue } from "./expressions";
import { newObject, writeWords } from "./objects";
import type { Scope } from "./scope";
import type { ConstantWord, Expression } from "./tree";
import { UNKNOWN, wrapTo } from "./types";

/** Runs a check, and says whether all that it met was free of errors. */
export function watched<Result>(scope: Scope, check: () => Result): { result: Result; isSound: boolean } {
  const { flaws } = scope.unit;
  const result = check();
  return { result, isSound: scope.unit.flaws === flaws };
}

function report({ message, hint, span, calls }: Refusal, value: Expression, scope: Scope, lead: string): void {
  scope.unit.flaws++;
  if (message === undefined) return;
  const isInside = calls > 0 && span !== undefined;
  const notes = isInside ? [{ message: "it got as far as this", span }] : [];
  scope.reporter.error(isInside ? value.span : (span ?? value.span), `${lead}: ${message}`, { hint, notes });
}

/** @param what Such as `an array's length`. */
export function constantWords(value: Expression, scope: Scope, what: string): readonly ConstantWord[] | undefined {
  const outcome = scope.unit.evaluator.evaluate(value, false);
  if ("words" in outcome) return outcome.words;
  report(outcome, value, scope, `${what} must be constant`);
  return undefined;
}

export function constantInteger(syntax: Syntax.Expression, scope: Scope, what: string): number | undefined {
  const { result: value, isSound } = watched(scope, () => checkValue(syntax, scope));
  if (!isSound) return undefined;
  if (value.type.kind !== "integer") {
    invalid(scope, value.span, `${what} must be an integer, but this is ${quote(value.type.name)}`);
    return undefined;
  }
  const [word] = constantWords(value, scope, what) ?? [];
  if (typeof word === "number") return wrapTo(value.type, word);
  if (word) invalid(scope, value.span, `${what} must be a number, but this is an address`);
  return undefined;
}

export function checkComptime(syntax: Syntax.Expression, scope: Scope): Expression {
  const { result: value, isSound } = watched(scope, () => checkValue(syntax, scope));
  const { type, span } = value;
  if (!isSound || type === UNKNOWN) return invalid(scope, span);
  const outcome = scope.unit.evaluator.evaluate(value, true);
  if (!("words" in outcome)) {
    report(outcome, value, scope, "`comptime` cannot work this out");
    return invalid(scope, span);
  }
  if (type.kind !== "record") return { kind: "constant", type, span, words: outcome.words };
  const object = newObject("constant", "value", type);
  writeWords(object, 0, type.bytes, outcome.words);
  return { kind: "object", type, span, object };
}
