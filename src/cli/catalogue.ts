/** Every command, in the order that help lists them. Each is the file of that name in `commands/`. */
export const CATALOGUE = {
  run: "Run a source file or an executable",
  asm: "Assemble source into an executable",
  dsm: "Disassemble an executable",
  check: "Report errors and warnings without running",
} as const;

export type CommandName = keyof typeof CATALOGUE;
