import { parseArgs } from "node:util";
import fc from "fast-check";
import { GENERATORS } from "./generators";

/** `npm run fuzz`: compares the engines on random programs, and feeds damaged files to the parsers and loaders. */

const text = (value) => ({ type: "string", default: value });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { cases: text("1000000"), seed: text(String(Date.now() % 2 ** 30)) },
});
const names = positionals.length > 0 ? positionals : Object.keys(GENERATORS);
if (!names.every((name) => name in GENERATORS)) {
  console.error(`usage: npm run fuzz -- [--cases N] [--seed N] [${Object.keys(GENERATORS).join("|")}]...`);
  process.exit(64);
}

const runs = names.map((name) => ({
  name,
  batch: GENERATORS[name].batch,
  property: GENERATORS[name].property(),
  passed: 0,
}));
const total = () => runs.reduce((sum, { passed }) => sum + passed, 0);
for (let seed = Number(values.seed); total() < Number(values.cases); seed++) {
  for (const run of runs) {
    fc.assert(run.property, { seed, numRuns: run.batch, includeErrorInReport: true });
    run.passed += run.batch;
  }
  console.log(`seed ${seed}: ${total()} passed (${runs.map(({ name, passed }) => `${name} ${passed}`).join(", ")})`);
}
