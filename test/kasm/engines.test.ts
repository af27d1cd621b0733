import fc from "fast-check";
import { expect, test } from "vitest";
import { checkProperty } from "../support/properties";
import { kasmProgram } from "./random-programs";
import { run } from "./support";

test("random programs end in the same state on every engine", () => {
  const endings = new Set();
  const limits = fc.record({
    maxSteps: fc.integer({ min: 1, max: 6000 }),
    maxOutput: fc.constantFrom(1e6, 1e6, 5),
    quirks: fc.boolean(),
  });
  checkProperty(
    fc.property(kasmProgram, limits, (source, choices) => {
      endings.add(run(source, { ...choices, input: "12 -3 x\n7\n" }).stop.kind);
    }),
    120,
  );
  expect([...endings].sort()).toEqual(["exit", "fault", "output-limit", "paused"]);
});
