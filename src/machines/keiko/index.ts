import type { Machine } from "../../model/machine";
import { Diagnostics } from "../../source/diagnostics";
import { assemble } from "./assemble";
import { hasSignature, readBundle } from "./executable";
import { STACK_BYTES } from "./image";
import { lexicon } from "./lexicon";
import { KeikoProgram } from "./program";
import { REGISTER_VIEWS } from "./views";

/** The first line that is neither blank nor a comment. */
const FIRST_ITEM = /^[^\S\n]*([^\s!].*)/m;

export const keiko: Machine = {
  name: "keiko",
  title: "Keiko",
  sourceExtension: ".k",
  executableExtension: ".x",
  linksFiles: true,
  registers: REGISTER_VIEWS,
  recognisesSource: (text) => /^MODULE(\s|$)/.test(FIRST_ITEM.exec(text)?.[1] ?? ""),
  recognisesExecutable: hasSignature,
  // Libraries come first, so the last file is the one that names the program.
  assemble: (sources, context) =>
    new KeikoProgram(keiko, sources[sources.length - 1].name, assemble(sources, context), STACK_BYTES.usual),
  readExecutable(name, bytes, context) {
    const { sources, stackBytes } = readBundle(name, bytes);
    // Its warnings were shown when it was linked.
    const image = assemble(sources, { ...context, diagnostics: new Diagnostics(), names: undefined });
    return new KeikoProgram(keiko, name, image, stackBytes);
  },
  lexicon,
};

export const machines: readonly Machine[] = [keiko];
