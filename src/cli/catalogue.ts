/** Every command, in the order that help lists them. Each is the file of that name in `commands/`. */
export const CATALOGUE = {
  run: "Run a source file or an executable",
  asm: "Assemble source into an executable",
  dsm: "Disassemble an executable",
  cc: "Compile K to KASM",
  check: "Report errors and warnings without running",
  debug: "Debug a program, forwards and backwards",
  profile: "Count the steps of each function and line",
  grade: "Mark submissions against an assignment",
  web: "Serve the browser workbench",
  lsp: "Start the language server, for editors",
  dap: "Start the debug adapter, for editors",
} as const;

export type CommandName = keyof typeof CATALOGUE;
