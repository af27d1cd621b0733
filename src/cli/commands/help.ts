import { existsSync } from "node:fs";
import { version } from "../../../package.json";
import { LANGUAGES } from "../../load/registry";
import { UsageError } from "../../load/usage-error";
import { writeStream } from "../../node/streams";
import { quote } from "../../source/characters";
import { didYouMean } from "../../source/suggest";
import { Status } from "../../tools/run/explain";
import { CATALOGUE } from "../catalogue";
import { reportingErrors } from "../command";
import { columns } from "../options";

function overview(): string {
  return `Usage: orrery COMMAND [OPTIONS] FILE...

Orrery assembles and runs programs for teaching machines.

Commands:
${columns(Object.entries(CATALOGUE))}

Machines and languages, which are told from the file:
${columns(LANGUAGES.map(({ name, title, sourceExtension }) => [name, `${title} (${sourceExtension})`]))}

\`orrery COMMAND --help\` lists a command's options, and \`orrery --version\` gives the version.
`;
}

/** Everything that is not the name of a command comes here. */
export const main = reportingErrors("orrery", "see `orrery --help`", (args) => {
  const word = args[0] === "help" ? (args[1] ?? "--help") : args[0];
  if (word === undefined) {
    writeStream("stderr", overview());
    return Status.Usage;
  }
  if (word === "--help" || word === "-h") writeStream("stdout", overview());
  else if (word === "--version" || word === "-V") writeStream("stdout", `${version}\n`);
  else {
    const hint = existsSync(word) ? `to run it: orrery run ${word}` : didYouMean(word, Object.keys(CATALOGUE));
    throw new UsageError(
      word.startsWith("-") ? `a command must come before ${quote(word)}` : `unknown command ${quote(word)}`,
      hint,
    );
  }
  return 0;
});
