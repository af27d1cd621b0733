import { existsSync } from "node:fs";
import { GENERATED_MARK } from "../../k/generate/listing";
import { LANGUAGES } from "../../load/registry";
import { UsageError } from "../../load/usage-error";
import { readBounded } from "../../node/read-files";
import { writeStream } from "../../node/streams";
import { decodeSource, encodeText } from "../../source/decode";
import { extensionOf, withoutExtension } from "../../source/paths";
import { defineCommand } from "../command";
import { textOption } from "../options";
import { showWarnings, Workspace } from "../workspace";

/** The same exercise may well lie beside the K file, in KASM and under the same name. */
function refuseIfHandWritten(path: string): void {
  if (!existsSync(path) || decodeSource(readBounded(path)).startsWith(GENERATED_MARK)) return;
  throw new UsageError(`${path} exists, and \`orrery cc\` did not write it`, "name the output with `-o`");
}

export const main = defineCommand({
  name: "cc",
  usage: "FILE.k [-o OUT]",
  operands: [1, 1],
  details: "The K lines are kept as comments. `orrery run` and `orrery asm` take a K file as it is.",
  examples: ["primes.k", "primes.k -o -"],
  options: {
    output: textOption("OUT", "Where to write it, or `-` for standard output; otherwise FILE.kasm", "o"),
  },

  action({ options: { output }, operands }) {
    const workspace = new Workspace();
    const print = (text: string): void => writeStream(output === "-" ? "stderr" : "stdout", text);
    const hasKnownExtension = LANGUAGES.some(({ sourceExtension }) => sourceExtension === extensionOf(operands[0]));
    const { program, warnings } = workspace.load(operands, { print, machine: hasKnownExtension ? undefined : "k" });
    if (!program.compiled) {
      throw new UsageError(`${program.name} is ${program.machine.title}, not K`, "`orrery asm` assembles it");
    }
    showWarnings(warnings);
    const path = output ?? withoutExtension(program.name) + program.machine.sourceExtension;
    if (output === undefined) refuseIfHandWritten(path);
    workspace.write([{ path, content: encodeText(program.compiled.assembly.file.text) }]);
    return 0;
  },
});
