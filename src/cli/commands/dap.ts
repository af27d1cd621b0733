import { defineCommand } from "../command";
import { Adapter } from "../dap/adapter";

export const main = defineCommand({
  name: "dap",
  usage: "",
  operands: [0, 0],
  details:
    "It speaks the Debug Adapter Protocol on standard input and output. docs/debugger.md has the launch settings.",
  examples: [""],
  options: {},
  action: () => new Adapter().serve(),
});
