import { type Position, startsLine } from "./lines";
import {
  ARRIVED,
  type Direction,
  edgesOf,
  type Goal,
  isAtGoal,
  LONG_LINE_STEPS,
  type Pause,
  positionOf,
  type Track,
} from "./moves";
import { NOTHING_WATCHED } from "./places";
import { findLast, lastAtDepth } from "./search";

const START: Pause = { kind: "start" };
const TRAIL = { first: 128, growth: 4, longest: 1 << 16 } as const;

/** Each move finds its step by running earlier parts of the run again, and then goes there. */
export class Backwards implements Direction {
  readonly sign = -1;
  /** The positions at some neighbouring steps. */
  private trail: Position[] = [];

  constructor(private readonly track: Track) {}

  travel(steps: number, goal?: Goal): Promise<Pause> {
    const { step } = this.track.timeline;
    return this.goBack(step, step - steps, goal);
  }

  async leave(depth: number, goal?: Goal): Promise<Pause> {
    const { timeline } = this.track;
    const { step } = timeline;
    return this.goBack(step, depth < 0 ? undefined : await lastAtDepth(timeline, depth, step), goal);
  }

  /** Goes to the latest step at which a move forwards by lines would have stopped. */
  async line(overCalls: boolean): Promise<Pause> {
    const origin = positionOf(this.track);
    let here = await this.previous(origin, overCalls);
    for (let count = 1; here; count++) {
      if (count % LONG_LINE_STEPS === 0) here = await this.entryToStretch(here, overCalls);
      const before = await this.previous(here, overCalls);
      if (!before || startsLine(before, here)) break;
      here = before;
    }
    return this.goBack(origin.step, here?.step);
  }

  /** Where control last came into the stretch that it is in. */
  private async entryToStretch(inside: Position, overCalls: boolean): Promise<Position> {
    const { timeline } = this.track;
    const edges = edgesOf(this.track, inside, overCalls);
    const edge = await findLast(timeline, timeline.earliest, inside.step + 1, async function* (end) {
      while (timeline.step < end) {
        if (isAtGoal(timeline.cpu, edges)) yield { step: timeline.step };
        timeline.arm(edges.addresses, NOTHING_WATCHED);
        await timeline.run(end);
      }
    });
    await timeline.seek(edge?.step ?? 0);
    for (let here = positionOf(this.track); ; here = positionOf(this.track)) {
      if (here.stretch === inside.stretch && here.depth === inside.depth) return here;
      await (here.depth > inside.depth ? timeline.run(inside.step, inside.depth) : timeline.run(here.step + 1));
    }
  }

  /** The latest earlier position that has source, and is not in a call that is being passed over. */
  private async previous(from: Position, overCalls: boolean): Promise<Position | undefined> {
    for (let after = from; ; ) {
      let found = await this.positionAt(after.step - 1);
      if (found && found.depth > after.depth && from.stretch && (overCalls || !found.stretch)) {
        found = await this.positionAt(await this.callBefore(found.step, after.depth));
      }
      if (!found || found.stretch) return found;
      after = found;
    }
  }

  private async callBefore(step: number, depth: number): Promise<number> {
    const near = this.trail.findLast((position) => position.step < step && position.depth <= depth);
    return near?.step ?? (await lastAtDepth(this.track.timeline, depth, step)) ?? -1;
  }

  private async positionAt(step: number): Promise<Position | undefined> {
    const { timeline } = this.track;
    if (step < timeline.earliest) return undefined;
    const known = this.trail[step - this.trail[0]?.step];
    if (known) return known;
    const goesOn = step + 1 === this.trail[0]?.step;
    await timeline.seek(step - (goesOn ? Math.min(this.trail.length * TRAIL.growth, TRAIL.longest) : TRAIL.first));
    this.trail = [positionOf(this.track)];
    while (timeline.step < step) {
      await timeline.run(timeline.step + 1);
      this.trail.push(positionOf(this.track));
    }
    return this.trail.at(-1);
  }

  /**
   * Goes from `origin` to `target`, or to the first thing on the way that stops it. A watchpoint stops it before the
   * instruction that wrote.
   * @param target Undefined is before the start.
   */
  private async goBack(origin: number, target = -1, goal?: Goal): Promise<Pause> {
    const { timeline } = this.track;
    const floor = Math.max(target, timeline.earliest);
    const mayStop = !this.track.lookout(goal?.addresses).isIdle;
    const found = mayStop ? await findLast(timeline, floor, origin, (end) => this.stops(end, goal)) : undefined;
    await timeline.seek(found?.step ?? floor);
    return found?.pause ?? (target < floor ? START : ARRIVED);
  }

  private async *stops(end: number, goal: Goal | undefined): AsyncGenerator<{ step: number; pause: Pause }> {
    const { timeline } = this.track;
    const lookout = this.track.lookout(goal?.addresses);
    while (timeline.step < end) {
      const pause = lookout.breakpointHit() ?? (isAtGoal(timeline.cpu, goal) ? ARRIVED : undefined);
      if (pause) yield { step: timeline.step, pause };
      lookout.arm();
      const hit = lookout.watchHit(await timeline.run(end));
      if (hit) yield { step: timeline.step - 1, pause: hit };
    }
  }
}
