import { PAGE_BYTES, type Snapshot } from "../../engine/snapshot";
import { lastAtOrBefore } from "../../source/source-file";
import type { Cursor } from "./answers";

export interface Checkpoint {
  readonly snapshot: Snapshot;
  readonly cursor: Cursor;
  readonly restoreHost: () => void;
}

/** Machines keep some state that we cannot measure, so the number is bounded as well as the size. */
const MOST_CHECKPOINTS = 160;
/** What the JavaScript heap spends on an array, on an entry in a map, and on the rest of a checkpoint. */
const OVERHEAD = { page: 208, entry: 48, checkpoint: 1 << 16 } as const;

/** Checkpoints in order of step. They are thinned so that the gaps grow with the distance from the present. */
export class Checkpoints {
  private readonly all: Checkpoint[] = [];
  /** The bytes that each holds beyond those that it shares with the one before. */
  private readonly costs: number[] = [];

  constructor(private readonly mostBytes: number) {}

  get bytesHeld(): number {
    return this.costs.reduce((sum, cost) => sum + cost, 0);
  }

  get first(): Checkpoint {
    return this.all[0];
  }

  /** The latest at or before a step. */
  before(step: number): Checkpoint | undefined {
    return this.all[this.indexBefore(step)];
  }

  /** It takes the place of one at the same step. */
  add(checkpoint: Checkpoint): void {
    const { steps } = checkpoint.snapshot;
    const index = this.indexBefore(steps - 1) + 1;
    const replaced = this.all[index]?.snapshot.steps === steps ? 1 : 0;
    this.all.splice(index, replaced, checkpoint);
    this.costs.splice(index, replaced, 0);
    this.measure(index);
    this.measure(index + 1);
    while (this.all.length > 2 && (this.all.length > MOST_CHECKPOINTS || this.bytesHeld > this.mostBytes)) {
      this.remove(this.leastUseful(steps));
    }
  }

  forgetAfter(step: number): void {
    this.all.length = this.costs.length = this.indexBefore(step) + 1;
  }

  /** False if that would leave none at or before `present`. */
  forgetFirst(present: number): boolean {
    if (this.indexBefore(present) < 1) return false;
    this.remove(0);
    return true;
  }

  private indexBefore(step: number): number {
    return lastAtOrBefore(this.all.length, (at) => this.all[at].snapshot.steps, step);
  }

  /** The one that would leave the smallest gap for its distance. Never the first, nor the present one. */
  private leastUseful(present: number): number {
    const steps = this.all.map(({ snapshot }) => snapshot.steps);
    const losses = steps.map((step, at) =>
      at === 0 ? Infinity : ((steps[at + 1] ?? 2 * step) - steps[at - 1]) / Math.abs(step - present),
    );
    return losses.indexOf(Math.min(...losses));
  }

  private remove(index: number): void {
    this.all.splice(index, 1);
    this.costs.splice(index, 1);
    this.measure(index);
  }

  private measure(index: number): void {
    if (index >= this.all.length) return;
    const { image } = this.all[index].snapshot;
    const previous = this.all[index - 1]?.snapshot.image;
    let ownPages = 0;
    for (const [start, page] of image) if (previous?.get(start) !== page) ownPages++;
    this.costs[index] = ownPages * (PAGE_BYTES + OVERHEAD.page) + image.size * OVERHEAD.entry + OVERHEAD.checkpoint;
  }
}
