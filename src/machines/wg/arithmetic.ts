import type { Builder } from "../../ir/builder";
import { anyNaN } from "../../ir/simplify";
import type { F64, I32, I64 } from "../../ir/value";
import type { Meaning, Place } from "./operands";
import type { Step } from "./step";
import { Raised, Trap } from "./traps";

/** The instructions that compute: integers, bits and doubles. */

/** The operations on two words, under one type, so that a table can pick one by name. */
type LongOperations = Record<
  "add" | "sub" | "mul" | "div" | "rem" | "and" | "or" | "xor" | "shl" | "shr" | "shrU",
  (a: I64, b: I64) => I64
>;

const LEAST = -(2n ** 63n);

export function both(x: Place, b: Place): [I64, I64] {
  const right = b.get();
  return [x.get(), right];
}

const plain =
  (operation: keyof LongOperations): Meaning =>
  ({ m }, x, b) =>
    x.set((m as LongOperations)[operation](...both(x, b)));

/** @param isNegative Tells, when it is needed, whether the true result is below zero. */
function checkOverflow(step: Step, overflows: I32, isNegative: I32): void {
  const { m } = step;
  if (step.isMasked(Trap.SignedOverflow) || step.isMasked(Trap.SignedUnderflow)) {
    step.warnIf(m.and(overflows, m.not(isNegative)), Trap.SignedOverflow);
    step.warnIf(m.and(overflows, isNegative), Trap.SignedUnderflow);
  } else {
    step.trapIf(overflows, (below) => new Raised(below ? Trap.SignedUnderflow : Trap.SignedOverflow), isNegative);
  }
}

function signedSum(step: Step, operation: "add" | "sub", left: I64, right: I64): I64 {
  const { m } = step;
  const result = m[operation](left, right);
  // The result must lie on the side of `left` that the sign of `right` says. With a constant this is one comparison.
  const moved = operation === "add" ? m.lt(result, left) : m.gt(result, left);
  checkOverflow(step, m.xor(moved, m.lt(right, 0)), m.lt(left, 0));
  return result;
}

const mul: Meaning = (step, x, b) => {
  const { m } = step;
  const [left, right] = both(x, b);
  const product = m.mul(left, right);
  const isLarge = m.ne(m.high(m.or(m.add(left, 2 ** 31), m.add(right, 2 ** 31))), 0);
  step.when(isLarge, () => {
    // Dividing back finds an overflow, but for the factors that cannot be divided by.
    const isAwkward = m.leU(m.add(right, 1), 1);
    const differs = m.ne(m.div(product, m.select(isAwkward, m.i64(1), right)), left);
    const overflows = m.select(isAwkward, m.and(m.eq(right, -1), m.eq(left, LEAST)), differs);
    checkOverflow(step, overflows, m.lt(m.xor(left, right), 0));
    x.set(product);
  });
  x.set(product);
};

function dividing(step: Step, x: Place, b: Place): [I64, I64] {
  const [left, right] = both(x, b);
  step.trapIf(step.m.eq(right, 0), () => new Raised(Trap.DivisionByZero));
  return [left, right];
}

const signedDivision =
  (operation: "div" | "rem"): Meaning =>
  (step, x, b) => {
    const { m } = step;
    const [left, right] = dividing(step, x, b);
    step.when(m.eq(right, -1), () => x.set(operation === "div" ? signedSum(step, "sub", m.i64(0), left) : m.i64(0)));
    x.set((m as LongOperations)[operation](left, right));
  };

const unsignedDivision =
  (operation: "divU" | "remU"): Meaning =>
  (step, x, b) =>
    x.set(step.m[operation](...dividing(step, x, b)));

/** With a constant mask, all but the chosen bits' operations fold away. */
function selectBits(m: Builder, word: I64, mask: I64): I64 {
  let packed = m.i64(0);
  for (let bit = 63; bit >= 0; bit--) {
    const isChosen = m.and(m.shrU(mask, bit), 1);
    packed = m.or(m.shl(packed, isChosen), m.and(m.shrU(word, bit), isChosen));
  }
  return packed;
}

function reverseBytes(m: Builder, word: I64): I64 {
  const exchange = (value: I64, mask: bigint, bits: number): I64 =>
    m.or(m.shl(m.and(value, mask), bits), m.and(m.shrU(value, bits), mask));
  return exchange(exchange(exchange(word, 0x00ff00ff00ff00ffn, 8), 0x0000ffff0000ffffn, 16), 0xffffffffn, 32);
}

function isBounded(m: Builder, value: F64): I32 {
  const zeroOrNaN = m.sub(value, value);
  return m.le(zeroOrNaN, zeroOrNaN);
}

type RealOperation = "add" | "sub" | "mul" | "div";

/** Infinities and NaNs that come from the operands pass quietly. */
function checkReal(step: Step, operation: RealOperation, left: F64, right: F64, result: F64): void {
  const { m } = step;
  const all = (...conditions: I32[]): I32 => conditions.reduce((a, b) => m.and(a, b));
  const byZero = operation === "div" ? m.eq(right, 0) : m.i32(0);
  const areBounded = all(isBounded(m, left), isBounded(m, right), m.not(byZero));
  step.warnIf(byZero, Trap.FloatDivisionByZero);
  step.warnIf(all(m.eq(left, left), m.eq(right, right), m.not(byZero), m.ne(result, result)), Trap.FloatDomain);
  step.warnIf(all(areBounded, m.not(isBounded(m, result))), Trap.FloatOverflow);
  if (operation === "mul" || operation === "div")
    step.warnIf(all(areBounded, m.ne(left, 0), m.ne(right, 0), m.eq(result, 0)), Trap.FloatUnderflow);
}

const real =
  (operation: RealOperation): Meaning =>
  (step, x, b) => {
    const { m } = step;
    const [left, right] = both(x, b).map((word) => m.f64OfBits(word));
    const result = m[operation](left, right);
    // Where the result is known not to be a NaN, it need not be made the one NaN.
    const number = anyNaN(result) as F64;
    const checkedIf = (condition: I32): void => {
      const checked = (): void => {
        checkReal(step, operation, left, right, result);
        x.setDouble(result);
      };
      step.when(condition, checked, { isRare: true });
    };
    if (operation === "add" || operation === "sub") checkedIf(m.not(isBounded(m, result)));
    else {
      // One comparison lets through what is finite and not near zero. Of the rest, only a zero from a zero is common.
      step.when(m.not(m.gt(m.mul(result, result), m.sub(result, result))), () => {
        checkedIf(m.or(m.ne(result, 0), m.and(m.ne(left, 0), m.ne(right, 0))));
        x.setDouble(number);
      });
    }
    x.setDouble(number);
  };

/** A NaN is outside the domain too, and the integer -1 is one. */
const sqrt: Meaning = (step, x) => {
  const value = x.getDouble();
  step.warnIf(step.m.not(step.m.ge(value, 0)), Trap.FloatDomain);
  x.setDouble(step.m.sqrt(value));
};

const ftoi: Meaning = (step, x, b) => {
  const { m } = step;
  const value = b.getDouble();
  step.warnIf(m.not(m.and(m.ge(value, -(2 ** 63)), m.lt(value, 2 ** 63))), Trap.FloatDomain);
  x.set(m.truncate64(value));
};

export const ARITHMETIC = {
  add: (step, x, b) => x.set(signedSum(step, "add", ...both(x, b))),
  sub: (step, x, b) => x.set(signedSum(step, "sub", ...both(x, b))),
  mul,
  div: signedDivision("div"),
  rem: signedDivision("rem"),
  neg: (step, x) => x.set(signedSum(step, "sub", step.m.i64(0), x.get())),
  uadd: plain("add"),
  usub: plain("sub"),
  umul: plain("mul"),
  udiv: unsignedDivision("divU"),
  urem: unsignedDivision("remU"),

  and: plain("and"),
  or: plain("or"),
  xor: plain("xor"),
  not: ({ m }, x) => x.set(m.xor(x.get(), -1)),
  shl: plain("shl"),
  shr: plain("shrU"),
  sar: plain("shr"),
  select: ({ m }, x, b) => x.set(selectBits(m, ...both(x, b))),
  bswap: ({ m }, x) => x.set(reverseBytes(m, x.get())),

  fadd: real("add"),
  fsub: real("sub"),
  fmul: real("mul"),
  fdiv: real("div"),
  fneg: ({ m }, x) => x.setDouble(m.neg(x.getDouble())),
  fabs: ({ m }, x) => x.setDouble(m.abs(x.getDouble())),
  floor: ({ m }, x) => x.setDouble(m.floor(x.getDouble())),
  sqrt,
  itof: ({ m }, x, b) => x.setDouble(m.convert(b.get())),
  ftoi,
} satisfies Record<string, Meaning>;
