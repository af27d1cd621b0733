import fc from "fast-check";
import { karmaConfiguration, karmaProgram, shortKarmaProgram } from "../karma/random-programs";

function karmaCases(programs, mostSteps) {
  return fc
    .tuple(programs, karmaConfiguration, fc.integer({ min: mostSteps / 4, max: mostSteps }), fc.boolean())
    .map(([program, configuration, maxSteps, quirks]) => ({
      ...program,
      choices: { maxSteps, quirks, configurations: [configuration], input: "12 -3.5 x 7e2\n" },
    }));
}

/** Each gives `{ source, machine, choices }`. `batch` is how many it contributes to each round. */
export const GENERATORS = {
  "karma-short": { cases: karmaCases(shortKarmaProgram, 400), batch: 2000 },
  karma: { cases: karmaCases(karmaProgram, 6000), batch: 100 },
};
