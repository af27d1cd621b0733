import { Event, ExitedEvent, Handles, OutputEvent, TerminatedEvent } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { array, boolean, type InferOutput, object, optional, string, union } from "valibot";
import { UsageError } from "../../load/usage-error";
import type { Fault } from "../../model/fault";
import { FileError, reasonOf } from "../../node/errors";
import { renderDiagnostics } from "../../source/render";
import { describeCause } from "../../tools/debug/describe";
import type { Move, Pause } from "../../tools/debug/moves";
import type { DebugSession } from "../../tools/debug/session";
import type { Datum } from "../../tools/debug/values";
import { explainOutcome, Status } from "../../tools/run/explain";
import { openSession } from "../debug/open";
import { Workspace } from "../workspace";
import { type Conventions, pathFrom, Sources } from "./sources";
import type { Container } from "./variables";

export const THREAD = 1;

export const LAUNCH_SETTINGS = object({
  program: union([string(), array(string())]),
  args: optional(array(string()), []),
  stdin: optional(string()),
  input: optional(string()),
  stopOnEntry: optional(boolean(), false),
  machine: optional(string()),
  quirks: optional(boolean(), false),
  cwd: optional(string()),
  dir: optional(string()),
  noDebug: optional(boolean(), false),
});

/** The breakpoints that one kind of request set, by which the next such request replaces them. */
export type BreakpointGroup = "function breakpoint" | "instruction breakpoint" | "data breakpoint" | `file ${string}`;

/** The launched program, and what the editor has been told about it. */
export class Debuggee {
  readonly session: DebugSession;
  readonly sources: Sources;
  /** Good until the next move. */
  readonly containers = new Handles<Container>();
  readonly groups = new Map<BreakpointGroup, number[]>();
  /** What each `dataId` stands for. */
  readonly watchable: { readonly text: string; readonly datum: Datum }[] = [];
  stopsAtExit = false;
  wantsInput = false;
  private hasStarted = false;
  private hasEnded = false;
  /** The step of the ending that the editor is showing. Going on from there ends the session. */
  private shownEnding: number | undefined;

  constructor(
    readonly settings: InferOutput<typeof LAUNCH_SETTINGS>,
    conventions: Conventions,
    readonly send: (event: DebugProtocol.Event) => void,
  ) {
    const { args, stdin, input, machine, quirks, cwd, dir } = settings;
    if (stdin !== undefined && input !== undefined) throw new UsageError("give `stdin` or `input`, not both");
    if (cwd !== undefined) enter(pathFrom(cwd));
    const files = [settings.program].flat().map(pathFrom);
    if (files.length === 0) throw new UsageError("`program` names no file");
    const print = (text: string): void => this.print(text, "console");
    const { program, warnings } = new Workspace().load(files, { machine: machine || undefined, quirks, print });
    if (warnings.length > 0) print(`${renderDiagnostics(warnings)}\n`);
    const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
    this.session = openSession(program, {
      options: { quirks, dir },
      args,
      stdin: stdin && pathFrom(stdin),
      input,
      write: (stream, bytes) => this.print(decoders[stream].decode(bytes, { stream: true }), stream),
      onInputWanted: () => this.askForInput(),
    });
    this.sources = new Sources(this.session.lines, conventions);
  }

  start(): void {
    if (this.hasStarted) return;
    this.hasStarted = true;
    const { stopOnEntry, noDebug } = this.settings;
    const { lines, execution } = this.session;
    if (!stopOnEntry || noDebug) this.move({ kind: "run" });
    // A program may open with start-up code that has no source to show.
    else if (lines.stretches.length > 0 && !lines.at(execution.cpu.pc)) this.move({ kind: "step" }, "entry");
    else this.move({ kind: "goto", step: 0 }, "entry");
  }

  /** Returns at once. An event tells how the move ended. */
  move(move: Move, reason = "step"): void {
    this.containers.reset();
    const report = (pause: Pause): void => {
      this.wantsInput = false;
      if (!this.hasEnded) this.report(pause, reason, move.kind !== "goto");
    };
    const fail = (error: unknown): void => {
      this.print(`${error instanceof Error ? error.message : error}\n`, "console");
      report({ kind: "arrived" });
    };
    // The response to the request must go out first.
    this.session.move(move).then(
      (pause) => setImmediate(report, pause),
      (error) => setImmediate(fail, error),
    );
  }

  print(text: string, category: "stdout" | "stderr" | "console"): void {
    if (text !== "") this.send(new OutputEvent(text, category));
  }

  /** @param status Absent if the program did not end by itself. */
  end(status?: number): void {
    this.session.interrupt();
    if (this.hasEnded) return;
    this.hasEnded = true;
    if (status !== undefined) this.send(new ExitedEvent(status));
    this.send(new TerminatedEvent());
  }

  private askForInput(): void {
    if (this.wantsInput) return;
    this.wantsInput = true;
    this.print("The program is waiting for input. Type a line in the debug console, or `end-input`.\n", "console");
  }

  private report(pause: Pause, reason: string, mayEnd: boolean): void {
    const { session } = this;
    const isRepeated = this.shownEnding === session.step;
    const hasEnding = pause.kind === "exit" || pause.kind === "fault";
    this.shownEnding = hasEnding ? session.step : undefined;
    if (hasEnding && !isRepeated) this.print(explainOutcome(session.execution, pause), "stderr");
    const isLast = hasEnding && (this.settings.noDebug || isRepeated || !(failureOf(pause) || this.stopsAtExit));
    if (isLast && mayEnd) this.end(pause.kind === "exit" ? pause.status : Status.Fault);
    else this.send(new Event("stopped", { threadId: THREAD, allThreadsStopped: true, ...this.cause(pause, reason) }));
  }

  private cause(pause: Pause, reason: string): DebugProtocol.StoppedEvent["body"] {
    const description = describeCause(this.session, pause);
    const failure = failureOf(pause);
    if (failure) return { reason: "exception", description: "Paused on a fault", text: failure.message };
    switch (pause.kind) {
      case "breakpoint":
      case "watch": {
        const { id } = pause.kind === "watch" ? pause.watchpoint : pause.breakpoint;
        const [group = ""] = [...this.groups].find(([, ids]) => ids.includes(id)) ?? [];
        if (pause.problem || pause.kind === "watch") this.print(`${description}\n`, "console");
        return { reason: group.startsWith("file") ? "breakpoint" : group, hitBreakpointIds: [id] };
      }
      default:
        return {
          reason: pause.kind === "interrupted" ? "pause" : pause.kind === "start" ? "entry" : reason,
          description,
        };
    }
  }
}

/** A machine with its own fault handlers ends a faulty program by an exit, with a note that says why. */
export function failureOf(pause: Pause | undefined): Pick<Fault, "code" | "message" | "hint"> | undefined {
  if (pause?.kind === "fault") return pause.fault;
  if (pause?.kind !== "exit" || pause.status === 0 || pause.note === undefined) return undefined;
  return { code: `status ${pause.status}`, message: pause.note };
}

function enter(folder: string): void {
  try {
    process.chdir(folder);
  } catch (error) {
    throw new FileError("read", folder, reasonOf(error));
  }
}
