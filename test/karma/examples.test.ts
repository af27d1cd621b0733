import { expect, test } from "vitest";
import { orrery } from "../support/command";

test.each([
  ["hello", "", "Hello, world!\n"],
  ["factorial", "12", "n? 479001600\n"],
  ["hanoi", "", "A>C\nA>B\nC>B\nA>C\nB>A\nB>C\nA>C\n"],
  ["quicksort", "6  5 3 9 1 3 0", "0\n1\n3\n3\n5\n9\n"],
  ["self-modify", "", "1\n4\n9\n16\n25\n36\n49\n64\n81\n100\n"],
])("%s", (name, input, stdout) => {
  expect(orrery(["run", `examples/karma/${name}.krm`], { input })).toEqual({ status: 0, stdout, stderr: "" });
});

test("mandelbrot draws a set that is symmetric about the real axis", () => {
  const rows = orrery(["run", "examples/karma/mandelbrot.krm"]).stdout.split("\n").slice(0, -1);
  expect(rows).toHaveLength(23);
  expect(rows[11]).toMatch(/^ +@{50,}/);
  expect(rows).toEqual(rows.toReversed());
});
