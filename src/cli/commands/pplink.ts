import { version } from "../../../package.json";
import { UsageError } from "../../load/usage-error";
import { writeBundle } from "../../machines/keiko/executable";
import { STACK_BYTES } from "../../machines/keiko/image";
import type { KeikoProgram } from "../../machines/keiko/program";
import { writeStream } from "../../node/streams";
import { reportingErrors } from "../command";
import { countOption, describeOptions, parseCall, switchOption, textOption } from "../options";
import { showWarnings, Workspace } from "../workspace";

const USAGE = "pplink [-i INTERPRETER] [-k BYTES] [LIB.k] FILE.k... [-o OUT]";

const OPTIONS = {
  output: textOption("OUT", "Where to write the executable; otherwise a.out", "o"),
  interpreter: textOption("COMMAND", "Start the executable with the line #!COMMAND", "i"),
  stack: { ...countOption("BYTES", "The size of the stack; otherwise 1 MiB"), short: "k" },
  version: { ...switchOption("Show the version"), short: "v" },
  help: { ...switchOption("Show this help"), short: "h" },
};

/** The original's other options. They concern its native library and its own debugging, so they change nothing here. */
const IGNORED_SWITCHES = ["-nostdlib", "-custom", "-pl", "-g", "-s", "-d", "-C"];
const IGNORED_WITH_VALUE = ["-L", "-R"];

const HELP = `Usage: ${USAGE}

Link Keiko modules into an executable for ppx. Unless one of them is the module Lib, the built-in library is used.

Options:
${describeOptions(OPTIONS)}

These are accepted and have no effect: ${[...IGNORED_SWITCHES, ...IGNORED_WITH_VALUE.map((flag) => `${flag} FOLDER`)].join(", ")}.
`;

function withoutIgnored(args: readonly string[]): string[] {
  return args.filter(
    (word, at) =>
      !IGNORED_SWITCHES.includes(word.replace(/^--/, "-")) &&
      !IGNORED_WITH_VALUE.some((flag) => word.startsWith(flag) || args[at - 1] === flag),
  );
}

export const main = reportingErrors("pplink", `usage: ${USAGE}`, (args) => {
  const { options, operands, rest } = parseCall(OPTIONS, withoutIgnored(args));
  if (options.help || options.version) {
    writeStream("stdout", options.help ? HELP : `pplink (Orrery) ${version}\n`);
    return 0;
  }
  const { output = "a.out", interpreter, stack = STACK_BYTES.usual } = options;
  const files = [...operands, ...rest];
  if (files.length === 0) throw new UsageError("a file is missing");
  if (stack > STACK_BYTES.most) throw new UsageError(`-k can be at most ${STACK_BYTES.most}, not ${stack}`);
  if (interpreter?.includes("\n")) throw new UsageError("-i needs a command on one line");

  const workspace = new Workspace();
  const { program, warnings } = workspace.load(files, { machine: "keiko" });
  showWarnings(warnings);
  const { sources } = (program as KeikoProgram).image;
  const stackBytes = Math.max(STACK_BYTES.least, Math.ceil(stack / 4) * 4);
  workspace.write([{ path: output, content: writeBundle(program.name, { sources, stackBytes }, interpreter) }]);
  return 0;
});
