import fc from "fast-check";
import { expect, test } from "vitest";
import { Builder } from "../../src/ir/builder";
import { RegisterFile } from "../../src/ir/value";
import { start } from "../support/execution";
import { checkProperty } from "../support/properties";

/** Random expressions over every operation. The interpreter, WebAssembly and constant folding must agree. */

const file = new RegisterFile();
const inputs = [file.add("a", "i64"), file.add("b", "i64")];
const result = file.add("result", "i64");

const INTEGER = ["add", "sub", "mul", "and", "or", "xor", "shl", "shr", "shrU"];
const DIVISIONS = ["div", "divU", "rem", "remU"];
const ORDERED = ["eq", "ne", "lt", "le", "gt", "ge"];
const UNSIGNED = ["ltU", "leU", "gtU", "geU"];
const FLOAT = ["add", "sub", "mul", "div"];

/** Each takes and gives i64s. */
const OPERATIONS = [
  ...INTEGER.map((op) => (m, a, b) => m[op](a, b)),
  ...INTEGER.map((op) => (m, a, b) => m.extendU(m[op](m.low(a), m.low(b)))),
  ...DIVISIONS.map((op) => (m, a, b) => m[op](a, m.select(m.leU(m.add(b, 1), 1), m.i64(3), b))),
  ...DIVISIONS.map(
    (op) => (m, a, b) => m.extend(m[op](m.low(a), m.select(m.leU(m.add(m.low(b), 1), 1), m.i32(3), m.low(b)))),
  ),
  ...[...ORDERED, ...UNSIGNED].map((op) => (m, a, b) => m.extendU(m[op](a, b))),
  ...[...ORDERED, ...UNSIGNED].map((op) => (m, a, b) => m.extendU(m.not(m[op](m.low(a), m.low(b))))),
  ...ORDERED.map((op) => (m, a, b) => m.extendU(m.not(m[op](m.f64OfBits(a), m.f64OfBits(b))))),
  ...ORDERED.map((op) => (m, a, b) => m.extendU(m[op](m.f32OfBits(m.high(a)), m.f32OfBits(m.high(b))))),
  ...FLOAT.map((op) => (m, a, b) => m.bitsOfF64(m[op](m.f64OfBits(a), m.f64OfBits(b)))),
  ...FLOAT.map(
    (op) => (m, a, b) => m.join(m.low(b), m.bitsOfF32(m[op](m.f32OfBits(m.high(a)), m.f32OfBits(m.high(b))))),
  ),
  ...["neg", "abs", "floor", "sqrt"].map((op) => (m, a) => m.bitsOfF64(m[op](m.f64OfBits(a)))),
  ...["truncate", "truncateU"].map((op) => (m, a) => m.extendU(m[op](m.f64OfBits(a)))),
  ...["extend8", "extend16"].map((op) => (m, a) => m.extend(m[op](m.low(a)))),
  ...["convert", "convertU"].map((op) => (m, a) => m.bitsOfF64(m[op](m.low(a)))),
  (m, a) => m.truncate64(m.f64OfBits(a)),
  (m, a) => m.bitsOfF64(m.convert(a)),
  (m, a) => m.bitsOfF64(m.promote(m.neg(m.demote(m.f64OfBits(a))))),
  (m, a, b) => m.join(m.low(a), m.high(b)),
];

const number = fc.oneof(
  fc.constantFrom(
    0n,
    1n,
    -1n,
    31n,
    32n,
    63n,
    64n,
    2n ** 31n,
    2n ** 32n - 1n,
    2n ** 63n,
    0x7ff0000000000001n,
    0x43e0000000000000n,
  ),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.double().map((value) => new BigInt64Array(new Float64Array([value]).buffer)[0]),
);

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof({ maxDepth: 3 }, fc.oneof(fc.nat(1), fc.nat(1), number), {
    weight: 4,
    arbitrary: fc.tuple(fc.nat(OPERATIONS.length - 1), tie("expression"), tie("expression")),
  }),
}));

function build(m, tree, leaves) {
  if (Array.isArray(tree)) return OPERATIONS[tree[0]](m, build(m, tree[1], leaves), build(m, tree[2], leaves));
  return typeof tree === "bigint" ? m.i64(tree) : leaves[tree];
}

function runAsInstruction(tree, values, engine) {
  const lift = (m) =>
    m.set(
      result,
      build(
        m,
        tree,
        inputs.map((register) => m.get(register)),
      ),
    );
  const program = {
    machine: {},
    layout: () => ({ unit: 1, areas: [], restrictions: [], instructionSize: 1, code: { start: 0, end: 1 } }),
    boot: () => ({ lift }),
  };
  const { execution } = start(program, { engine });
  for (const [at, register] of inputs.entries()) execution.cpu.set64(register, values[at]);
  execution.run(1);
  expect(execution.compiledSteps).toBe(engine === "jit" ? 1 : 0);
  const bits = execution.cpu.get64(result);
  execution.dispose();
  return bits;
}

test("every operation gives the same bits interpreted, compiled and folded", () => {
  checkProperty(
    fc.property(expression, number, number, (tree, ...values) => {
      const compiled = runAsInstruction(tree, values, "jit");
      expect(runAsInstruction(tree, values, "interpreter")).toBe(compiled);
      const m = new Builder(0, 1, 0);
      const folded = build(
        m,
        tree,
        values.map((value) => m.i64(value)),
      );
      expect(BigInt.asUintN(64, folded.detail)).toBe(compiled);
    }),
    1500,
  );
});
