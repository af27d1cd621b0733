import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, orrery } from "../support/command";
import { assemble, expectEnginesAgree } from "../support/execution";
import { lines, withMain } from "./support";

test.each([
  ["examples/wg/hello.wg", "", "Hello, wg!\n"],
  ["examples/wg/factorial.wg", "20", "n? 2432902008176640000\n"],
  ["examples/wg/divide-by-zero.wg", "", "(dividing by 1 instead) 42\ngave up after __div_by_zero__\n"],
  ["examples/wg/two-tasks.wg", "", "abcd!!!efgh!!!ijk!!\n"],
  ["examples/wg/self-modify.wg", "", "1\nthe code is read-only\n1\n2\n"],
  ["bench/workloads/wg/fib.wg", "20", "6765\n"],
  ["bench/workloads/wg/sieve.wg", "0", "0\n"],
  ["bench/workloads/wg/gcd.wg", "100", "434\n"],
  ["bench/workloads/wg/mandel.wg", "20", "16702\n"],
  ["bench/workloads/wg/print.wg", "3", "1\n2\n3\n"],
])("%s", (name, input, stdout) => {
  const state = expectEnginesAgree(assemble(readFileSync(name), { name }), { input });
  expect(state).toMatchObject({ stop: { status: 0 }, stdout, stderr: "" });
});

test("cat reads a file of the working folder", () => {
  const { stdout } = orrery(["run", "examples/wg/cat.wg", "--", "examples/wg/hello.wg"]);
  expect(stdout).toBe(readFileSync("examples/wg/hello.wg", "utf8"));
});

test("an unhandled trap shows its source line", () => {
  const { status, stderr } = orrery(["run", "examples/wg/factorial.wg"], { input: "21" });
  expect(status).toBe(0x12);
  expect(stderr).toMatch(/^examples\/wg\/factorial\.wg:12:5: note: trap 012h .*\n +12 \| +mul\n/);
});

test("a program writes files only under --dir", () => {
  const body = 'set [arg] "out.txt" / systransfer $fopen / set [out] [arg] / output *"kept"';
  const cwd = folderWith({ "write.wg": lines(withMain(body)) });
  expect(orrery(["run", "write.wg"], { cwd })).toMatchObject({
    status: 0x51,
    stderr: expect.stringContaining("--dir"),
  });
  expect(orrery(["run", "--dir", ".", "write.wg"], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "out.txt"), "utf8")).toBe("kept");
});
