import { PassThrough } from "node:stream";
import { DebugSession as Connection, InitializedEvent, OutputEvent, Response } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { boolean, object, optional, string } from "valibot";
import { UsageError } from "../../load/usage-error";
import { FileError } from "../../node/errors";
import { quote } from "../../source/characters";
import { Rejection } from "../../source/diagnostics";
import { MessageBodies } from "../message-bodies";
import { BREAKPOINTS, EXCEPTION_FILTERS } from "./breakpoints";
import { evaluate } from "./console";
import { CONTROL } from "./control";
import { Debuggee, LAUNCH_SETTINGS, THREAD } from "./debuggee";
import { MEMORY } from "./memory";
import { type Handler, handler } from "./requests";
import type { Conventions } from "./sources";
import { VARIABLES } from "./variables";

const CAPABILITIES: DebugProtocol.Capabilities = {
  exceptionBreakpointFilters: EXCEPTION_FILTERS,
  supportsConditionalBreakpoints: true,
  supportsConfigurationDoneRequest: true,
  supportsDataBreakpointBytes: true,
  supportsDataBreakpoints: true,
  supportsDisassembleRequest: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsFunctionBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsDelayedStackTraceLoading: true,
  supportsReadMemoryRequest: true,
  supportsSetExpression: true,
  supportsSetVariable: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsTerminateRequest: true,
  supportsValueFormattingOptions: true,
  supportsWriteMemoryRequest: true,
};

const CLIENT = object({
  linesStartAt1: optional(boolean(), true),
  columnsStartAt1: optional(boolean(), true),
  pathFormat: optional(string()),
});

const ABOUT_THE_PROGRAM = new Map(Object.entries({ ...CONTROL, ...BREAKPOINTS, ...VARIABLES, ...MEMORY, evaluate }));

/** The Debug Adapter Protocol on the standard streams, for one program. */
export class Adapter extends Connection {
  private conventions: Conventions = { firstLine: 1, firstColumn: 1, usesUris: false };
  private debuggee: Debuggee | undefined;
  private finish: () => void = () => {};

  private readonly aboutTheSession = new Map<string, Handler<undefined>>([
    [
      "initialize",
      handler(CLIENT, (_, { linesStartAt1, columnsStartAt1, pathFormat }) => {
        this.conventions = {
          firstLine: Number(linesStartAt1),
          firstColumn: Number(columnsStartAt1),
          usesUris: pathFormat === "uri",
        };
        return CAPABILITIES;
      }),
    ],
    ["launch", handler(LAUNCH_SETTINGS, (_, settings) => this.launch(settings))],
    ["threads", () => ({ threads: [{ id: THREAD, name: this.debuggee?.session.program.machine.title ?? "Orrery" }] })],
    ["disconnect", () => void setImmediate(() => this.shutdown())],
  ]);

  /** Until the editor disconnects or goes away. */
  serve(): Promise<number> {
    const bodies = new MessageBodies();
    // The library's own reader never recovers from a damaged header, so it is given nothing to read.
    this.start(new PassThrough(), process.stdout);
    process.stdin.on("data", (chunk: Buffer) => {
      for (const body of bodies.take(chunk)) this.receive(body);
    });
    for (const event of ["end", "error"]) process.stdin.on(event, () => setImmediate(() => this.shutdown()));
    return new Promise((resolve) => {
      this.finish = () => resolve(0);
    });
  }

  override shutdown(): void {
    this.debuggee?.session.interrupt();
    process.stdout.write("", this.finish);
  }

  private receive(body: string): void {
    let message: Partial<DebugProtocol.Request> | null = null;
    try {
      message = JSON.parse(body);
    } catch {
      // It is reported below.
    }
    if (message?.type === "request" && typeof message.seq === "number") this.answer(message as DebugProtocol.Request);
    else this.sendEvent(new OutputEvent("orrery: ignored a message that is no request\n", "console"));
  }

  /** What can be answered at once is, so that requests that arrive together are answered in order. */
  private answer(request: DebugProtocol.Request): void {
    const response: DebugProtocol.Response = new Response(request);
    const succeed = (body: unknown): void => this.sendResponse({ ...response, body });
    const fail = (error: unknown): void => {
      const message = messageOf(error);
      // The editor would take braces in the format itself for placeholders.
      const detail = {
        id: 1,
        format: "{_message}",
        variables: { _message: message },
        showUser: request.command === "launch",
      };
      this.sendResponse({ ...response, success: false, message, body: { error: detail } });
    };
    try {
      const body = this.handle(request);
      if (body instanceof Promise) body.then(succeed, fail);
      else succeed(body);
    } catch (error) {
      fail(error);
    }
  }

  private handle({ command, arguments: given }: DebugProtocol.Request): unknown {
    const own = this.aboutTheSession.get(command);
    if (own) return own(undefined, given);
    const other = ABOUT_THE_PROGRAM.get(command);
    if (!other) throw new UsageError(`the request ${quote(String(command))} is not supported`);
    if (!this.debuggee) throw new UsageError("no program has been launched");
    return other(this.debuggee, given);
  }

  /** Breakpoints can be placed only in a loaded program, so the editor is asked for them now and no sooner. */
  private launch(settings: Debuggee["settings"]): void {
    if (this.debuggee) throw new UsageError("a program has been launched already");
    try {
      this.debuggee = new Debuggee(settings, this.conventions, (event) => this.sendEvent(event));
    } catch (error) {
      if (error instanceof Rejection) this.sendEvent(new OutputEvent(`${error.message}\n`, "stderr"));
      throw error;
    }
    queueMicrotask(() => {
      this.sendEvent(new InitializedEvent());
      if (settings.noDebug) this.debuggee?.start();
    });
  }
}

function messageOf(error: unknown): string {
  if (error instanceof UsageError) return error.hint ? `${error.message}; ${error.hint}` : error.message;
  if (error instanceof Rejection)
    return error.message.split("\n").find((line) => line.includes("error: ")) ?? error.message;
  if (error instanceof FileError) return error.message;
  return `internal failure: ${error instanceof Error ? error.message : error}`;
}
