import type { Machine } from "../../model/machine";
import { SourceMap } from "../../model/source-map";
import { assemble } from "./assemble";
import { hasSignature, readImage } from "./executable";
import { lexicon } from "./lexicon";
import { operatingSystem } from "./os";
import { WgProgram } from "./program";
import { REGISTER_VIEWS } from "./registers";

/** `proc main` alone on its line, or an instruction on one of the ABI's registers. */
const SIGNS = /^[ \t]*(?:proc[ \t]+main[ \t]*(?:#|$)|[a-z.]+[ \t]+\*?\[(?:arg|gp\d+|counter|jump|err)\])/m;

const wg: Machine = {
  name: "wg",
  title: "wg",
  sourceExtension: ".wg",
  executableExtension: ".wgx",
  linksFiles: false,
  registers: REGISTER_VIEWS,
  recognisesSource: (text) => SIGNS.test(text),
  recognisesExecutable: hasSignature,
  assemble: ([source], context) =>
    new WgProgram(wg, source.name, assemble(source, operatingSystem().predefined, context)),
  readExecutable: (name, bytes) =>
    new WgProgram(wg, name, { image: readImage(name, bytes), sourceMap: new SourceMap() }),
  lexicon,
};

export const machines: readonly Machine[] = [wg];
