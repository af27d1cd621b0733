import { Execution, type ExecutionSettings } from "../../engine/execution";
import { type Ending, isEnding, type Stop, type Wait } from "../../engine/stop";
import type { Cpu } from "../../model/cpu";
import type { Program } from "../../model/program";
import { lastAtOrBefore } from "../../source/source-file";
import { Pace } from "../run/driver";
import { type Checkpoint, Checkpoints } from "./checkpoints";
import { NOTHING_WATCHED, type Place, type Watched, writePlace } from "./places";
import { RecordingHost, type Surroundings } from "./recording-host";
import { Turns } from "./turns";

export interface TimelineSettings extends Surroundings {
  readonly execution: ExecutionSettings;
  /** The program wants input that has not been given. The move goes on when it is. */
  readonly onInputWanted?: (() => void) | undefined;
  /** Three quarters are for checkpoints, and the rest for the log. */
  readonly historyBytes?: number | undefined;
  /** A fixed running time between two checkpoints. */
  readonly checkpointMilliseconds?: number | undefined;
}

/** A change that the user made, on arriving at a step. */
export interface Edit {
  readonly step: number;
  readonly place: Place;
  readonly bytes: Uint8Array;
}

export const NO_ADDRESSES: ReadonlySet<number> = new Set();

/** Half of what is promised, since checkpoints that have been dropped wait for the garbage collector. */
const HISTORY_BYTES = 128 * 2 ** 20;
/**
 * The running time between checkpoints, which is what a step back must replay. It is a multiple of what one costs:
 * the larger multiple while that keeps a step back quick, and never less than the smaller.
 */
const SPACING = { milliseconds: 25, quickMilliseconds: 48, timesCost: [4, 16], samples: 4 } as const;
/** Fast code can turn slow at any step, and even then a slice must end soon. */
const LONGEST_SLICE = 1 << 20;
/** A long seek leaves a checkpoint this far short of its target, since the next move is likely to be back again. */
const NEAR_STEPS = 1 << 15;
/** Taking traps away discards compiled code, so a seek puts up with this many of them. */
const TOLERATED_TRAPS = 64;

/** A run that can be brought to any of its steps, by checkpoints and replay. */
export class Timeline {
  readonly execution: Execution;
  readonly cpu: Cpu;
  readonly host: RecordingHost;
  readonly turns = new Turns();
  /** In order of step. */
  readonly edits: Edit[] = [];
  /** The furthest step that this future has reached. */
  latest = 0;
  /** Present if the run cannot go on from here. */
  ending: Ending | undefined;

  private readonly checkpoints: Checkpoints;
  private readonly budget: { readonly checkpoints: number; readonly log: number };
  private readonly pace = new Pace();
  private addresses = NO_ADDRESSES;
  private watched = NOTHING_WATCHED;
  /** The next instruction has been tried, and waited or faulted. A replay arrives without that, so do not save it. */
  private attempted = false;
  private unsavedMilliseconds = 0;
  private costs: number[] = [];
  private spacing: number;

  constructor(
    program: Program,
    private readonly settings: TimelineSettings,
  ) {
    const { historyBytes = HISTORY_BYTES, checkpointMilliseconds = SPACING.milliseconds } = settings;
    this.spacing = checkpointMilliseconds;
    this.budget = { checkpoints: historyBytes * 0.75, log: historyBytes * 0.25 };
    this.checkpoints = new Checkpoints(this.budget.checkpoints);
    this.host = new RecordingHost(settings);
    this.execution = new Execution(program, this.host, settings.execution);
    this.cpu = this.execution.cpu;
    this.checkpoints.add(this.capture());
  }

  get step(): number {
    return this.cpu.steps;
  }

  /** It is 0 unless the log has outgrown its room. */
  get earliest(): number {
    return this.checkpoints.first.snapshot.steps;
  }

  get historyBytes(): number {
    return this.checkpoints.bytesHeld + this.host.answers.bytesHeld;
  }

  get isAtEdit(): boolean {
    return this.edits[this.editBefore(this.step)]?.step === this.step;
  }

  /** Says where `run` stops early. Passing the same objects again costs nothing. */
  arm(addresses: ReadonlySet<number>, watched: Watched): void {
    if (addresses !== this.addresses) this.execution.setBreakpoints(addresses);
    if (watched !== this.watched) this.execution.setWatches(watched.ranges, watched.registers);
    this.addresses = addresses;
    this.watched = watched;
  }

  /**
   * Runs at least one step unless the run ends, and not past the step `limit`. It may stop anywhere on the way.
   * @param returnTo As for `Execution.run`.
   */
  async run(limit: number, returnTo = -1): Promise<Stop> {
    const start = this.step;
    for (;;) {
      if (this.turns.isOver) await this.turns.pass();
      const stop = this.runSlice(limit, returnTo);
      if (stop.kind !== "waiting" || this.step > start) return stop;
      if (!this.host.answers.wasReplayed) await this.wait(stop);
    }
  }

  /** Goes to a step, or as near as the start of history and the end of the run allow. */
  async seek(wanted: number): Promise<void> {
    const target = Math.max(wanted, this.earliest);
    const nearest = this.checkpoints.before(target) ?? this.checkpoints.first;
    if (target < this.step || nearest.snapshot.steps > this.step + NEAR_STEPS) this.restore(nearest);
    if (target - this.step > 4 * NEAR_STEPS) {
      await this.runTo(target - NEAR_STEPS);
      this.save();
    }
    await this.runTo(target);
  }

  /** The result comes back to the present at once. It is good until the next edit. */
  bookmark(): () => void {
    const checkpoint = this.capture();
    const { ending, attempted } = this;
    return () => {
      this.restore(checkpoint);
      Object.assign(this, { ending, attempted });
    };
  }

  /** Changes a place, and forgets what used to follow. False if the place cannot hold the bytes. */
  async edit(place: Place, bytes: Uint8Array): Promise<boolean> {
    const { step } = this;
    if (this.attempted) {
      this.restore(this.checkpoints.before(step) ?? this.checkpoints.first);
      await this.runTo(step);
    }
    const edit = { step, place, bytes };
    if (!this.apply(edit)) return false;
    this.forgetFuture();
    this.edits.push(edit);
    if (this.checkpoints.before(step)?.snapshot.steps === step) this.checkpoints.add(this.capture());
    return true;
  }

  /** From here on, steps happen for the first time. */
  forgetFuture(): void {
    const { step } = this;
    this.edits.length = this.editBefore(step) + 1;
    this.latest = step;
    this.host.forgetFuture();
    this.checkpoints.forgetAfter(step);
  }

  dispose(): void {
    this.host.files.release();
    this.execution.dispose();
  }

  private async runTo(target: number): Promise<void> {
    for (let traps = 0; this.step < target && !this.ending; ) {
      const { kind } = await this.run(target);
      const isTrap = kind === "breakpoint" || kind === "watch" || this.watched.everyStep;
      if (isTrap && ++traps > TOLERATED_TRAPS) this.arm(NO_ADDRESSES, NOTHING_WATCHED);
    }
  }

  private runSlice(limit: number, returnTo: number): Stop {
    const start = { step: this.step, time: Date.now() };
    const nextEdit = this.editBefore(start.step) + 1;
    const room = Math.min(limit, this.edits[nextEdit]?.step ?? Infinity) - start.step;
    let stop = this.runPaced(this.watched.everyStep ? Math.min(room, 1) : room, returnTo);
    // These two hide an arrival at the program's end, which a replay would not.
    if (stop.kind === "watch" || stop.kind === "returned") stop = endingOr(this.execution.run(0), stop);
    this.ending = isEnding(stop) ? stop : undefined;
    this.attempted = stop.kind === "waiting" || stop.kind === "fault";
    for (let at = nextEdit; this.edits[at]?.step === this.step; at++) this.apply(this.edits[at]);
    this.latest = Math.max(this.latest, this.step);
    this.unsavedMilliseconds += Date.now() - start.time;
    if (this.unsavedMilliseconds >= this.spacing) this.saveUnlessPassed(start.step);
    return isEnding(stop) && !this.ending ? { kind: "paused" } : stop;
  }

  /** Only a slice that runs to its end says that longer ones are safe. */
  private runPaced(room: number, returnTo: number): Stop {
    const { pace, execution } = this;
    if (room < pace.steps) return execution.run(room, returnTo);
    const before = pace.steps;
    const stop = pace.turn((steps) => execution.run(steps, returnTo));
    pace.steps = Math.min(pace.steps, stop.kind === "paused" ? LONGEST_SLICE : before);
    return stop;
  }

  private wait(stop: Wait): Promise<void> {
    if (stop.for === "time") return this.turns.wait(stop.milliseconds, () => {});
    return this.turns.wait(Infinity, () => this.settings.onInputWanted?.());
  }

  private apply({ place, bytes }: Edit): boolean {
    if (!writePlace(this.cpu, place, bytes)) return false;
    this.execution.clearFault();
    if (this.ending?.kind === "fault") this.ending = undefined;
    this.attempted = false;
    return true;
  }

  private editBefore(step: number): number {
    return lastAtOrBefore(this.edits.length, (at) => this.edits[at].step, step);
  }

  /** A replay need not save what is saved already. */
  private saveUnlessPassed(sliceStart: number): void {
    const saved = this.checkpoints.before(this.step)?.snapshot.steps ?? 0;
    if (saved > sliceStart) this.unsavedMilliseconds = 0;
    else this.save();
  }

  private save(): void {
    const heapBytes = this.cpu.memory.grownSize * this.execution.layout.unit;
    if (this.attempted || this.ending || heapBytes > Math.max(this.budget.checkpoints, 2 ** 24)) return;
    const start = Date.now();
    this.checkpoints.add(this.capture());
    if (this.step === this.latest) this.trimLog();
    // A slow save may be the garbage collector's doing, so the cheapest of the last few counts.
    this.costs = [...this.costs, Date.now() - start].slice(-SPACING.samples);
    const [least, wanted] = SPACING.timesCost.map((times) => times * Math.min(...this.costs));
    const affordable = Math.max(least, Math.min(wanted, SPACING.quickMilliseconds));
    this.spacing = this.settings.checkpointMilliseconds ?? Math.max(SPACING.milliseconds, affordable);
    this.unsavedMilliseconds = 0;
  }

  private trimLog(): void {
    const { answers } = this.host;
    while (answers.bytesHeld > this.budget.log && this.checkpoints.forgetFirst(this.step)) {
      answers.forgetBefore(this.checkpoints.first.cursor);
    }
  }

  private capture(): Checkpoint {
    const snapshot = this.execution.save(this.checkpoints.before(this.step)?.snapshot);
    return { snapshot, cursor: this.host.answers.cursor, restoreHost: this.host.save() };
  }

  private restore({ snapshot, restoreHost }: Checkpoint): void {
    this.execution.restore(snapshot);
    restoreHost();
    this.ending = undefined;
    this.attempted = false;
    this.unsavedMilliseconds = 0;
  }
}

function endingOr(first: Stop, second: Stop): Stop {
  return isEnding(first) ? first : second;
}
