import { UsageError } from "../../load/usage-error";
import { writeStream } from "../../node/streams";
import { encodeText } from "../../source/decode";
import { defineCommand } from "../command";
import { textOption } from "../options";
import { showWarnings, Workspace } from "../workspace";

export const main = defineCommand({
  name: "cc",
  usage: "FILE.k [-o OUT]",
  operands: [1, 1],
  details: "The K lines are kept as comments. `orrery run` and `orrery asm` take a K file as it is.",
  examples: ["primes.k", "primes.k -o -"],
  options: {
    output: textOption(
      "OUT",
      "Where to write it, or `-` for standard output; otherwise beside the source, as .kasm",
      "o",
    ),
  },

  action({ options, operands }) {
    const workspace = new Workspace();
    const print = (text: string): void => writeStream(options.output === "-" ? "stderr" : "stdout", text);
    const { program, warnings } = workspace.load(operands, { print });
    if (!program.compiled) {
      throw new UsageError(
        `${program.name} is for ${program.machine.title}, and not written in K`,
        "`orrery asm` assembles it",
      );
    }
    showWarnings(warnings);
    const { name, text } = program.compiled.assembly.file;
    workspace.write([{ path: options.output ?? name, content: encodeText(text) }]);
    return 0;
  },
});
