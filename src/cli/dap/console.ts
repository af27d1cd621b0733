import { ContinuedEvent, InvalidatedEvent } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { object, optional, string } from "valibot";
import { UsageError } from "../../load/usage-error";
import { quote } from "../../source/characters";
import { commandStarting, obey } from "../debug/commands";
import type { DebugCommand } from "../debug/conversation";
import { STOPPING } from "../debug/stopping";
import { levelOf } from "./control";
import { type Debuggee, THREAD } from "./debuggee";
import { COUNT, type Handler, handler } from "./requests";
import { childFor, FORMAT, present, refuseWhileRunning } from "./variables";

type Evaluation = DebugProtocol.EvaluateResponse["body"];

const NOTHING: Evaluation = { result: "", variablesReference: 0 };

/** A variable or a label may be called `x` or `next`, so a line that can be read as an expression about it is one. */
function commandIn({ session }: Debuggee, level: number, line: string): DebugCommand | undefined {
  const command = commandStarting(line);
  const scope = session.scope(level);
  if (!command || !scope.allNames().includes(command.name)) return command;
  try {
    scope.parse(line);
    return undefined;
  } catch {
    return command;
  }
}

async function runCommand(debuggee: Debuggee, level: number, command: DebugCommand, line: string): Promise<Evaluation> {
  if (STOPPING.includes(command) || command.name === "quit") {
    throw new UsageError(`${quote(command.name)} is the editor's job here; use its own controls`);
  }
  if (!command.name.endsWith("input")) refuseWhileRunning(debuggee);
  const said: string[] = [];
  await obey(
    {
      session: debuggee.session,
      level,
      say: (text) => said.push(text),
      async move(move) {
        debuggee.send(new ContinuedEvent(THREAD, true));
        debuggee.move(move);
      },
    },
    line,
  );
  if (command.name === "set") debuggee.send(new InvalidatedEvent(["stacks", "variables"]));
  return { ...NOTHING, result: said.join("\n") };
}

/** In the debug console, a line is the program's input if it is waiting for some, and may be one of the terminal's commands. */
export const evaluate: Handler<Debuggee> = handler(
  object({ expression: string(), frameId: optional(COUNT), context: optional(string()), format: FORMAT }),
  (debuggee: Debuggee, { expression, frameId, context, format }): Evaluation | Promise<Evaluation> => {
    const { session } = debuggee;
    if (context === "repl" && debuggee.wantsInput) {
      debuggee.wantsInput = false;
      if (expression.trim() === "end-input") session.endInput();
      else session.provideInput(`${expression}\n`);
      return NOTHING;
    }
    const level = session.isBusy ? 0 : levelOf(frameId);
    const command = context === "repl" ? commandIn(debuggee, level, expression) : undefined;
    if (command) return runCommand(debuggee, level, command, expression);
    const child = childFor(debuggee, level, expression);
    const { value, type, variablesReference, indexedVariables, memoryReference } = present(
      debuggee,
      level,
      child,
      format?.hex,
    );
    return { result: value, type, variablesReference, indexedVariables, memoryReference };
  },
);
