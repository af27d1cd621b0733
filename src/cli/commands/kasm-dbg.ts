import { UsageError } from "../../load/usage-error";
import { writeStream } from "../../node/streams";
import { hex, quote } from "../../source/characters";
import { describeCause } from "../../tools/debug/describe";
import { instructionAddress } from "../../tools/debug/locations";
import type { Move } from "../../tools/debug/moves";
import type { DebugSession } from "../../tools/debug/session";
import { noMemoryAt } from "../../tools/debug/values";
import { reportingErrors } from "../command";
import { explainMistake } from "../debug/commands";
import { openSession } from "../debug/open";
import { forwardInput, interruptIfBusy, Terminal } from "../debug/terminal";
import { columns, describeOptions, parseCall, switchOption, textOption } from "../options";
import { MACHINE_OPTIONS } from "../running";
import { Workspace } from "../workspace";

const USAGE = "kasm dbg [OPTIONS] EXECUTABLE [SYMBOLS]";

const OPTIONS = {
  stdin: textOption("FILE", "Read the program's input from a file, not from among the commands"),
  quirks: MACHINE_OPTIONS.quirks,
  dir: MACHINE_OPTIONS.dir,
  help: { ...switchOption("Show this help"), short: "h" },
};

const COMMANDS = columns([
  ["i", "Run one instruction"],
  ["c", "Continue"],
  ["e", "Run from the start"],
  ["b HEX", "Set a breakpoint"],
  ["u HEX", "Run to an address"],
  ["r N", "Print register N"],
  ["m HEX", "Print a byte of memory"],
  ["d", "Print the program counter"],
  ["q", "Quit"],
]);

const HELP = `Usage: ${USAGE}

Debugs with the original's commands. An empty line repeats the last one, at first \`e\`.
\`orrery debug\` can do much more, and also runs backwards.

Commands:
${COMMANDS}

Options:
${describeOptions(OPTIONS)}
`;

/** The original's debugger, in its own words. */
class LetterDebugger {
  constructor(
    private readonly session: DebugSession,
    private readonly terminal: Terminal,
  ) {}

  async converse(): Promise<void> {
    for (let command = "e"; ; ) {
      const line = await this.terminal.readCommand("> ");
      command = line?.trim() || command;
      if (line === undefined || command.startsWith("q")) return;
      try {
        await this.obey(command[0], command.slice(1).trim());
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        this.terminal.say(explainMistake(error), "stderr");
      }
    }
  }

  private async obey(letter: string, argument: string): Promise<void> {
    const { session, terminal } = this;
    const { cpu } = session.execution;
    const instruction = (): number => instructionAddress(session.scope(), addressIn(argument));
    switch (letter) {
      case "i":
        return this.move({ kind: "goto", step: session.step + 1 });
      case "c":
        return this.move({ kind: "continue" });
      case "e":
        return this.move({ kind: "run" });
      case "u":
        return this.move({ kind: "advance", addresses: [instruction()] });
      case "b":
        return void session.breakpoints.add([instruction()]);
      case "d":
        return terminal.say(hex(cpu.pc, 8));
      case "m": {
        const byte = cpu.memory.peek(addressIn(argument), 1)?.getUint8(0);
        if (byte === undefined) throw noMemoryAt(addressIn(argument));
        return terminal.say(String(byte));
      }
      case "r": {
        const view = session.scope().names.register(argument);
        if (!view) throw new UsageError(`expected a register from 0 to 31, but found ${quote(argument)}`);
        return terminal.say(String(view.read(cpu)));
      }
      default:
        throw new UsageError(`there is no command ${quote(letter)}`, `the commands are\n${COMMANDS}`);
    }
  }

  private async move(move: Move): Promise<void> {
    const { session, terminal } = this;
    const pause = await session.move(move);
    if (pause.kind === "exit") terminal.say(`--- program exited with code ${pause.status} ---`);
    else if (pause.kind === "breakpoint") terminal.say(`breakpoint hit at ${hex(session.execution.cpu.pc, 8)}`);
    else if (pause.kind !== "arrived") terminal.say(describeCause(session, pause) ?? "", "stderr");
  }
}

function addressIn(text: string): number {
  const digits = /^(?:0x)?0*([\da-f]{1,8})$/i.exec(text)?.[1];
  if (digits === undefined)
    throw new UsageError(`expected an address in hex, but found ${text ? quote(text) : "nothing"}`);
  return Number.parseInt(digits, 16);
}

/** No command takes a label, so the original's symbol file is accepted and not needed. */
export const main = reportingErrors("kasm", `usage: ${USAGE}`, async (args) => {
  const { options, operands, rest } = parseCall(OPTIONS, args);
  if (options.help) {
    writeStream("stdout", HELP);
    return 0;
  }
  const files = [...operands, ...rest];
  if (files.length < 1 || files.length > 2) throw new UsageError("wrong number of files for `dbg`");
  const { program } = new Workspace().load([files[0]], { machine: "kasm", quirks: options.quirks });
  const session: DebugSession = openSession(program, {
    options,
    args: [],
    stdin: options.stdin,
    write: (stream, bytes) => terminal.programWrites(stream, bytes),
    onInputWanted: () => void forwardInput(terminal, session),
  });
  const terminal: Terminal = new Terminal({ interrupt: () => interruptIfBusy(session) });
  await new LetterDebugger(session, terminal).converse().finally(() => terminal.close());
  return 0;
});
