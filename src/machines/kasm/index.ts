import type { Machine } from "../../model/machine";
import { SourceMap } from "../../model/source-map";
import { assemble } from "./assemble";
import { hasHeader, readImage } from "./executable";
import { lexicon } from "./lexicon";
import { KasmProgram } from "./program";
import { registerViews } from "./registers";
import { classify, readSymbols } from "./symbols";

/** An instruction on a register with a `$`, or a directive that no other machine has. */
const SIGNS =
  /^[ \t]*(?:\w+:[ \t]*)?(?:[a-z]+[ \t]+\$(?:[vatsk]?\d|zero|at|[gsf]p|ra)\b|\.(?:include|asciiz)[ \t]+"|\.macro[ \t]+\w+[ \t]*\()/im;

/** K has such lines too, but only inside a block. */
const BLOCK_OF_K = /^[^#"\n]*\bk?asm(?:[ \t]*\{|[ \t]*$\s*\{)/m;

export const kasm: Machine = {
  name: "kasm",
  title: "KASM",
  sourceExtension: ".kasm",
  executableExtension: ".kexe",
  linksFiles: false,
  registers: registerViews(false),
  recognisesSource: (text) => SIGNS.test(text) && !BLOCK_OF_K.test(text),
  recognisesExecutable: hasHeader,
  assemble: ([source], context) => new KasmProgram(kasm, source.name, assemble(source, context)),
  readExecutable(name, bytes, context) {
    const image = readImage(name, bytes);
    const symbols = classify(readSymbols(name, context), image.text);
    return new KasmProgram(kasm, name, { image, symbols, sourceMap: new SourceMap(), quirks: context.quirks });
  },
  lexicon,
};

export const machines: readonly Machine[] = [kasm];
