import fc from "fast-check";
import { karmaConfiguration, karmaProgram, shortKarmaProgram } from "../karma/random-programs";
import { kasmProgram } from "../kasm/random-programs";
import { keikoProgram } from "../keiko/random-programs";
import { assemble, expectEnginesAgree, VARIANTS } from "../support/execution";
import { wgProgram } from "../wg/random-programs";
import { expectSurvived, mutants } from "./mutations";

/** @param programs Gives `{ source, machine }`. */
function comparingEngines(programs, mostSteps, configuration = fc.constant({})) {
  const steps = fc.integer({ min: mostSteps / 4, max: mostSteps });
  return fc.property(
    programs,
    configuration,
    steps,
    fc.boolean(),
    fc.constantFrom(...VARIANTS),
    ({ source, machine }, chosen, maxSteps, quirks, variant) => {
      const choices = { maxSteps, quirks, configurations: [chosen], input: "12 -3.5 x 7e2\n", variants: [variant] };
      expectEnginesAgree(assemble(source, { machine, quirks }), choices);
    },
  );
}

const sourcesFor = (machine, sources) => sources.map((source) => ({ source, machine }));

/** `batch` is how many cases each contributes to a round. */
export const GENERATORS = {
  "karma-short": { batch: 2000, property: () => comparingEngines(shortKarmaProgram, 400, karmaConfiguration) },
  karma: { batch: 100, property: () => comparingEngines(karmaProgram, 6000, karmaConfiguration) },
  kasm: { batch: 100, property: () => comparingEngines(sourcesFor("kasm", kasmProgram), 6000) },
  keiko: { batch: 100, property: () => comparingEngines(sourcesFor("keiko", keikoProgram), 6000) },
  wg: { batch: 100, property: () => comparingEngines(sourcesFor("wg", wgProgram), 4000) },
  mutants: { batch: 500, property: () => fc.property(mutants(), (mutant) => void expectSurvived(mutant)) },
};
