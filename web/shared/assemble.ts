import { loadProgram } from "../../src/load/load";
import type { Program } from "../../src/model/program";
import { readerOf } from "../../src/source/includes";
import type { Project } from "./project";

/** @param roots The files to load, in the order of linking. */
export function assemble({ files, settings }: Project, roots: readonly string[]): Program {
  const readFile = readerOf(Object.fromEntries(files.map(({ name, content }) => [name, content])));
  const inputs = roots.flatMap((root) => files.filter(({ name }) => name === root));
  return loadProgram(inputs, { machine: settings.machine || undefined, quirks: settings.quirks, readFile }).program;
}
