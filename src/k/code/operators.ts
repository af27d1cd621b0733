/** What each operation on two words computes. Words are signed numbers. */

const CONDITIONS = {
  eq: (a: number, b: number) => (a === b ? 1 : 0),
  ne: (a: number, b: number) => (a !== b ? 1 : 0),
  lt: (a: number, b: number) => (a < b ? 1 : 0),
  ge: (a: number, b: number) => (a >= b ? 1 : 0),
  ltu: (a: number, b: number) => (a >>> 0 < b >>> 0 ? 1 : 0),
  geu: (a: number, b: number) => (a >>> 0 >= b >>> 0 ? 1 : 0),
};

export const OPERATORS = {
  ...CONDITIONS,
  add: (a: number, b: number) => (a + b) | 0,
  sub: (a: number, b: number) => (a - b) | 0,
  mul: (a: number, b: number) => Math.imul(a, b),
  mulhu: (a: number, b: number) => Number((BigInt(a >>> 0) * BigInt(b >>> 0)) >> 32n) | 0,
  div: (a: number, b: number) => (a / b) | 0,
  divu: (a: number, b: number) => ((a >>> 0) / (b >>> 0)) | 0,
  rem: (a: number, b: number) => (a % b) | 0,
  remu: (a: number, b: number) => ((a >>> 0) % (b >>> 0)) | 0,
  and: (a: number, b: number) => a & b,
  or: (a: number, b: number) => a | b,
  xor: (a: number, b: number) => a ^ b,
  sll: (a: number, b: number) => a << b,
  srl: (a: number, b: number) => (a >>> b) | 0,
  sra: (a: number, b: number) => a >> b,
};

export type Condition = keyof typeof CONDITIONS;
export type Operator = keyof typeof OPERATORS;

export const OPPOSITE: Readonly<Record<Condition, Condition>> = {
  eq: "ne",
  ne: "eq",
  lt: "ge",
  ge: "lt",
  ltu: "geu",
  geu: "ltu",
};

export function isCondition(operator: Operator): operator is Condition {
  return operator in CONDITIONS;
}

export function isDivision(operator: Operator): boolean {
  return operator === "div" || operator === "divu" || operator === "rem" || operator === "remu";
}
