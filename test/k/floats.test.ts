import fc from "fast-check";
import { expect, test } from "vitest";
import { runOn } from "../support/execution";
import { checkProperty } from "../support/properties";
import { assemblyOf, compile, outputOf, SHOW } from "./support";

/** Numbers go in and out as their words, so that nothing is folded or rounded on the way. */
const PRELUDE = `${SHOW}
union bits { double : f64; single : f32; words : s32[2]; };
read() : union bits { it : union bits; it.words[0] = read_int(); it.words[1] = read_int(); return it; }
show64(x : f64) : void { it : union bits = { x }; if (x != x) show(0); else { show(it.words[0]); show(it.words[1]); } }
show32(x : f32) : void { it : union bits; it.single = x; show(x != x ? 0 : it.words[0]); }
`;

const wordsOf = (value) => [...new Int32Array(new Float64Array([value]).buffer)];
const singleWord = (value) => new Int32Array(new Float32Array([value]).buffer)[0];
const show64 = (value) => (Number.isNaN(value) ? [0] : wordsOf(value));
const show32 = (value) => (Number.isNaN(value) ? 0 : singleWord(value));
const clamp = (value, least, most) => Math.min(most, Math.max(least, Math.trunc(value))) | 0;
const comparisons = (a, b) => [a < b, a <= b, a > b, a >= b, a === b, a !== b, a === 0, a !== 0].map(Number);
const COMPARISONS =
  "show(a < b); show(a <= b); show(a > b); show(a >= b); show(a == b); show(a != b); show(!a); show(a ? 1 : 0);";

/** Runs `body` once for each case, and holds each line that it prints to `expected`. */
function checkCases(body, cases, inputOf, expected, quickRuns = 3) {
  const program = compile(`${PRELUDE}entry() : void { for (n := read_int(); n; n--) { ${body} print_char('\\n'); } }`);
  const property = fc.property(fc.noShrink(fc.array(cases, { minLength: 400, maxLength: 400 })), (batch) => {
    const input = Buffer.from([batch.length, ...batch.flatMap(inputOf)].join(" "));
    const { state, execution } = runOn(program, { input, maxSteps: 1e9 });
    execution.dispose();
    const lines = state.stdout.split("\n");
    for (const [at, item] of batch.entries())
      expect(lines[at].trim(), String(item)).toBe(expected(item).flat().join(" "));
  });
  checkProperty(property, quickRuns);
}

const EDGES = [
  0,
  -0,
  1,
  -1,
  Infinity,
  -Infinity,
  Number.NaN,
  Number.MAX_VALUE,
  Number.MIN_VALUE,
  2 ** -1022,
  2 ** 31,
  2 ** 32,
];
const anyWord = fc.noBias(fc.integer());
/** Runs of ones and zeros make the ties and the carries that random bits seldom do. */
const word = fc.oneof(
  anyWord,
  fc.tuple(fc.nat(32), fc.nat(32)).map(([a, b]) => (2 ** a - 2 ** b) | 0),
  fc.constantFrom(0, -1),
);
const sign = fc.constantFrom(0, 1 << 31);
const near = (...centres) => fc.tuple(fc.constantFrom(...centres), fc.nat(60)).map(([centre, by]) => centre + by);
const double = fc.oneof(
  {
    weight: 8,
    arbitrary: fc
      .tuple(
        word,
        word,
        sign,
        fc.oneof(fc.noBias(fc.nat(2047)), near(0, 480, 860, 1000, 1000, 1000, 1120, 1500, 1987), fc.constant(0)),
      )
      .map(
        ([low, high, negative, exponent]) =>
          new Float64Array(new Int32Array([low, negative | (exponent << 20) | (high & 0xfffff)]).buffer)[0],
      ),
  },
  fc.constantFrom(...EDGES),
);
const single = fc.oneof(
  fc
    .tuple(word, sign, fc.oneof(fc.nat(255), near(0, 100)))
    .map(
      ([bits, negative, exponent]) =>
        new Float32Array(new Int32Array([negative | (exponent << 23) | (bits & 0x7fffff)]).buffer)[0],
    ),
  double.map(Math.fround),
);
const neighbours = fc
  .tuple(double, fc.constantFrom(1, -1), fc.nat(53))
  .map(([a, by, bit]) => [a, by * a * (1 + 2 ** -bit)]);

test("f64 arithmetic and comparisons are JavaScript's, bit for bit", () => {
  checkCases(
    `a := read().double; b := read().double; show64(a + b); show64(a - b); show64(a * b); show64(a / b); show64(-a); ${COMPARISONS}`,
    fc.oneof({ weight: 4, arbitrary: fc.tuple(double, double) }, neighbours),
    (pair) => pair.flatMap(wordsOf),
    ([a, b]) => [...[a + b, a - b, a * b, a / b, -a].map(show64), comparisons(a, b)],
  );
});

test("f32 arithmetic and comparisons are JavaScript's, bit for bit", () => {
  checkCases(
    `a := read().single; b := read().single; show32(a + b); show32(a - b); show32(a * b); show32(a / b); show64(a); ${COMPARISONS}`,
    fc.tuple(single, single),
    ([a, b]) => [singleWord(a), 0, singleWord(b), 0],
    ([a, b]) => [[a + b, a - b, a * b, a / b].map(show32), show64(a), comparisons(a, b)],
  );
});

test("conversions round to nearest, and stop at the bounds of an integer", () => {
  checkCases(
    "a := read().double; i := read_int(); show32(a); show((s32)a); show((u32)a); show64(i); show64((u32)i); show32(i); show32((u32)i);",
    fc.tuple(double, word),
    ([a, i]) => [...wordsOf(a), i],
    ([a, i]) => [
      show32(a),
      clamp(a, -(2 ** 31), 2 ** 31 - 1),
      clamp(a, 0, 2 ** 32 - 1),
      show64(i),
      show64(i >>> 0),
      show32(i),
      show32(i >>> 0),
    ],
  );
});

/** `toFixed` rounds a tie up and gives up at 1e21, so the digits are worked out exactly. */
function sixDecimals(value) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : `${value < 0 ? "-" : ""}inf`;
  const bits = new BigUint64Array(new Float64Array([Math.abs(value)]).buffer)[0];
  const exponent = bits >> 52n;
  const scaled = (exponent ? (BigInt.asUintN(52, bits) + 2n ** 52n) << (exponent - 1n) : bits) * 10n ** 6n;
  const rounded = (scaled + 2n ** 1073n - 1n + ((scaled >> 1074n) & 1n)) >> 1074n;
  return `${value < 0 || Object.is(value, -0) ? "-" : ""}${String(rounded).padStart(7, "0").replace(/.{6}$/, ".$&")}`;
}

test("print_f64 rounds the exact value to six decimals", () => {
  const ties = fc.integer({ min: -9999, max: 9999 }).map((count) => count / 128);
  checkCases("print_f64(read().double);", fc.oneof(double, ties), wordsOf, (value) => [sixDecimals(value)], 1);
});

test("an f32 literal is rounded once", () => {
  const literals = ["1.00000005960464477539062500001f", "1.000000059604644775390625f", "16777219.0f", "1e-45f"];
  const shown = outputOf(`${PRELUDE}entry() : void { ${literals.map((it) => `show32(${it});`).join("")} }`);
  expect(shown).toBe([1 + 2 ** -23, 1, 16777220, 2 ** -149].map(singleWord).join(" "));
});

test("only the float routines that a program uses are linked", () => {
  const routines = (body) => assemblyOf(`${SHOW}x : f64; entry() : void { ${body} }`).match(/^__f64_[a-z]+(?=:)/gm);
  expect(routines("x = 1.5 * 4; show(0.5 < 2);")).toBeNull();
  expect(routines("x *= x;")).toEqual(["__f64_multiply", "__f64_round"]);
});
