import { launch } from "../launch";

/** The original's calls, as calls of Orrery's own commands. Anything else gets help or an error. */

const [word, ...args] = process.argv.slice(2);
const flags = args.filter((argument) => argument.startsWith("--"));
const [input, ...outputs] = args.filter((argument) => !flags.includes(argument));
// An executable is left to its extension, or else an empty one would pass for a source.
const machine = word !== "asm" && input?.endsWith(".kexe") ? [] : ["--machine", "kasm"];

if (args.includes("--help") || args.includes("-h")) launch("kasm", ["--help"]);
else if ((word === "asm" || word === "dsm") && outputs.length === 1) {
  launch(word, [...machine, ...flags, `--output=${outputs[0]}`, "--", input]);
} else if (word === "vm" && input !== undefined) launch("run", [...machine, ...args]);
else if (word === "dbg") launch("kasm-dbg", args);
else launch("kasm", process.argv.slice(2));
