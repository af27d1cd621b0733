import { defineCommand } from "../command";
import { LanguageServer } from "../lsp/server";
import { switchOption } from "../options";
import { LOAD_OPTIONS } from "../workspace";

export const main = defineCommand({
  name: "lsp",
  usage: "[OPTIONS]",
  operands: [0, 0],
  details: "It speaks the Language Server Protocol on standard input and output. docs/editors.md has the set-up.",
  examples: ["", "--machine karma1"],
  options: { ...LOAD_OPTIONS, stdio: switchOption("Changes nothing; some editors always pass it") },
  action: ({ options }) => new LanguageServer(options).serve(),
});
