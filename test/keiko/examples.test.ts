import { expect, test } from "vitest";
import { orrery } from "../support/command";

test.each([
  ["hello", "", "Hello, Keiko!\n"],
  ["factorial", "", " 1 2 6 24 120 720 5040 40320 362880 3628800\n"],
  ["closures", "", "3025\n"],
  ["reverse", "stressed\n", "desserts\n"],
])("%s runs, and raises no alarm", (name, input, stdout) => {
  const file = `examples/keiko/${name}.k`;
  expect(orrery(["run", "--check", file], { input })).toEqual({ status: 0, stdout, stderr: "" });
  expect(orrery(["check", file])).toEqual({ status: 0, stdout: "", stderr: "" });
});

test("a wild store shows its line, the nearest comment and the procedures", () => {
  const { status, stderr } = orrery(["run", "examples/keiko/mistakes/miscompiled.k"]);
  expect(status).toBe(70);
  expect(stderr).toMatch(/miscompiled\.k:15:1: error: cannot write 4 bytes at address 0x7/);
  expect(stderr).toMatch(/! x := y\ncall stack, innermost first:\n {2}set \(.*\n {2}MAIN \(/);
});
