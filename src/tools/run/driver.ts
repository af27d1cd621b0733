import type { Execution } from "../../engine/execution";
import { type Ending, isEnding } from "../../engine/stop";
import type { LiveHost } from "./live-host";

export interface Limits {
  readonly maxSteps?: number | undefined;
  /** In seconds, waiting included. */
  readonly timeout?: number | undefined;
}

/** How a run came to its end. */
export type Outcome =
  | Exclude<Ending, { kind: "output-limit" }>
  | { readonly kind: "limit"; readonly limit: "steps" | "time" | "output" }
  | { readonly kind: "interrupted" };

const TURN_MILLISECONDS = 15;
const LONGEST_TIMER = 2 ** 31 - 1;

/** The clock, without the modules that Node loads on the first use of `performance`. */
const now = Date.now;

/** Finds how many steps take about one turn, however fast the code runs. */
export class Pace {
  steps = 1 << 14;

  /** Calls `run`, which should run at most the given number of steps. */
  turn<Result>(run: (steps: number) => Result): Result {
    const start = now();
    const result = run(this.steps);
    const taken = now() - start;
    if (taken < TURN_MILLISECONDS / 2) this.steps = Math.min(this.steps * 2, 1 << 25);
    else if (taken > TURN_MILLISECONDS * 2) this.steps = Math.max(this.steps >> 2, 1 << 8);
    return result;
  }
}

/** Lets the event loop turn, without the delay that browsers add to timers. */
export function yieldToEvents(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") {
      setImmediate(resolve);
      return;
    }
    const channel = new MessageChannel();
    channel.port1.onmessage = () => resolve();
    channel.port2.postMessage(undefined);
  });
}

/** Runs an execution to its end in short turns, so that signals, input and the page get their share of time. */
export class Driver {
  private interrupted = false;

  constructor(
    private readonly execution: Execution,
    private readonly host: LiveHost,
    private readonly limits: Limits,
  ) {}

  interrupt(): void {
    this.interrupted = true;
    this.host.onEvent();
  }

  async run(): Promise<Outcome> {
    const { execution } = this;
    const { maxSteps = Infinity, timeout = Infinity } = this.limits;
    const deadline = now() + timeout * 1000;
    const pace = new Pace();
    while (!this.interrupted) {
      const stop = pace.turn((steps) => execution.run(Math.min(steps, maxSteps - execution.cpu.steps)));
      if (isEnding(stop)) return stop.kind === "output-limit" ? { kind: "limit", limit: "output" } : stop;
      if (execution.cpu.steps >= maxSteps) return { kind: "limit", limit: "steps" };
      if (stop.kind !== "waiting") await yieldToEvents();
      else if (!this.interrupted)
        await this.waitForEvent(Math.min(deadline - now(), stop.for === "time" ? stop.milliseconds : Infinity));
      if (now() >= deadline) return { kind: "limit", limit: "time" };
    }
    return { kind: "interrupted" };
  }

  /** The timer also keeps Node running while nothing but a signal is awaited. */
  private waitForEvent(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.max(0, Math.min(milliseconds, LONGEST_TIMER)));
      this.host.onEvent = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
