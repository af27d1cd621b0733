import { describe, expect, test } from "vitest";
import { bitsOfDouble } from "../../src/ir/doubles";
import { formatDouble } from "../../src/machines/karma/double-text";
import { assemble, expectEnginesAgree, runOn } from "../support/execution";

/** Commands are parted by `;`. The program ends by running into a `halt`. */
function run(commands, choices = {}) {
  const source = `main: ${commands.replaceAll("; ", "\n")}\nhalt r0 0\nend main`;
  return expectEnginesAgree(assemble(source, { machine: choices.machine ?? "karma" }), choices);
}

test.each([
  ["lc r0 -1; muli r0 -1", { r0: 1n, r1: 0xfffffffen }],
  ["lc r0 5; lc r1 1; divi r0 7", { r0: 613566757n, r1: 2n }],
  ["lc r0 9; lc r1 0; div r0 r1 4", { r0: 2n, r1: 1n }],
  ["lc r0 -8; shri r0 1; lc r1 3; shl r1 r1 1; not r2 0", { r0: 0x7ffffffcn, r1: 48n, r2: 0xffffffffn }],
  ["lc r0 7; itod r2 r0 0; itod r4 r0 -5; divd r2 r4 0; dtoi r6 r2 0", { r3: 0x400c0000n, r6: 3n }],
  ["jeq 3; jne 3; lc r0 1", { r0: 1n, flags: 0n }],
  ["lc r0 -1; cmpi r0 1", { flags: 0b010110n }],
  ["load2 r0 n; cmpd r0 r2 0; n: double nan", { flags: 0b110001n }],
  ["push r14 0; pop r14 3", { r14: 0xfffffn + 3n }],
  ["mov r0 r15 0; addi r15 1; lc r1 1", { r0: 1n, r1: 0n }],
  ["prc 0; push r0 9; calli f; halt r0 0; f: loadr r1 r14 3; ret 0", { r1: 9n, r13: 0xfffffn, r14: 0xfffffn }],
  ["load r1 c; store r1 a; a: lc r0 1; halt r0 0; c: lc r0 2", { r0: 2n }],
])("%s", (commands, registers) => {
  expect(run(commands).registers).toMatchObject(registers);
});

test("revision 1 passes arguments under one word, and ret removes them", () => {
  const { registers } = run("push r0 9; calli f; halt r0 0; f: loadr r1 r14 2; ret 1", { machine: "karma1" });
  expect(registers).toMatchObject({ r1: 9n, r13: 0n, r14: 0xfffffn });
});

test.each([
  ["divi r0 0", "division-by-zero"],
  ["lc r1 7; divi r0 7", "quotient-overflow"],
  ["shli r0 32", "shift-too-far"],
  ["load2 r0 n; dtoi r0 r0 0; n: double -1", "conversion-overflow"],
  ["pop r0 0", "stack-underflow"],
  ["ret 0", "stack-underflow"],
  ["load2 r0 0xfffff", "bad-address"],
  ["mul r15 r0 0", "bad-register-pair"],
  ["lc r15 -1", "bad-jump"],
  ["lc r0 256; syscall r0 105", "bad-character"],
  ["syscall r0 100", "bad-input"],
  [".word 0xff000000", "unknown-instruction"],
])("%s faults", (commands, code) => {
  expect(run(commands).stop).toMatchObject({ kind: "fault", code });
});

test("a call that faults on its second push has changed nothing", () => {
  const state = run("prc 0; calli main", { configurations: [{ maxStack: 2 }] });
  expect(state).toMatchObject({ stop: { code: "stack-overflow" }, steps: 1, registers: { r14: 0xffffen, r15: 1n } });
});

test("a recursion that overwrites the program says so", () => {
  expect(run("prc 0; calli main").stop.note).toMatch(/the stack has grown over the code/);
});

describe("input and output", () => {
  const echo = "syscall r0 100; syscall r0 102; syscall r0 104; syscall r0 105; syscall r0 101; syscall r0 103";

  test("follow the specification", () => {
    expect(run(echo, { input: " -1 .5e1" }).stdout).toBe("4294967295 5");
  });

  test("follow the original with quirks", () => {
    expect(run(echo, { input: " -1 x2", quirks: true }).stdout).toBe("-1x2");
    expect(run(echo, { input: "4294967295 x2", quirks: true }).stdout).toBe("2147483647\u00000");
  });

  test.each([
    [100000.5, "100000"],
    [100001.5, "100002"],
    [999999.5, "1e+06"],
    [0.0000123456789, "1.23457e-05"],
    [0.0001, "0.0001"],
    [-0, "-0"],
    [1e100, "1e+100"],
    [-Infinity, "-inf"],
  ])("%d prints as %s", (value, text) => {
    expect(formatDouble(bitsOfDouble(value))).toBe(text);
  });
});

describe("configuration", () => {
  test.each([
    ["muli r4 2", { blockWrite: ["r5"] }, "blocked-register"],
    ["push r15 0", { preset: "strict" }, "blocked-register"],
    ["store r0 n; n: uint32 1", { preset: "strict" }, "blocked-memory"],
    ["load r0 main", { preset: "strict" }, "blocked-memory"],
    ["load r0 n; loadr r0 r14 0; n: uint32 1", { preset: "strict" }, undefined],
    ["prc 0; calli f; halt r0 0; f: ret 0", { preset: "extra-strict" }, undefined],
    ["push r0 0; push r0 0", { maxStack: 2 }, undefined],
    ["push r0 0; push r0 0", { maxStack: 1 }, "stack-overflow"],
  ])("%s under %j", (commands, configuration, code) => {
    expect(run(commands, { configurations: [configuration] }).stop.code).toBe(code);
  });

  test("blocks leave the run on the JIT", () => {
    const program = assemble("n: uint32 1\nmain: load r0 n\npush r0 0\npop r1 0\njmp main\nend main");
    const { execution } = runOn(program, { maxSteps: 1e6, configurations: [{ preset: "strict", maxStack: 10 }] });
    expect(execution.compiledSteps).toBeGreaterThan(0.99e6);
  });
});

test.each([
  ["x", 'found "x"'],
  ["", "the input has ended"],
  ["\u22125", "found the byte 0xe2, which is not ASCII"],
])("reading a number from %j says what was there instead", (input, found) => {
  expect(run("syscall r0 100", { input }).stop.message).toContain(found);
});
