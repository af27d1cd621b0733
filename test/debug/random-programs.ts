import fc from "fast-check";
import { K_PRELUDE, randomProgram } from "../k/random-programs";
import { karmaProgram } from "../karma/random-programs";
import { kasmProgram } from "../kasm/random-programs";
import { keikoProgram } from "../keiko/random-programs";
import { assemble } from "../support/execution";
import { wgProgram } from "../wg/random-programs";
import { loadExample } from "./support";

const kProgram = fc.nat().map((seed) => `${K_PRELUDE}${randomProgram(seed).k}entry() : s32 { return main(); }`);

/** Few random programs read input, so examples that do are mixed in. */
function mixed(random, ...examples) {
  return fc.oneof({ weight: 2, arbitrary: random }, { weight: 1, arbitrary: fc.constantFrom(...examples) });
}

const inLanguage = (machine, sources) => sources.map((source) => ({ machine, source }));

/** For each language, an arbitrary of what `build` takes. */
export const RANDOM_PROGRAMS = {
  karma: mixed(karmaProgram, "karma/factorial.krm"),
  kasm: mixed(inLanguage("kasm", kasmProgram), "kasm/factorial.kasm", "kasm/tree-sort.kasm"),
  k: mixed(inLanguage("k", kProgram), "k/gcd.k", "k/upper.k"),
  keiko: mixed(inLanguage("keiko", keikoProgram), "keiko/factorial.k", "keiko/reverse.k"),
  wg: mixed(inLanguage("wg", wgProgram), "wg/factorial.wg", "wg/cat.wg"),
};

export function build(random) {
  return typeof random === "string" ? loadExample(random) : assemble(random.source, { machine: random.machine });
}

/** One of the first few registers that hold data. */
export function someRegister(program, pick) {
  const views = program.machine.registers.filter(({ role }) => !role).slice(0, 10);
  return views[pick % views.length];
}
