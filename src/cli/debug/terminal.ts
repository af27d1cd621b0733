import { createInterface, type Interface } from "node:readline";
import type { Stream } from "../../model/host";
import { writeStream } from "../../node/streams";
import { printable } from "../../source/characters";
import { concatenate } from "../../source/decode";
import type { DebugSession } from "../../tools/debug/session";
import { Status } from "../../tools/run/explain";

export interface TerminalEvents {
  /** Ctrl-C. False if there was nothing to interrupt. */
  interrupt(): boolean;
  /** The ways to finish the last word of a line, and that word. */
  complete?(line: string): [string[], string];
}

const NEWLINE = 10;
const LONGEST_PROMPT = 70;

/** The one keyboard and screen that the debugger and its program share. Either may be a pipe. */
export class Terminal {
  readonly isInteractive = process.stdin.isTTY === true;
  private readonly editsLines = this.isInteractive && process.stdout.isTTY === true && process.env.TERM !== "dumb";
  private readonly history: string[] = [];
  /** Lines that came before they were wanted. Undefined is the end of input. */
  private typedAhead: (string | undefined)[] = [];
  private taken = 0;
  private hasExplainedInput = false;
  private waiting: { readonly isCommand: boolean; deliver(line: string | undefined): void } | undefined;
  private reader: Interface | undefined;
  /** The start of what the program has written since its last line end. */
  private openLine: Uint8Array = new Uint8Array();

  constructor(private readonly events: TerminalEvents) {
    process.on("SIGINT", () => this.interrupt());
    this.listen();
  }

  programWrites(stream: Stream, bytes: Uint8Array): void {
    writeStream(stream, bytes);
    if (stream === "stderr" && !this.isInteractive) return;
    const start = bytes.lastIndexOf(NEWLINE) + 1;
    const more = bytes.slice(start, start + LONGEST_PROMPT + 1);
    this.openLine = start > 0 ? more : concatenate([this.openLine, more]).subarray(0, LONGEST_PROMPT + 1);
  }

  /** Writes whole lines. */
  say(text: string, stream: Stream = "stdout"): void {
    this.closeLine();
    writeStream(stream, `${printable(text)}\n`);
  }

  /** Undefined at the end of input. A read that is still waiting is forgotten. */
  readCommand(prompt: string): Promise<string | undefined> {
    if (this.isInteractive) this.closeLine();
    if (!this.editsLines) writeStream("stdout", prompt);
    return this.read(prompt, true);
  }

  /** The editor redraws the line that it is on, so the program's own question becomes its prompt. */
  readInput(): Promise<string | undefined> {
    const isSilent = this.isInteractive && this.openLine.length === 0 && this.taken === this.typedAhead.length;
    if (isSilent && !this.hasExplainedInput) this.say("(The program is waiting for input. Ctrl-D ends it.)");
    this.hasExplainedInput ||= isSilent;
    if (this.editsLines && this.openLine.length > LONGEST_PROMPT) this.closeLine();
    return this.read(new TextDecoder().decode(this.openLine), false);
  }

  close(): void {
    this.reader?.removeAllListeners("close").close();
  }

  private read(prompt: string, isCommand: boolean): Promise<string | undefined> {
    return new Promise((deliver) => {
      this.waiting = undefined;
      if (this.taken < this.typedAhead.length) return deliver(this.typedAhead[this.taken++]);
      if (!this.reader) return deliver(undefined);
      this.waiting = { isCommand, deliver };
      this.reader.setPrompt(prompt);
      if (this.editsLines) this.reader.prompt();
    });
  }

  private listen(): void {
    const { history } = this;
    this.reader = createInterface({
      input: process.stdin,
      ...(this.editsLines && { output: process.stdout }),
      terminal: this.editsLines,
      prompt: "",
      history,
      historySize: 1000,
      removeHistoryDuplicates: true,
      crlfDelay: Infinity,
      completer: (line: string) => (this.waiting?.isCommand ? this.events.complete?.(line) : undefined) ?? [[], line],
    });
    this.reader.on("history", () => this.waiting?.isCommand === false && history.shift());
    this.reader.on("line", (line) => this.receive(line));
    this.reader.on("SIGINT", () => this.interrupt());
    this.reader.on("close", () => {
      this.reader = undefined;
      // Ctrl-D may have been meant for the program, and then the keyboard is still there.
      if (this.editsLines && !process.stdin.readableEnded) this.listen();
      this.receive(undefined);
    });
  }

  private receive(line: string | undefined): void {
    const { waiting } = this;
    this.waiting = undefined;
    this.reader?.setPrompt("");
    if (this.isInteractive && line !== undefined) this.openLine = new Uint8Array();
    if (waiting) waiting.deliver(line);
    else this.typedAhead.push(line);
  }

  private interrupt(): void {
    if (this.isInteractive) [this.typedAhead, this.taken] = [[], 0];
    if (this.editsLines && this.reader?.line) {
      this.reader.write("", { ctrl: true, name: "e" });
      this.reader.write("", { ctrl: true, name: "u" });
    }
    if (!this.events.interrupt() && !this.isInteractive) process.exit(Status.Interrupted);
  }

  private closeLine(): void {
    if (this.openLine.length > 0) writeStream("stdout", "\n");
    this.openLine = new Uint8Array();
  }
}

/** Gives the program the next line, or the end of its input. */
export async function forwardInput(terminal: Terminal, session: DebugSession): Promise<void> {
  const line = await terminal.readInput();
  if (line === undefined) session.endInput();
  else session.provideInput(`${line}\n`);
}

/** False if the session was idle. */
export function interruptIfBusy(session: DebugSession): boolean {
  const { isBusy } = session;
  session.interrupt();
  return isBusy;
}
