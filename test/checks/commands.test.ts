import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, orrery, startOrrery } from "../support/command";

const CARELESS =
  "main:\n  lc r1 65\n  syscall r1 105\n  syscall r3 102\n  push r1 1\n  lc r0 3\n  syscall r0 0\nend main\n";
const run = (...args) => {
  const cwd = folderWith({ "a.krm": CARELESS });
  return { ...orrery(["run", "a.krm", ...args], { cwd }), cwd, read: (name) => readFileSync(join(cwd, name), "utf8") };
};

test("--check reports on standard error and in the report, and changes neither the output nor the status", () => {
  const { status, stdout, stderr, read } = run("--check", "--report", "r.json");
  expect({ status, stdout }).toEqual({ status: 3, stdout: "A0" });
  expect(stderr).toMatch(/^a.krm:4:3: warning: the output comes from r3, which was never written/);
  expect(JSON.parse(read("r.json")).findings).toMatchObject([{ code: "unwritten-register", file: "a.krm", line: 4 }]);
});

test("--check names addresses in an executable", () => {
  const cwd = folderWith({ "a.krm": CARELESS });
  orrery(["asm", "a.krm"], { cwd });
  expect(orrery(["run", "--check", "a.a"], { cwd }).stderr).toMatch(/^a.a: address 0x2: warning: the output/);
});

test("--trace shows each step with what it changed", () => {
  const { stdout, stderr } = run("--trace");
  expect(stdout).toBe("A0");
  expect(stderr.split("\n").map((line) => line.trim().replace(/ +/g, " "))).toEqual([
    "1 0x0000 a.krm:2 lc r1 65 r1=65",
    '2 0x0001 a.krm:3 syscall r1 105 stdout="A"',
    '3 0x0002 a.krm:4 syscall r3 102 stdout="0"',
    "4 0x0003 a.krm:5 push r1 1 r14=0xffffe [0xfffff]=66",
    "5 0x0004 a.krm:6 lc r0 3 r0=3",
    "6 0x0005 a.krm:7 syscall r0 0",
    "",
  ]);
});

test("a trace as JSON Lines goes to a file, and leaves nothing else behind", () => {
  const { stderr, read, cwd } = run("--trace-format", "json", "--trace-file", "t.jsonl");
  const steps = read("t.jsonl")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(stderr).toBe("");
  expect(steps.map(({ step }) => step)).toEqual([1, 2, 3, 4, 5, 6]);
  expect(steps[1].stdout).toBe("A");
  expect(steps[3]).toEqual({
    ...{ version: 1, step: 4, address: 3, function: "main", file: "a.krm", line: 5, instruction: "push r1 1" },
    registers: { r14: 0xffffe },
    memory: [{ address: 0xfffff, bytes: "42000000", value: 66 }],
  });
  expect(readdirSync(cwd).sort()).toEqual(["a.krm", "t.jsonl"]);
});

test("a finding comes between the steps that it lies between", () => {
  expect(run("--trace", "--check").stderr).toMatch(/ 2 {2}0x0001.*\na.krm:4:3: warning[\s\S]* 3 {2}0x0002/);
});

test("a trace shows a rewritten instruction as it is now", () => {
  const { stderr } = orrery(["run", "--trace", "--trace-format", "json", "examples/karma/self-modify.krm"]);
  const steps = stderr
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  const rewritten = steps.find(({ memory }) => memory.length > 0).memory[0].address;
  const texts = new Set(steps.filter(({ address }) => address === rewritten).map((step) => step.instruction));
  expect(texts.size).toBeGreaterThan(5);
});

test("wrong calls are refused", () => {
  expect(run("--trace-format", "xml")).toMatchObject({ status: 64, stderr: expect.stringContaining("text or json") });
  expect(run("--trace-file", "a.krm").status).toBe(64);
  expect(run("--trace-file", "no/such").status).toBe(73);
});

test("an endless trace ends when its reader goes", async () => {
  const cwd = folderWith({ "loop.krm": "main: jmp main\nend main\n" });
  const { child, printed, ended } = startOrrery(["run", "--trace", "loop.krm"], { cwd });
  await printed("jmp main", "stderr");
  child.stderr.destroy();
  expect((await ended).status).toBe(141);
});
