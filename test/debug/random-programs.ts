import { karmaProgram } from "../karma/random-programs";
import { assemble } from "../support/execution";

/** For each language, an arbitrary of what `build` takes. */
export const RANDOM_PROGRAMS = {
  karma: karmaProgram,
};

export function build({ source, machine }) {
  return assemble(source, { machine });
}
