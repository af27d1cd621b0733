import { parseArgs } from "node:util";
import fc from "fast-check";
import { assemble, expectEnginesAgree, VARIANTS } from "../support/execution";
import { GENERATORS } from "./generators";

/** `npm run fuzz`: compares the engines on random programs for as long as it is asked to. */

const text = (value) => ({ type: "string", default: value });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { programs: text("1000000"), seed: text(String(Date.now() % 2 ** 30)) },
});
const names = positionals.length > 0 ? positionals : Object.keys(GENERATORS);
if (!names.every((name) => name in GENERATORS)) {
  console.error(`usage: npm run fuzz -- [--programs N] [--seed N] [${Object.keys(GENERATORS).join("|")}]...`);
  process.exit(64);
}

const counts = Object.fromEntries(names.map((name) => [name, 0]));
let total = 0;
for (let seed = Number(values.seed); total < Number(values.programs); seed++) {
  for (const name of names) {
    const { cases, batch } = GENERATORS[name];
    const property = fc.property(cases, fc.constantFrom(...VARIANTS), ({ source, machine, choices }, variant) => {
      expectEnginesAgree(assemble(source, { machine, quirks: choices.quirks }), { ...choices, variants: [variant] });
    });
    fc.assert(property, { seed, numRuns: batch, includeErrorInReport: true });
    counts[name] += batch;
    total += batch;
  }
  console.log(`seed ${seed}: the engines agree on ${total} programs`, JSON.stringify(counts));
}
