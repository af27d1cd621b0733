import type { Stop } from "../../engine/stop";
import { UsageError } from "../../load/usage-error";
import type { Breakpoint, Breakpoints, Watchpoint } from "./breakpoints";
import { areSameBytes, contentOf } from "./places";
import type { Scope } from "./scope";
import type { Timeline } from "./timeline";
import { copyDatum, type Datum } from "./values";

/** `problem` says why a condition could not be tested, which stops the run too. */
export type Hit =
  | { readonly kind: "breakpoint"; readonly breakpoint: Breakpoint; readonly problem?: UsageError | undefined }
  | {
      readonly kind: "watch";
      readonly watchpoint: Watchpoint;
      /** In the program's order, whichever way the move went. */
      readonly before: Datum;
      readonly after: Datum;
      readonly problem?: UsageError | undefined;
    };

/** Tells the engine's stops that count from those that do not, during one run forwards. */
export class Lookout {
  private readonly values = new Map<Watchpoint, Uint8Array>();
  private armed: { readonly own: ReadonlySet<number>; readonly all: ReadonlySet<number> } | undefined;

  /**
   * @param scopeAt Gives a frame by its level.
   * @param targets More addresses to stop at.
   */
  constructor(
    private readonly timeline: Timeline,
    private readonly breakpoints: Breakpoints,
    private readonly scopeAt: (level: number) => Scope,
    private readonly targets: ReadonlySet<number>,
  ) {}

  /** Whether there is nothing to look out for. */
  get isIdle(): boolean {
    return this.targets.size + this.breakpoints.addresses.size + this.breakpoints.watchpoints.length === 0;
  }

  /** Call it before each `Timeline.run`, since breakpoints may have changed. */
  arm(): void {
    const { addresses: own, watched, watchpoints } = this.breakpoints;
    if (this.armed?.own !== own) {
      this.armed = { own, all: this.targets.size === 0 ? own : new Set([...own, ...this.targets]) };
    }
    this.timeline.arm(this.armed.all, watched);
    if (watchpoints.length > 0 && this.timeline.isAtEdit) this.values.clear();
    for (const point of watchpoints)
      if (!this.values.has(point)) this.values.set(point, contentOf(this.timeline.cpu, point.place));
  }

  /** A breakpoint at the next instruction. */
  breakpointHit(): Hit | undefined {
    for (const breakpoint of this.breakpoints.at(this.timeline.cpu.pc)) {
      const verdict = this.test(breakpoint, 0);
      if (verdict) return { kind: "breakpoint", breakpoint, ...verdict };
    }
    return undefined;
  }

  /** A value that the last instruction changed. */
  watchHit(stop: Stop): Hit | undefined {
    if (stop.kind !== "watch" && !this.breakpoints.watched.everyStep) return undefined;
    let hit: Hit | undefined;
    for (const watchpoint of this.breakpoints.watchpoints) {
      const after = contentOf(this.timeline.cpu, watchpoint.place);
      const before = this.values.get(watchpoint) ?? after;
      this.values.set(watchpoint, after);
      if (hit || areSameBytes(before, after)) continue;
      const level = this.levelOf(watchpoint);
      const verdict = level === undefined ? undefined : this.test(watchpoint, level);
      const copy = (bytes: Uint8Array): Datum => copyDatum(watchpoint.datum.type, bytes);
      if (verdict) hit = { kind: "watch", watchpoint, before: copy(before), after: copy(after), ...verdict };
    }
    return hit;
  }

  /** Undefined if the place does not hold the watched variable now. */
  private levelOf({ datum: { owner }, place }: Watchpoint): number | undefined {
    if (!owner) return 0;
    const level = this.timeline.cpu.depth - owner.depth;
    if (level < 0 || (level > 0 && place.kind === "register")) return undefined;
    return this.scopeAt(level).has(owner) ? level : undefined;
  }

  private test({ condition }: Breakpoint | Watchpoint, level: number): { problem?: UsageError } | undefined {
    try {
      return !condition || this.scopeAt(level).holds(condition.expression) ? {} : undefined;
    } catch (error) {
      if (error instanceof UsageError) return { problem: error };
      throw error;
    }
  }
}
