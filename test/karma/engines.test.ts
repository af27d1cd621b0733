import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, expectEnginesAgree } from "../support/execution";
import { checkProperty } from "../support/properties";
import { karmaConfiguration, karmaProgram } from "./random-programs";

test("random programs end in the same state on every engine", () => {
  const endings = new Set();
  const limits = fc.record({
    maxSteps: fc.integer({ min: 1, max: 6000 }),
    maxOutput: fc.constantFrom(1e6, 1e6, 50),
    quirks: fc.boolean(),
  });
  checkProperty(
    fc.property(karmaProgram, karmaConfiguration, limits, ({ source, machine }, configuration, choices) => {
      const input = "12 -3.5 x 7e2\n";
      const { stop } = expectEnginesAgree(assemble(source, { machine }), {
        ...choices,
        input,
        configurations: [configuration],
      });
      endings.add(stop.kind);
    }),
    400,
  );
  expect([...endings].sort()).toEqual(["exit", "fault", "output-limit", "paused"]);
});
