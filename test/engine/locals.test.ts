import { expect, test } from "vitest";
import { shareLocals } from "../../src/engine/jit/locals";

const lifetime = (start, end, type = "i32") => ({ type, start, end });

test("values of one type share a local unless their lifetimes overlap", () => {
  const lifetimes = [lifetime(0, 10), lifetime(5, 20), lifetime(11, 15, "f64"), lifetime(12, 30)];
  expect(shareLocals(lifetimes, [])).toEqual({ slots: [0, 1, 2, 0], types: ["i32", "i32", "f64"] });
});

test("a value that comes into a loop keeps its local until the last way back", () => {
  const lifetimes = [lifetime(0, 12), lifetime(14, 16), lifetime(18, 19), lifetime(31, 32)];
  expect(shareLocals(lifetimes, [{ start: 10, end: 30 }]).slots).toEqual([0, 1, 1, 0]);
});

test("that includes an inner loop whose way back comes after the outer loop's", () => {
  const loops = [
    { start: 10, end: 30 },
    { start: 20, end: 40 },
  ];
  expect(shareLocals([lifetime(0, 12), lifetime(35, 36)], loops).slots).toEqual([0, 1]);
});
