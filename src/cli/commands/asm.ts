import { writeStream } from "../../node/streams";
import { withoutExtension } from "../../source/paths";
import { defineCommand } from "../command";
import { textOption } from "../options";
import { LOAD_OPTIONS, showWarnings, Workspace } from "../workspace";

export const main = defineCommand({
  name: "asm",
  usage: "[OPTIONS] FILE... [-o OUT]",
  operands: [1, Infinity],
  examples: ["hello.krm", "--machine karma1 old.krm -o build/old.a"],
  options: {
    output: textOption("OUT", "Where to write it; otherwise beside the source, with the machine's extension", "o"),
    ...LOAD_OPTIONS,
  },

  action({ options, operands }) {
    const workspace = new Workspace();
    const print = (text: string): void => writeStream(options.output === "-" ? "stderr" : "stdout", text);
    const { program, warnings } = workspace.load(operands, { ...options, print });
    showWarnings(warnings);
    workspace.writeExecutable(
      program,
      options.output ?? withoutExtension(program.name) + program.machine.executableExtension,
    );
    return 0;
  },
});
