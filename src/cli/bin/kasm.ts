import { launch } from "../launch";

/** The original's calls, as calls of Orrery's own commands. Anything else gets help or an error. */

const MACHINE = ["--machine", "kasm"];

const [word, ...args] = process.argv.slice(2);
const flags = args.filter((argument) => argument.startsWith("--"));
const [input, ...outputs] = args.filter((argument) => !flags.includes(argument));

if (args.includes("--help") || args.includes("-h")) launch("kasm", ["--help"]);
else if ((word === "asm" || word === "dsm") && outputs.length === 1) {
  launch(word, [...MACHINE, ...flags, `--output=${outputs[0]}`, "--", input]);
} else if (word === "vm" && input !== undefined) launch("run", [...MACHINE, ...args]);
else if (word === "dbg") launch("kasm-dbg", args);
else launch("kasm", process.argv.slice(2));
