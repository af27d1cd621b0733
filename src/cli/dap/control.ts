import { object, optional, string } from "valibot";
import { UsageError } from "../../load/usage-error";
import { hex } from "../../source/characters";
import type { Move } from "../../tools/debug/moves";
import { frameAddress, functionAt } from "../../tools/run/call-stack";
import { explainOutcome } from "../../tools/run/explain";
import { type Debuggee, failureOf } from "./debuggee";
import { COUNT, type Handler, handler } from "./requests";

/** A recursion that never ends has millions of frames. */
const MOST_FRAMES = 1000;

export const SOURCE = object({ path: optional(string()), sourceReference: optional(COUNT) });

function moving(choose: (byInstruction: boolean, debuggee: Debuggee) => Move): Handler<Debuggee> {
  return handler(object({ granularity: optional(string()) }), (debuggee: Debuggee, { granularity }) => {
    debuggee.move(choose(granularity === "instruction", debuggee));
    return { allThreadsContinued: true };
  });
}

/** The protocol numbers frames from 1. */
export function levelOf(frameId: number | undefined): number {
  return Math.max(0, (frameId ?? 1) - 1);
}

export const CONTROL: Record<string, Handler<Debuggee>> = {
  configurationDone: (debuggee) => debuggee.start(),
  terminate: (debuggee) => void setImmediate(() => debuggee.end()),
  pause: ({ session }) => session.interrupt(),
  continue: moving(() => ({ kind: "continue" })),
  reverseContinue: moving(() => ({ kind: "continue", reverse: true })),
  next: moving((byInstruction) => ({ kind: byInstruction ? "nexti" : "next" })),
  stepIn: moving((byInstruction) => ({ kind: byInstruction ? "stepi" : "step" })),
  stepBack: moving((byInstruction) => ({ kind: byInstruction ? "stepi" : "next", reverse: true })),
  stepOut: moving((_, { session }) => ({ kind: session.execution.cpu.depth > 0 ? "finish" : "continue" })),

  stackTrace: handler(
    object({ startFrame: optional(COUNT, 0), levels: optional(COUNT, 0) }),
    ({ session, sources }: Debuggee, { startFrame, levels }) => {
      const { cpu, program } = session.execution;
      const totalFrames = cpu.depth + 1;
      const length = Math.min(totalFrames - startFrame, levels || MOST_FRAMES, MOST_FRAMES);
      const stackFrames = Array.from({ length }, (_, at) => {
        const address = frameAddress(cpu, startFrame + at);
        const line = session.lines.at(address);
        return {
          id: startFrame + at + 1,
          name: functionAt(program, address)?.name ?? hex(address),
          instructionPointerReference: hex(address),
          ...(line ? sources.place(line) : { line: 0, column: 0, presentationHint: "subtle" }),
        };
      });
      return { stackFrames, totalFrames };
    },
  ),

  source: handler(
    object({ source: optional(SOURCE), sourceReference: optional(COUNT) }),
    ({ sources }: Debuggee, given) => {
      const file = sources.find({
        ...given.source,
        sourceReference: given.source?.sourceReference ?? given.sourceReference,
      });
      if (!file) throw new UsageError("the program has no such source");
      return { content: file.text };
    },
  ),

  exceptionInfo({ session: { ending, execution } }) {
    const failure = failureOf(ending);
    if (!failure || !ending || ending.kind === "output-limit") throw new UsageError("the program has not faulted");
    const { code, message, hint } = failure;
    return {
      exceptionId: code,
      description: hint ? `${message}\nhint: ${hint}` : message,
      breakMode: "always",
      details: { message, stackTrace: explainOutcome(execution, ending) },
    };
  },
};
