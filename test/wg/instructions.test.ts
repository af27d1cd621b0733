import fc from "fast-check";
import { expect, test } from "vitest";
import { runOn } from "../support/execution";
import { checkProperty } from "../support/properties";
import { assembleWg, printed, run, show, withMain } from "./support";

const signed = (value) => BigInt.asIntN(64, value);
const unsigned = (value) => BigInt.asUintN(64, value);
const bitsOf = (value) => Array.from({ length: 64 }, (_, bit) => (unsigned(value) >> BigInt(bit)) & 1n);

const SIGNED = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
};
const WRAPPING = {
  uadd: SIGNED.add,
  usub: SIGNED.sub,
  umul: SIGNED.mul,
  udiv: (a, b) => unsigned(a) / unsigned(b),
  urem: (a, b) => unsigned(a) % unsigned(b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << (b & 63n),
  shr: (a, b) => unsigned(a) >> (b & 63n),
  sar: (a, b) => a >> (b & 63n),
  select: (a, b) =>
    bitsOf(a)
      .filter((_, bit) => bitsOf(b)[bit])
      .reduceRight((all, bit) => 2n * all + bit, 0n),
};

const EDGES = [0n, 1n, -1n, 2n, 2n ** 31n, -(2n ** 31n), 2n ** 32n, 3037000500n, 2n ** 63n - 1n, -(2n ** 63n)];
const word = fc.oneof(fc.constantFrom(...EDGES), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }));

test("integer instructions give the exact result, and signed ones trap just when it does not fit", () => {
  const names = [...Object.keys(SIGNED), ...Object.keys(WRAPPING)];
  const handler = "proc note / print [jump] / output ':' / handle / end";
  checkProperty(
    fc.property(
      word,
      word.filter((b) => b !== 0n),
      fc.constantFrom("interpreter", "jit"),
      (a, b, engine) => {
        const body = names.map((name) => `set [gp0] *$a / ${name} [gp0] *$b / print [gp0] / output ' '`).join(" / ");
        const source = withMain(`set *[err]+1 $note+$as_function / ${body}`, `${handler} / data a ${a} / data b ${b}`);
        const expected = names.map((name) => {
          const exact = (SIGNED[name] ?? WRAPPING[name])(a, b);
          const trap = name in SIGNED && exact !== signed(exact) ? `${exact > 0n ? 0x12 : 0x13}:` : "";
          return `${trap}${signed(exact)} `;
        });
        const { state, execution } = runOn(assembleWg(source), { engine });
        execution.dispose();
        expect(state.stdout).toBe(expected.join(""));
      },
    ),
    150,
  );
});

test.each([
  ["set [gp0] 5 / neg [gp0] / print [gp0]", "-5"],
  ["set [gp0] 5 / not [gp0] / print [gp0]", "-6"],
  ["uprint -1", "18446744073709551615"],
  ["set [gp0] 00102030405060708h / bswap [gp0] / print [gp0]", String(0x0807060504030201n)],
  ["push 7 / push 2 / sub / print %P", "5"],
  [`push 1 / push 2 / swap / ${show("%P", "%P")}`, "1 2"],
  [`hpush 1 / set %H 2 / push %H / ${show("%P", "%H")}`, "2 1"],
  ["push 4 / push 5 / print *[sp]-2", "4"],
  ["set [gp0] [sp] / grow 3 / set [gp1] 1 / set *[gp0]+[gp1]+1 9 / print %P / drop 2 / print [sp]", `9${38 * 4096}`],
  ["set [gp0] 10 / print [gp0]-11 / nop", "-1"],
  ["push 1 / push 2 / set *[sp]-2 %P / print %P", "2"],
  ["set [gp0] 1.5 / fmul [gp0] 3.0 / fsub [gp0] 0.25 / fdiv [gp0] 2.0 / fadd [gp0] -1e1 / fprint [gp0]", "-7.875"],
  ["push 2.25 / sqrt / fneg / fprint *[sp]-1 / floor / fabs / fprint %P", "-1.52"],
  ["itof [gp0] -3 / fprint [gp0] / ftoi [gp0] -2.9 / print [gp0]", "-3-2"],
  ["set [gp0] inf / fadd [gp0] 1.0 / fprint [gp0] / fprint -0.0 / fprint nan / print [flag]", "inf-0nan0"],
  ["set [gp0] 0.0 / fmul [gp0] 1e-300 / set [gp1] 1e-160 / fmul [gp1] 1e-10 / fprint [gp1] / print [flag]", "1e-1700"],
  ['output *"é\\t\\x41\\"#" / output 10 / output \' \'', '\xc3\xa9\tA"#\n '],
  ["cycles [gp0] / nop / cycles [gp1] / sub [gp1] [gp0] / print [gp1]", "2"],
])("%s", (body, stdout) => {
  expect(run(body)).toMatchObject({ stdout, status: 0 });
});

test("pointers carry a byte offset", () => {
  const data = 'data text "abcdefghijklmnop"';
  expect(printed("set [gp0] $text / padd [gp0] 11 / loadb [gp1] [gp0] / output [gp1] / output *[gp0]", data)).toBe(
    "llmnop",
  );
  expect(printed("set [gp0] $text+1 / padd [gp0] -3 / storeb [gp0] '!' / output *$text", data)).toBe(
    "abcde!ghijklmnop",
  );
  expect(printed("loadu [gp0] $text|3<<32 / storeu $text|6<<32 [gp0] / output *$text", data)).toBe("abcdefdefghijkop");
  expect(printed("loadu [gp0] $text+1 / storeu $text [gp0] / output *$text", data)).toBe("ijklmnopijklmnop");
});

const CONDITIONS = [
  "eq",
  "ne",
  "lt",
  "le",
  "gt",
  "ge",
  "ltu",
  "leu",
  "gtu",
  "geu",
  "nan",
  "num",
  "flag",
  "noflag",
  "never",
];

test.each([
  ["cmp 3 3", "eq le ge leu geu num noflag"],
  ["cmp -1 1", "ne lt le gtu geu num noflag"],
  ["cmp 2 1 / set [flag] 1", "ne gt ge gtu geu num flag"],
  ["fcmp -2.0 -1.0", "ne lt le ltu leu num noflag"],
  ["fcmp 0.0 -0.0", "eq le ge leu geu num noflag"],
  ["fcmp 1.0 nan", "ne nan noflag"],
  ["fcmp nan 1.0 / systransfer $doselfmodify", "ne nan noflag"],
  ["fcmp nan 1.0 / cmp 0 1", "ne lt le ltu leu num noflag"],
])("conditions after %s", (comparison, expected) => {
  const tests = CONDITIONS.map((condition) => `output.${condition} *"${condition} "`);
  expect(printed([comparison, ...tests].join(" / ")).trim()).toBe(expected);
});

test("an instruction whose condition fails neither pops nor traps", () => {
  expect(run("cmp 0 1 / pop.eq [gp0] / set.eq *0 1 / poweroff.eq 1").status).toBe(0);
});

test("input comes as bytes, integers and doubles", () => {
  const body = "scan [gp0] / fscan [gp1] / input [gp2] / print [gp0] / fprint [gp1] / output [gp2]";
  expect(printed(body, "", { input: " -12\n2.5e1x" })).toBe("-1225x");
});

test("the input registers hold the arguments, and where free memory and the trap table are", () => {
  const body = `set [gp0] *33 / output *[gp0] / ${show("*16", "*35", "*17", "*18")}`;
  expect(printed(body, "space 10", { args: ["first one", "b"] })).toBe(
    `first one3 0 ${5 * 4096 + 10} ${36 * 4096 - 256}`,
  );
  expect(run("print *16", "", { args: ["a", "x".repeat(9000)] })).toMatchObject({
    stdout: "2",
    stderr: expect.stringContaining("only the first 2 of the 3 arguments"),
  });
});
