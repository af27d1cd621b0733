import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, expectEnginesAgree } from "../support/execution";
import { checkProperty } from "../support/properties";
import { wgProgram } from "./random-programs";

test("random programs, with traps and cycle timers, end in the same state on every engine", () => {
  const endings = new Set();
  let handled = 0;
  checkProperty(
    fc.property(wgProgram, fc.integer({ min: 100, max: 4000 }), (source, maxSteps) => {
      const { stop, registers } = expectEnginesAgree(assemble(source, { machine: "wg" }), {
        maxSteps,
        input: "12 -3.5 x",
      });
      endings.add(stop.kind);
      if (registers.gp7 > 0n) handled++;
    }),
    100,
  );
  expect([...endings]).toEqual(expect.arrayContaining(["exit", "paused"]));
  expect(handled).toBeGreaterThan(30);
});
