import { isEnding } from "../../engine/stop";
import { startsLine } from "./lines";
import type { Lookout } from "./lookout";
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

export class Forwards implements Direction {
  readonly sign = 1;

  constructor(private readonly track: Track) {}

  travel(steps: number, goal?: Goal): Promise<Pause> {
    return this.run(this.track.lookout(goal?.addresses), steps, -1, goal);
  }

  leave(depth: number, goal?: Goal): Promise<Pause> {
    return this.run(this.track.lookout(goal?.addresses), Infinity, depth, goal);
  }

  /** Code with no source is passed over whole, unless the move starts in it: it may be what calls the program. */
  async line(overCalls: boolean): Promise<Pause> {
    const { track } = this;
    const lookout = track.lookout();
    for (let last = positionOf(track), here = last, count = 1; ; count++) {
      const { depth } = here;
      const isLong = count % LONG_LINE_STEPS === 0 && here.stretch;
      let pause = await (isLong ? this.leave(depth - 1, edgesOf(track, here, overCalls)) : this.run(lookout, 1, -1));
      here = positionOf(track);
      if (pause === ARRIVED && here.depth > depth && last.stretch && (overCalls || !here.stretch)) {
        pause = await this.run(lookout, Infinity, depth);
        here = positionOf(track);
      }
      if (pause !== ARRIVED || startsLine(last, here)) return pause;
      if (here.stretch) last = here;
    }
  }

  private async run(lookout: Lookout, steps: number, returnTo: number, goal?: Goal): Promise<Pause> {
    const { timeline } = this.track;
    const limit = timeline.step + steps;
    while (timeline.step < limit) {
      lookout.arm();
      const stop = await timeline.run(limit, returnTo);
      if (isEnding(stop)) return stop;
      const hit = lookout.watchHit(stop) ?? lookout.breakpointHit();
      if (hit) return hit;
      if (timeline.cpu.depth <= returnTo || isAtGoal(timeline.cpu, goal)) break;
    }
    return ARRIVED;
  }
}
