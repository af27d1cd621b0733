import type { Builder } from "../../ir/builder";
import type { F32, F64, I32, I64, Value } from "../../ir/value";
import * as faults from "./faults";
import type { Meaning, Step } from "./step";

type Integer = Value<"i32" | "i64">;

function leastOf(type: string): bigint {
  return type === "Q" ? -(2n ** 63n) : -(2n ** 31n);
}

/** Division rounds down. With no negative operand that is what the host does, so that case has an arm to itself. */
export const divide =
  (wanted: "quotient" | "remainder"): Meaning =>
  (step, type) => {
    const { m } = step;
    const [a, b] = step.popTwo<Integer>(type);
    m.trapIf(m.eq(b, 0), faults.divisionByZero);
    step.when(m.lt(m.or(a, b), 0), () => {
      if (wanted === "quotient") m.trapIf(m.and(m.eq(a, leastOf(type)), m.eq(b, -1)), faults.quotientOverflow);
      const rest = m.rem(a, b);
      const wasRoundedUp = m.and(m.ne(rest, 0), m.lt(m.xor(rest, b), 0));
      const truncated = wanted === "quotient" ? m.div(a, b) : rest;
      step.push(m.select(wasRoundedUp, m.add(truncated, wanted === "quotient" ? -1 : b), truncated));
    });
    step.push(wanted === "quotient" ? m.divU(a, b) : m.remU(a, b));
  };

export const negate: Meaning = (step, type) => {
  const { m } = step;
  const value = step.pop(type);
  step.push(type === "F" || type === "D" ? m.neg(value as F32 | F64) : m.sub(m.of(value.type, 0), value));
};

/** @param unordered The answer if there is a NaN. */
export const threeWay =
  (unordered: -1 | 0 | 1): Meaning =>
  (step, type) => {
    const { m } = step;
    const [a, b] = step.popTwo<Value>(type);
    const isAbove = unordered === 1 ? m.not(m.le(a, b)) : m.gt(a, b);
    const isBelow = unordered === -1 ? m.not(m.ge(a, b)) : m.lt(a, b);
    step.push(m.sub(isAbove, isBelow));
  };

export function convert(step: Step, [from, to]: string): void {
  const { m } = step;
  const value = step.pop(from);
  if (to === "C") step.push(m.and(value as I32, 0xff));
  else if (to === "S") step.push(m.extend16(value as I32));
  else if (from === "N" && to === "Q") step.push(m.extend(value as I32));
  else if (from === "Q" && to === "N") step.push(m.low(value as I64));
  else if (from === "D") step.push(fromDouble(m, value as F64, to));
  else step.push(fromDouble(m, from === "F" ? m.promote(value as F32) : m.convert(value as I32 | I64), to));
}

function fromDouble(m: Builder, value: F64, to: string): Value {
  if (to === "D") return value;
  if (to === "F") return m.demote(value);
  // As on the original's host, NaN and whatever is out of range give the least value.
  const whole: Integer = to === "Q" ? m.truncate64(value) : m.truncate(value);
  return m.select(m.lt(value, -Number(leastOf(to))), whole, leastOf(to));
}
