import { diagnose } from "../../src/load/load";
import { readerOf } from "../../src/source/includes";
import { renderDiagnostics } from "../../src/source/render";
import { assemble, expectEnginesAgree } from "../support/execution";

export const kasm = (source, settings = {}) => assemble(source, { name: "t.kasm", ...settings });

export const run = (source, choices = {}) => expectEnginesAgree(kasm(source, { quirks: choices.quirks }), choices);

/** The signed value that a program leaves in `$a0`. */
export const resultOf = (source, choices) => Number(BigInt.asIntN(32, run(source, choices).registers.$a0));

export const errorsOf = (content, files = {}) =>
  renderDiagnostics(diagnose([{ name: "t.kasm", content }], { readFile: readerOf(files) }));

export function segmentsOf(program) {
  const bytes = Buffer.from(program.toExecutable().bytes);
  const text = bytes.subarray(16, bytes.readUint32LE(8));
  return {
    words: Array.from({ length: text.length / 4 }, (_, at) => text.readUint32LE(4 * at)),
    data: [...bytes.subarray(bytes.readUint32LE(8))],
  };
}

export const addressesOf = (program) => Object.fromEntries(program.symbols.map(({ name, address }) => [name, address]));
