import { identify, languageNamed } from "../../load/identify";
import { UsageError } from "../../load/usage-error";
import { defineCommand, reportError } from "../command";
import { LOAD_OPTIONS, showWarnings, Workspace } from "../workspace";

/** Files of a language that links are one program. Every other file is a program by itself. */
function groupIntoPrograms(paths: readonly string[], machine: string | undefined): string[][] {
  if (paths.length === 1) return [[...paths]];
  const chosen = machine === undefined ? undefined : languageNamed(machine);
  const groups = new Map<unknown, string[]>();
  for (const name of paths) {
    let key: unknown = name;
    try {
      const file = identify({ name, content: new Workspace().read(name) }, chosen);
      if (file.kind === "source" && file.language.linksFiles) key = file.language;
    } catch {
      // Loading it will say what is wrong.
    }
    groups.set(key, key === name ? [name] : [...(groups.get(key) ?? []), name]);
  }
  return [...groups.values()];
}

export const main = defineCommand({
  name: "check",
  usage: "[OPTIONS] FILE...",
  operands: [1, Infinity],
  details: "It says nothing about a good file. The exit status is 65 if there is an error; warnings leave it 0.",
  examples: ["hello.krm", "*.krm"],
  options: LOAD_OPTIONS,

  action({ options, operands }) {
    let status = 0;
    for (const paths of groupIntoPrograms(operands, options.machine)) {
      try {
        showWarnings(new Workspace().load(paths, options).warnings);
      } catch (error) {
        if (error instanceof UsageError) throw error;
        status = Math.max(status, reportError(error));
      }
    }
    return status;
  },
});
