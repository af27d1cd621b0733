import { UsageError } from "../load/usage-error";
import { ClosedPipe, FileError } from "../node/errors";
import { writeStream } from "../node/streams";
import { printable, quote } from "../source/characters";
import { Rejection } from "../source/diagnostics";
import { Status } from "../tools/run/explain";
import { CATALOGUE, type CommandName } from "./catalogue";
import type { Main } from "./launch";
import { type Call, describeOptions, type Options, parseCall, switchOption } from "./options";

export interface Command<Table extends Options> {
  readonly name: CommandName;
  /** What follows the name in the usage line. */
  readonly usage: string;
  /** The fewest and the most operands. */
  readonly operands: readonly [number, number];
  /** Whether what follows `--` is the guest program's. If not, it is more operands. */
  readonly passesArguments?: boolean;
  readonly details?: string;
  readonly examples: readonly string[];
  readonly options: Table;
  action(call: Call<Table>): number | Promise<number>;
}

export function defineCommand<Table extends Options>(command: Command<Table>): Main {
  const table = { ...command.options, help: { ...switchOption("Show this help"), short: "h" } };
  return reportingErrors("orrery", `see \`orrery ${command.name} --help\``, (args) => {
    const call = parseCall(table, args);
    if (call.options.help) {
      writeStream("stdout", helpFor(command, table));
      return 0;
    }
    const operands = command.passesArguments ? call.operands : [...call.operands, ...call.rest];
    const [fewest, most] = command.operands;
    const usage = `usage: orrery ${command.name} ${command.usage}`;
    if (operands.length < fewest) throw new UsageError("a file is missing", usage);
    if (operands.length > most) throw new UsageError(`unexpected ${quote(operands[most])}`, usage);
    return command.action({ ...call, operands });
  });
}

function helpFor<Table extends Options>({ name, usage, details, examples }: Command<Table>, table: Options): string {
  const sections = [
    `Usage: orrery ${name} ${usage}`,
    `${CATALOGUE[name]}.${details ? `\n${details}` : ""}`,
    `Options:\n${describeOptions(table)}`,
    `Examples:\n${examples.map((example) => `  orrery ${name} ${example}`.trimEnd()).join("\n")}`,
  ];
  return `${sections.join("\n\n")}\n`;
}

/**
 * Turns whatever a command throws into a message and an exit status.
 * @param tool The name that messages start with.
 * @param usageHint For a wrong call that has no hint of its own.
 */
export function reportingErrors(
  tool: string,
  usageHint: string,
  action: (args: readonly string[]) => number | Promise<number>,
): Main {
  return async (args) => {
    try {
      return await action(args);
    } catch (error) {
      return reportError(error, tool, usageHint);
    }
  };
}

/** Says what went wrong on standard error, and returns the exit status for it. */
export function reportError(error: unknown, tool = "orrery", usageHint?: string): number {
  const say = (message: string, hint?: string): void =>
    writeStream("stderr", printable(`${tool}: error: ${message}\n${hint ? `  hint: ${hint}\n` : ""}`));
  if (error instanceof ClosedPipe) return Status.ClosedPipe;
  if (error instanceof Rejection) {
    writeStream("stderr", `${error.message}\n`);
    return Status.Rejected;
  }
  if (error instanceof UsageError) {
    say(error.message, error.hint ?? usageHint);
    return Status.Usage;
  }
  if (error instanceof FileError) {
    say(error.message);
    return error.action === "read" ? Status.Unreadable : Status.Unwritable;
  }
  const cause = error instanceof Error ? ((process.env.ORRERY_DEBUG && error.stack) ?? error.message) : String(error);
  say(`internal failure: ${cause}`, "this is a fault in Orrery; set ORRERY_DEBUG=1 for details to report");
  return Status.Fault;
}
