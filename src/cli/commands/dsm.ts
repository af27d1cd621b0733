import { writeStream } from "../../node/streams";
import { printable } from "../../source/characters";
import { withoutExtension } from "../../source/paths";
import { defineCommand } from "../command";
import { textOption } from "../options";
import { LOAD_OPTIONS, Workspace } from "../workspace";

export const main = defineCommand({
  name: "dsm",
  usage: "[OPTIONS] FILE [-o OUT]",
  operands: [1, 1],
  details: "The listing assembles to the same program.",
  examples: ["hello.a", "hello.a -o -"],
  options: {
    output: textOption(
      "OUT",
      "Where to write it, or - for standard output; otherwise x.a gives x_disassembled.krm",
      "o",
    ),
    ...LOAD_OPTIONS,
  },

  action({ options, operands }) {
    const workspace = new Workspace();
    const { program } = workspace.load(operands, options);
    const path = options.output ?? `${withoutExtension(operands[0])}_disassembled${program.machine.sourceExtension}`;
    workspace.write([{ path, content: program.disassemble() }]);
    if (options.output === undefined) writeStream("stderr", printable(`wrote ${path}\n`));
    return 0;
  },
});
