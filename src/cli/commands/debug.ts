import { UsageError } from "../../load/usage-error";
import { describePause } from "../../tools/debug/describe";
import { ARRIVED } from "../../tools/debug/moves";
import type { DebugSession } from "../../tools/debug/session";
import { defineCommand } from "../command";
import { completions, explainMistake, obey } from "../debug/commands";
import type { Conversation } from "../debug/conversation";
import { openSession } from "../debug/open";
import { forwardInput, interruptIfBusy, Terminal } from "../debug/terminal";
import { textOption } from "../options";
import { MACHINE_OPTIONS } from "../running";
import { showWarnings, Workspace } from "../workspace";

export const main = defineCommand({
  name: "debug",
  usage: "[OPTIONS] FILE... [-- ARGS]",
  operands: [1, Infinity],
  passesArguments: true,
  details: "It takes gdb's commands, typed or piped in; `help` lists them. docs/debugger.md is the manual.",
  examples: ["factorial.krm", "factorial.krm --stdin input.txt < commands.txt"],
  options: { stdin: textOption("FILE", "Read the program's input from a file"), ...MACHINE_OPTIONS },

  async action({ options, operands, rest }) {
    const { program, warnings } = new Workspace().load(operands, options);
    showWarnings(warnings);
    const session: DebugSession = openSession(program, {
      options,
      args: rest,
      stdin: options.stdin,
      write: (stream, bytes) => terminal.programWrites(stream, bytes),
      borrowsOutput: true,
      onInputWanted: () => supplyInput(terminal, session),
    });
    const terminal: Terminal = new Terminal({
      interrupt: () => interruptIfBusy(session),
      complete: (line) => completions(conversation, line),
    });
    const conversation = conversationAt(terminal, session);
    await converse(terminal, conversation).finally(() => terminal.close());
    return 0;
  },
});

/** A program must not read the commands that are piped in. */
function supplyInput(terminal: Terminal, session: DebugSession): void {
  if (terminal.isInteractive) return void forwardInput(terminal, session);
  terminal.say(
    "note: the program finds the end of its input; give it some with --stdin FILE or `input TEXT`",
    "stderr",
  );
  session.endInput();
}

function conversationAt(terminal: Terminal, session: DebugSession): Conversation {
  const conversation: Conversation = {
    session,
    level: 0,
    say: (text) => terminal.say(text),
    async move(move) {
      const pause = await session.move(move);
      Object.assign(conversation, { level: 0, nextListed: undefined });
      terminal.say(describePause(session, pause, ["stepi", "nexti", "goto"].includes(move.kind)));
    },
  };
  return conversation;
}

async function converse(terminal: Terminal, conversation: Conversation): Promise<void> {
  const { isInteractive } = terminal;
  if (isInteractive) terminal.say("Paused before the first step. `help` lists the commands.");
  terminal.say(describePause(conversation.session, ARRIVED));
  let again: string | undefined;
  while (!conversation.isOver) {
    const line = await terminal.readCommand(isInteractive ? "(orrery) " : "");
    if (line === undefined) return isInteractive ? terminal.say("quit") : undefined;
    try {
      again = await obey(conversation, (isInteractive && line.trim() === "" && again) || line);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      again = undefined;
      terminal.say(explainMistake(error), "stderr");
    }
  }
}
