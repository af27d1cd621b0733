import { version } from "../../../package.json";
import { UsageError } from "../../load/usage-error";
import { writeStream } from "../../node/streams";
import { quote } from "../../source/characters";
import { didYouMean } from "../../source/suggest";
import { Status } from "../../tools/run/explain";
import { reportingErrors } from "../command";
import { columns } from "../options";

const CALLS = new Map([
  ["asm", ["SOURCE OUT", "Assemble, as `orrery asm SOURCE -o OUT`"]],
  ["dsm", ["EXECUTABLE OUT", "Disassemble, as `orrery dsm EXECUTABLE -o OUT`"]],
  ["vm", ["EXECUTABLE", "Run, as `orrery run EXECUTABLE`, whose options it takes"]],
  ["dbg", ["EXECUTABLE", "Debug, with the original's one-letter commands"]],
]);

function help(): string {
  return `Usage: kasm COMMAND FILE...

Takes the calls of the original KASM tool, and hands them to Orrery.

Commands:
${columns(Array.from(CALLS, ([name, [operands, job]]) => [`${name} ${operands}`, job]))}

With --quirks, numbers are unsigned and registers are numbered as in the original.
`;
}

/** Every call of `kasm` that is not handed on comes here. */
export const main = reportingErrors("kasm", "see `kasm --help`", ([word]) => {
  if (word === undefined) {
    writeStream("stderr", help());
    return Status.Usage;
  }
  const call = CALLS.get(word);
  if (call) throw new UsageError(`wrong number of files for ${quote(word)}`, `usage: kasm ${word} ${call[0]}`);
  if (word === "--version" || word === "-V") writeStream("stdout", `${version}\n`);
  else if (["--help", "-h", "help"].includes(word)) writeStream("stdout", help());
  else throw new UsageError(`unknown command ${quote(word)}`, didYouMean(word, CALLS.keys()));
  return 0;
});
