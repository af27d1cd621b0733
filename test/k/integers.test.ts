import fc from "fast-check";
import { expect, test } from "vitest";
import { checkProperty } from "../support/properties";
import { outputOf, SHOW } from "./support";

const TYPES = ["u8", "s8", "u16", "s16", "u32", "s32"];
const VARIABLES = 6;

const wrap = (type, value) => (type[0] === "s" ? BigInt.asIntN : BigInt.asUintN)(Number(type.slice(1)), BigInt(value));
const typed = (type, value) => ({ type, value: wrap(type, value) });
const promote = ({ type }) => (type === "u32" ? type : "s32");
const common = (a, b) => (promote(a) === "u32" ? "u32" : promote(b));

const ARITHMETIC = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
};
const SHIFTS = { "<<": (a, b) => a << b, ">>": (a, b) => a >> b };
const TESTS = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "&&": (a, b) => a !== 0n && b !== 0n,
  "||": (a, b) => a !== 0n || b !== 0n,
};

function binary(operator, a, b) {
  if (operator in SHIFTS) return typed(promote(a), SHIFTS[operator](a.value, b.value & 31n));
  const type = common(a, b);
  const operands = [wrap(type, a.value), wrap(type, b.value)];
  return operator in TESTS
    ? typed("s32", TESTS[operator](...operands))
    : typed(type, ARITHMETIC[operator](...operands));
}

function unary(operator, a) {
  if (TYPES.includes(operator)) return typed(operator, a.value);
  return operator === "!" ? typed("s32", a.value === 0n) : typed(promote(a), operator === "-" ? -a.value : ~a.value);
}

/** An expression's text, type and value. */
function build([operator, ...parts], variables) {
  if (operator === "variable") return { text: `v${parts[0]}`, ...variables[parts[0]] };
  if (operator === "literal") return { text: `${parts[0]}`, ...typed(parts[0] < 2 ** 31 ? "s32" : "u32", parts[0]) };
  const [a, b, c] = parts.map((part) => build(part, variables));
  if (c) return { text: `(${a.text} ? ${b.text} : ${c.text})`, ...typed(common(b, c), a.value ? b.value : c.value) };
  if (!b) return { text: `(${TYPES.includes(operator) ? `(${operator})` : operator}${a.text})`, ...unary(operator, a) };
  const safe = "/%".includes(operator) && b.value === 0n ? "+" : operator;
  return { text: `(${a.text} ${safe} ${b.text})`, ...binary(safe, a, b) };
}

const nearPower = fc.tuple(fc.nat(32), fc.integer({ min: -2, max: 2 })).map(([power, by]) => (2 ** power + by) >>> 0);
const word = fc.oneof(
  nearPower,
  nearPower.map((it) => -it >>> 0),
  fc.nat(2 ** 32 - 1),
);
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    fc.tuple(fc.constant("variable"), fc.nat(VARIABLES - 1)),
    fc.tuple(fc.constant("literal"), word),
    fc.tuple(fc.constantFrom("-", "~", "!", ...TYPES), tie("tree")),
    {
      weight: 4,
      arbitrary: fc.tuple(
        fc.constantFrom(...Object.keys({ ...ARITHMETIC, ...SHIFTS, ...TESTS })),
        tie("tree"),
        tie("tree"),
      ),
    },
    fc.tuple(fc.constant("?"), tie("tree"), tie("tree"), tie("tree")),
  ),
}));
const variable = fc.tuple(fc.constantFrom(...TYPES), word).map(([type, value]) => typed(type, value));
const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });

test.each([
  ["registers", ""],
  ["memory", "static "],
  ["constants", "const "],
])("random integer expressions over %s give what JavaScript does", (_, qualifier) => {
  const property = fc.property(exactly(variable, VARIABLES), exactly(tree, 20), (variables, trees) => {
    const built = trees.map((it) => build(it, variables));
    const declarations = variables.map(({ type, value }, at) => `${qualifier}v${at} : ${type} = ${value};`);
    const statements = built.map(({ text }) => `show(${text}); if (${text}) show(1); else show(0);`);
    const expected = built.flatMap(({ value }) => [wrap("s32", value), Number(value !== 0n)]);
    expect(outputOf(`${SHOW}entry() : void {\n${[...declarations, ...statements].join("\n")}\n}`)).toBe(
      expected.join(" "),
    );
  });
  checkProperty(property, 12);
});
