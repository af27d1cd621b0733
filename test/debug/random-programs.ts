import { karmaProgram } from "../karma/random-programs";
import { kasmProgram } from "../kasm/random-programs";
import { keikoProgram } from "../keiko/random-programs";
import { assemble } from "../support/execution";

/** For each language, an arbitrary of what `build` takes. */
export const RANDOM_PROGRAMS = {
  karma: karmaProgram,
  kasm: kasmProgram.map((source) => ({ source, machine: "kasm" })),
  keiko: keikoProgram.map((source) => ({ source, machine: "keiko" })),
};

export function build({ source, machine }) {
  return assemble(source, { machine });
}
