import type { Configurable } from "../../model/configuration";
import type { AssemblyContext } from "../../model/language";
import type { Machine } from "../../model/machine";
import { SourceMap } from "../../model/source-map";
import { type Assembly, assemble } from "./assemble";
import { hasSignature, readImage } from "./executable";
import { REGISTER_NAMES, type Revision } from "./isa";
import { lexicon } from "./lexicon";
import { KarmaProgram } from "./program";
import { REGISTER_VIEWS } from "./registers";

const CONFIGURABLE: Configurable = {
  names: [...REGISTER_NAMES, "code", "constants"],
  presets: new Map([
    ["strict", { blockAccess: ["r13", "r15", "code"], blockWrite: ["r14", "constants"] }],
    ["extra-strict", { blockAccess: ["r13", "r14", "r15", "code", "constants"] }],
  ]),
};

/** A command on a numbered register, or `end` with an operand. */
const SIGNS = /^[ \t]*(?:[\w.]+:[ \t]+)?(?:[a-z]+2?[ \t]+r\d\d?[ \t,]+[\w.+-]|end[ \t]+[\w.]+[ \t]*(?:#|$))/im;

function programOf(name: string, assembly: Assembly): KarmaProgram {
  return new KarmaProgram(assembly.image.revision === 1 ? karma1 : karma, name, assembly);
}

function defineRevision(revision: Revision, name: string, title: string): Machine {
  const chosen = (context: AssemblyContext): Revision | undefined => (context.chosenByUser ? revision : undefined);
  return {
    name,
    title,
    sourceExtension: ".krm",
    executableExtension: ".a",
    linksFiles: false,
    registers: REGISTER_VIEWS,
    configurable: CONFIGURABLE,
    recognisesSource: (text) => SIGNS.test(text),
    recognisesExecutable: hasSignature,
    assemble: ([source], context) => programOf(source.name, assemble(source, chosen(context), context)),
    readExecutable: (file, bytes, context) =>
      programOf(file, { image: readImage(file, bytes, chosen(context)), symbols: [], sourceMap: new SourceMap() }),
    lexicon: () => lexicon(revision),
  };
}

const karma: Machine = defineRevision(2, "karma", "Karma");
const karma1: Machine = defineRevision(1, "karma1", "Karma, revision 1");

export const machines: readonly Machine[] = [karma, karma1];
