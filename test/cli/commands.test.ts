import { linkSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, orrery, startOrrery } from "../support/command";

const PROGRAMS = {
  "seven.krm": "main: lc r0 7\nsyscall r0 102\nsyscall r0 0\nend main",
  "bad.krm": "main: jeg main\nend main",
  "loop.krm": "main: syscall r0 102\nspin: jmp spin\nend main",
  "flood.krm": "main: syscall r0 102\njmp main\nend main",
  "ask.krm": "main: lc r0 63\nsyscall r0 105\nsyscall r0 100\nsyscall r0 0\nend main",
  "halt.krm": "main: syscall r0 102\nhalt r0 0\nlc r0 9\nsyscall r0 0\nend main",
  "deep.krm":
    "f: addi r1 1\ncmpi r1 1000\njeq g\nprc 0\ncalli f\ng: lc r2 9\ndiv r2 r4 0\nmain: syscall r0 102\nprc 0\ncalli f\nend main",
};

test.each([
  [["run", "seven.krm"], 7, ""],
  [["run", "bad.krm"], 65, "bad.krm:1:7: error: unknown command `jeg`"],
  [["run", "none.krm"], 66, "cannot read none.krm"],
  [["run", "."], 66, "it is a folder"],
  [["run", "--max-steps", "5", "loop.krm"], 124, "after 5 steps"],
  [["run", "--timeout", "0.05", "loop.krm"], 124, "time limit"],
  [["run", "--max-output", "5", "flood.krm"], 124, "output limit"],
  [["run", "--max-step", "5", "loop.krm"], 64, "did you mean `--max-steps`?"],
  [["run", "--max-steps", "-1", "loop.krm"], 64, "needs a whole number"],
  [["run", "--engine", "fast", "loop.krm"], 64, "no engine `fast`"],
  [["run", "--machine", "karna", "loop.krm"], 64, "did you mean `karma`?"],
  [["run", "--block-write", "r1,heap", "loop.krm"], 64, "cannot block `heap`"],
  [["run", "seven.krm", "loop.krm"], 64, "cannot be linked"],
  [["run"], 64, "usage: orrery run"],
  [["rnu"], 64, "did you mean `run`?"],
  [["asm", "seven.krm", "-o", "no/folder.a"], 73, "cannot write no/folder.a"],
  [["asm", "seven.krm", "-o", "/dev/full"], 73, "the disk is full"],
  [["check", "seven.krm", "loop.krm"], 0, ""],
  [["check", "seven.krm", "bad.krm"], 65, "bad.krm:1:7"],
])("%j exits with %i", (args, status, message) => {
  expect(orrery(args, { cwd: folderWith(PROGRAMS) })).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});

test("help lists the commands, and each command's options", () => {
  expect(orrery(["--help"]).stdout).toMatch(/run .*\n +asm /);
  expect(orrery(["help", "run"]).stdout).toContain("--max-steps N");
});

test("asm and dsm choose their own names", () => {
  const cwd = folderWith(PROGRAMS);
  orrery(["asm", "seven.krm"], { cwd });
  orrery(["dsm", "seven.a"], { cwd });
  for (const file of ["seven.a", "seven_disassembled.krm"])
    expect(orrery(["run", file], { cwd })).toMatchObject({ status: 7, stdout: "7" });
});

test("no command overwrites its input, and a failure leaves the old output", () => {
  const cwd = folderWith({ ...PROGRAMS, "old.a": "old", "top.krm": "include seven.krm" });
  linkSync(join(cwd, "seven.krm"), join(cwd, "twin"));
  for (const args of [
    ["asm", "seven.krm", "-o", "twin"],
    ["asm", "top.krm", "-o", "seven.krm"],
    ["run", "seven.krm", "--report", "seven.krm"],
  ]) {
    expect(orrery(args, { cwd }).status).toBe(64);
  }
  expect(orrery(["asm", "bad.krm", "-o", "old.a"], { cwd }).status).toBe(65);
  expect(readFileSync(join(cwd, "seven.krm"), "utf8")).toBe(PROGRAMS["seven.krm"]);
  expect(readFileSync(join(cwd, "old.a"), "utf8")).toBe("old");
  expect(readdirSync(cwd).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

test("a fault keeps the output, and shows the line, the values and a short call stack", () => {
  const cwd = folderWith(PROGRAMS);
  const { status, stdout, stderr } = orrery(["run", "deep.krm", "--report", "report.json"], { cwd });
  expect([status, stdout]).toEqual([70, "0"]);
  expect(stderr).toMatch(/^deep\.krm:7:1: error: division by zero\n +7 \| div r2 r4 0\n/);
  expect(stderr).toContain("with r2 = 9, r3 = 0, r4 = 0");
  expect(stderr).toMatch(/\.\.\. 989 more calls \.\.\.\n(.*\n){3} +main \(deep\.krm:10:1\)\n$/);
  const report = JSON.parse(readFileSync(join(cwd, "report.json"), "utf8"));
  expect(report).toMatchObject({
    version: 1,
    outcome: "fault",
    status: 70,
    steps: 5002,
    fault: { code: "division-by-zero", line: 7 },
  });
});

describe("while it runs", () => {
  test("a prompt shows before the read blocks", async () => {
    const { child, printed, ended } = startOrrery(["run", "ask.krm"], { cwd: folderWith(PROGRAMS) });
    await printed("?");
    child.stdin.write("42\n");
    expect((await ended).status).toBe(42);
  });

  test.each([
    ["loop.krm", "0"],
    ["ask.krm", "?"],
  ])("Ctrl-C ends %s and says where it was", async (file, sign) => {
    const { child, printed, ended } = startOrrery(["run", file], { cwd: folderWith(PROGRAMS) });
    await printed(sign);
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ status: 130, stderr: expect.stringContaining("interrupted here") });
  });

  test("a closed pipe ends it quietly", async () => {
    const { child, printed, ended } = startOrrery(["run", "flood.krm"], { cwd: folderWith(PROGRAMS) });
    await printed("0");
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 141, stderr: "" });
  });

  test("SIGUSR2 resumes a halt", async () => {
    const { child, printed, ended } = startOrrery(["run", "--resume-on-signal", "halt.krm"], {
      cwd: folderWith(PROGRAMS),
    });
    await printed("0");
    child.kill("SIGUSR2");
    expect((await ended).status).toBe(9);
  });
});
