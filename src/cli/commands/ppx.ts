import { fstatSync } from "node:fs";
import { parse, resolve } from "node:path";
import { version } from "../../../package.json";
import type { Execution } from "../../engine/execution";
import { UsageError } from "../../load/usage-error";
import { RuntimeError } from "../../machines/keiko/faults";
import type { KeikoProgram } from "../../machines/keiko/program";
import { originalReport } from "../../machines/keiko/report";
import type { FileMode, HostFiles } from "../../model/host";
import { FolderFiles } from "../../node/folder-files";
import { writeStream } from "../../node/streams";
import { printable } from "../../source/characters";
import { concatenate } from "../../source/decode";
import type { Outcome } from "../../tools/run/driver";
import { explainOutcome, statusOf } from "../../tools/run/explain";
import { reportingErrors } from "../command";
import { describeOptions, parseCall, switchOption } from "../options";
import { prepareRun, processHost, RUN_OPTIONS } from "../running";
import { Workspace } from "../workspace";

const USAGE = "ppx [OPTIONS] PROGRAM [ARGUMENT...]";
const RUNTIME_ERROR_STATUS = 2;
const C_BUFFER_BYTES = 4096;

const { engine, timeout } = RUN_OPTIONS;
const OPTIONS = {
  engine,
  "max-steps": RUN_OPTIONS["max-steps"],
  timeout,
  version: { ...switchOption("Show the version"), short: "v" },
  help: { ...switchOption("Show this help"), short: "h" },
};

const HELP = `Usage: ${USAGE}

Run a Keiko program that pplink has linked. A run-time error has the course interpreter's wording, and status 2.
The program may read files under the working folder, and those that its arguments name.

Options:
${describeOptions(OPTIONS)}
`;

/** Read-only access to the working folder, and to the files that the user named to the program. */
class ArgumentFiles extends FolderFiles {
  private readonly fenced = new FolderFiles(".", false);

  constructor(private readonly args: readonly string[]) {
    super(parse(resolve(".")).root, false);
  }

  override open(name: string, mode: FileMode): ReturnType<HostFiles["open"]> {
    if (!this.args.includes(name)) {
      const trial = this.fenced.open(name, mode);
      if (!("handle" in trial)) return trial;
      this.fenced.close(trial.handle);
    }
    return super.open(resolve(name), mode);
  }
}

/**
 * Standard output, buffered as C buffers it. Where both streams go to one file, the original's report of an error
 * therefore comes before the last of the output, and the kits record it so in their expected results.
 */
class BufferedLikeC {
  private held: Uint8Array = new Uint8Array();

  write(bytes: Uint8Array): void {
    const all = concatenate([this.held, bytes]);
    const whole = Math.max(0, Math.ceil(all.length / C_BUFFER_BYTES) - 1) * C_BUFFER_BYTES;
    this.held = all.subarray(whole);
    writeStream("stdout", all.subarray(0, whole));
  }

  flush(): void {
    writeStream("stdout", this.held);
  }
}

function streamsShareFile(): boolean {
  const [output, errors] = [fstatSync(1), fstatSync(2)];
  return output.isFile() && output.ino === errors.ino && output.dev === errors.dev;
}

/** Options stop at the program's name, since what follows is the program's own. */
function programPosition(args: readonly string[]): number {
  const takesValue = (word: string): boolean =>
    Object.entries(OPTIONS).some(([name, { placeholder }]) => placeholder && word === `--${name}`);
  let at = 0;
  while (args[at]?.startsWith("-") && args[at - 1] !== "--") at += takesValue(args[at]) ? 2 : 1;
  return at;
}

function describe({ image }: KeikoProgram, execution: Execution, outcome: Outcome): string {
  const explanation = explainOutcome(execution, outcome);
  if (outcome.kind !== "fault") return explanation;
  const report = printable(originalReport(image, execution.cpu, outcome.fault));
  // The kits' tests compare the original's own messages, so more is said of those only to a terminal.
  const mustMatch = outcome.fault instanceof RuntimeError && !fstatSync(2).isCharacterDevice();
  return mustMatch ? report : `${report}\n${explanation}`;
}

export const main = reportingErrors("ppx", `usage: ${USAGE}`, async (args) => {
  const position = programPosition(args);
  const flags = args.slice(0, position);
  if (flags.includes("-d")) throw new UsageError("ppx has no trace of its own", "use `orrery run --trace PROGRAM`");
  const { options } = parseCall(OPTIONS, flags);
  if (options.help || options.version) {
    writeStream("stdout", options.help ? HELP : `ppx (Orrery) ${version}\n`);
    return 0;
  }
  const [file, ...own] = args.slice(position);
  if (file === undefined) throw new UsageError("a program is missing");

  const program = new Workspace().load([file], { machine: "keiko" }).program as KeikoProgram;
  const buffer = streamsShareFile() ? new BufferedLikeC() : undefined;
  const host = processHost(options, {
    files: new ArgumentFiles(own),
    write: (stream, bytes) => (buffer && stream === "stdout" ? buffer.write(bytes) : writeStream(stream, bytes)),
  });
  const { execution, toEnd } = prepareRun(program, options, own, host);
  try {
    const outcome = await toEnd();
    writeStream("stderr", describe(program, execution, outcome));
    return outcome.kind === "fault" ? RUNTIME_ERROR_STATUS : statusOf(outcome);
  } finally {
    buffer?.flush();
  }
});
