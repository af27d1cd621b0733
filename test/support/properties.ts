import fc from "fast-check";

/**
 * Checks a property with a fixed seed. For a long run, ORRERY_RUNS sets the number of cases and ORRERY_SEED the seed.
 */
export function checkProperty(property, quickRuns) {
  return fc.assert(property, {
    seed: Number(process.env.ORRERY_SEED ?? 239),
    numRuns: Number(process.env.ORRERY_RUNS ?? quickRuns),
  });
}
