import type { Execution } from "../../engine/execution";
import type { Ending } from "../../engine/stop";
import { UsageError } from "../../load/usage-error";
import type { Program } from "../../model/program";
import { quote } from "../../source/characters";
import { encodeText } from "../../source/decode";
import type { SourceFile } from "../../source/source-file";
import { frameAddress } from "../run/call-stack";
import { Backwards } from "./backwards";
import { Breakpoints, subjectOf } from "./breakpoints";
import { Forwards } from "./forwards";
import { LineTable } from "./lines";
import { resolveLocation } from "./locations";
import { Lookout } from "./lookout";
import { ARRIVED, type Move, makeMove, type Pause, type Track } from "./moves";
import { Names } from "./names";
import { type Place, readPlace } from "./places";
import { Scope } from "./scope";
import { NO_ADDRESSES, Timeline, type TimelineSettings } from "./timeline";
import { Interruption } from "./turns";
import { bytesToStore, type Datum, noMemoryAt, placeOf } from "./values";
import { lastWrite, type Write } from "./who-wrote";

export interface SessionSettings extends TimelineSettings {
  /** The whole of standard input. Without it, input comes through `provideInput`. */
  readonly input?: string | Uint8Array | undefined;
}

const INTERRUPTED = { kind: "interrupted" } as const;

/**
 * One program under the debugger. It starts paused at step 0.
 *
 * Whatever is async takes its turn: it waits for what was asked before it, and shares time with events. The rest can
 * be used at any moment, but what it sees during a move is whichever step is being replayed.
 */
export class DebugSession {
  readonly breakpoints = new Breakpoints(() => this.scope());
  readonly lines: LineTable;
  private readonly names: Names;
  private timeline: Timeline;
  private queue: Promise<unknown> = Promise.resolve();
  private queued = 0;
  private interruptions = 0;

  constructor(
    readonly program: Program,
    private readonly settings: SessionSettings,
  ) {
    this.timeline = this.boot();
    this.names = new Names(program);
    this.lines = new LineTable(program, this.execution.layout);
  }

  /** For looking only. A restart replaces it. */
  get execution(): Execution {
    return this.timeline.execution;
  }

  /** The instructions that have been completed. */
  get step(): number {
    return this.timeline.step;
  }

  /** The steps that can be gone back to, and that going forwards will only replay. */
  get history(): { readonly earliest: number; readonly latest: number; readonly bytes: number } {
    const { earliest, latest, historyBytes: bytes } = this.timeline;
    return { earliest, latest, bytes };
  }

  /** Present if the program has exited or faulted at this step. */
  get ending(): Ending | undefined {
    return this.timeline.ending;
  }

  /** Whether `provideInput` can add anything. */
  get takesInput(): boolean {
    return !this.timeline.host.inputEnded;
  }

  get isBusy(): boolean {
    return this.queued > 0;
  }

  /** @param level 0 is the innermost frame, and `cpu.depth` the outermost. */
  scope(level = 0): Scope {
    const { depth } = this.timeline.cpu;
    if (!(Number.isInteger(level) && level >= 0 && level <= depth)) {
      throw new UsageError(`there is no frame ${level}`, `the outermost is ${depth}`);
    }
    return new Scope(this.execution, this.names, level);
  }

  /** The file that a bare line number is in: that of a frame, or else the program's own. */
  fileOf(level = 0): SourceFile | undefined {
    const { lines, program, timeline } = this;
    const own = lines.files.get(program.name) ?? lines.stretches[0]?.file;
    return lines.at(frameAddress(timeline.cpu, level))?.file ?? own;
  }

  /** The addresses of `LINE`, `FILE:LINE`, `LABEL`, `0xADDRESS` or `*EXPRESSION`. */
  locate(text: string, level = 0): number[] {
    return resolveLocation(text.trim(), this.scope(level), this.lines, this.fileOf(level));
  }

  /** An interrupted move forwards stays where it has got to. One backwards is undone. */
  move(move: Move): Promise<Pause> {
    return this.inTurn(async () => {
      const pause = await this.perform(move);
      if (pause.kind === "breakpoint" && pause.breakpoint.isTemporary) this.breakpoints.remove(pause.breakpoint.id);
      return pause;
    });
  }

  /** Ends what is being done, and all that waits for its turn. */
  interrupt(): void {
    this.interruptions++;
    this.timeline.turns.interrupt();
  }

  /** The latest write to a value's place, or to the cell whose address it is. The session stays where it is. */
  whoWrote(value: Datum): Promise<Write | typeof INTERRUPTED | undefined> {
    return this.inTurn(async () => {
      const subject = subjectOf(this.scope(), value);
      const comeBack = this.timeline.bookmark();
      return lastWrite(this.timeline, subject).finally(comeBack);
    });
  }

  /** Sets a register, a variable or a cell to the value of an expression, and so starts a new future. */
  async assign(target: Datum, expression: string, level = 0): Promise<void> {
    const place = placeOf(target);
    if (!place) {
      const hint =
        target.source.kind === "number" ? "to change the memory at an address, put `*` before it" : undefined;
      throw new UsageError("only a register, a variable or memory can be set", hint);
    }
    const scope = this.scope(level);
    await this.edit(place, bytesToStore(scope.cpu, target, scope.evaluate(expression)), quote(expression.trim()));
  }

  /** Starts a new future, in which the place has these bytes from this step on. */
  async edit(place: Place, bytes: Uint8Array, shown = "that value"): Promise<void> {
    const result = await this.inTurn(async () => {
      const { timeline } = this;
      if (timeline.ending && timeline.ending.kind !== "fault") {
        throw new UsageError("the program has ended, so nothing can be changed", "go back first");
      }
      if (place.kind === "memory" && !readPlace(timeline.cpu, place)) throw noMemoryAt(place.address);
      return timeline.edit(place, bytes);
    });
    if (result === true) return;
    if (result) throw new UsageError("interrupted before anything was changed");
    throw new UsageError(`${place.kind === "register" ? place.view.name : "memory"} cannot hold ${shown}`);
  }

  /** Adds to standard input, at any time. Neither going back nor an edit loses any of it. */
  provideInput(input: string | Uint8Array): void {
    this.timeline.host.addInput(typeof input === "string" ? encodeText(input) : input);
    this.timeline.turns.wake();
  }

  endInput(): void {
    this.timeline.host.inputEnded = true;
    this.timeline.turns.wake();
  }

  /** Goes back to a fresh start, with no history and no edits. Input that was provided and read is wanted anew. */
  async restart(): Promise<void> {
    await this.inTurn(async () => this.reboot());
  }

  /** Closes the program's files and frees its memory. The session must not be used afterwards. */
  async dispose(): Promise<void> {
    this.interrupt();
    await this.queue;
    this.timeline.dispose();
  }

  private boot(): Timeline {
    this.timeline = new Timeline(this.program, this.settings);
    if (this.settings.input !== undefined) {
      this.provideInput(this.settings.input);
      this.endInput();
    }
    return this.timeline;
  }

  private reboot(): void {
    const unread = this.timeline.host.unreadInput();
    this.timeline.dispose();
    this.boot().turns.begin();
    this.provideInput(unread);
  }

  private async perform(move: Move): Promise<Pause> {
    if (move.kind === "run") return this.run();
    const { timeline, track } = this;
    if (move.kind === "goto") {
      await timeline.seek(move.step);
      return timeline.ending ?? (timeline.step > move.step ? { kind: "start" } : ARRIVED);
    }
    if (move.kind === "finish" && timeline.cpu.depth <= (move.level ?? 0)) {
      throw new UsageError("this is the outermost frame: no call led here");
    }
    if (!move.reverse) return makeMove(track, new Forwards(track), move);
    const comeBack = timeline.bookmark();
    return makeMove(track, new Backwards(track), move).catch((error: unknown) => {
      comeBack();
      throw error;
    });
  }

  /** What was set before the first step is kept. */
  private async run(): Promise<Pause> {
    if (this.step > 0 || this.ending) this.reboot();
    else this.timeline.forgetFuture();
    return this.track.lookout().breakpointHit() ?? this.perform({ kind: "continue" });
  }

  private get track(): Track {
    const { timeline, program, lines, breakpoints } = this;
    const lookout = (targets = NO_ADDRESSES): Lookout =>
      new Lookout(timeline, breakpoints, (level) => this.scope(level), targets);
    return { timeline, program, lines, lookout };
  }

  private inTurn<Result>(task: () => Promise<Result>): Promise<Result | typeof INTERRUPTED> {
    const { interruptions } = this;
    const attempt = async (): Promise<Result | typeof INTERRUPTED> => {
      this.timeline.turns.begin();
      this.timeline.host.startClock();
      try {
        return interruptions === this.interruptions ? await task() : INTERRUPTED;
      } catch (error) {
        if (error instanceof Interruption) return INTERRUPTED;
        throw error;
      } finally {
        this.timeline.host.stopClock();
        this.queued--;
      }
    };
    this.queued++;
    const result = this.queue.then(attempt);
    this.queue = result.catch(() => {});
    return result;
  }
}
