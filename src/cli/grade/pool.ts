import { Worker } from "node:worker_threads";
import { codeOf } from "../../node/errors";
import type { CaseLimits } from "../../tools/grade/assignment";
import { outOfTime, shortMessage, type Verdict } from "../../tools/grade/results";
import type { Briefing, Job, Progress } from "./messages";

export interface PoolSettings {
  /** The worker's bundle. */
  readonly script: string;
  readonly workers: number;
  readonly onRead: (path: string) => void;
  readonly onSubmissionDone: () => void;
}

/** A worker's own JavaScript heap, which is what assembling uses. Guest memory is apart from it. */
const HEAP_MEGABYTES = 256;
/** A worker stops a run by itself at the time limit, so it is given this much longer before it counts as hung. */
const GRACE_MILLISECONDS = 1000;

/** The verdicts on each submission's cases, in the order of `paths`. */
export async function gradeAll(
  paths: readonly string[],
  briefing: Briefing,
  settings: PoolSettings,
): Promise<Verdict[][]> {
  const verdicts: Verdict[][] = [];
  const waiting = paths.entries();
  const work = async (): Promise<void> => {
    const marker = new Marker(briefing, settings);
    try {
      for (const [index, path] of waiting) {
        verdicts[index] = await marker.grade(path);
        settings.onSubmissionDone();
      }
    } finally {
      marker.dismiss();
    }
  };
  await Promise.all(Array.from({ length: Math.min(settings.workers, paths.length) }, work));
  return verdicts;
}

type Event = Progress | { readonly kind: "hung" } | { readonly kind: "failed"; readonly error: unknown };

/** One worker thread, whose messages are taken one at a time. */
class Thread {
  private readonly worker: Worker;
  private readonly events: Event[] = [];
  private wake = (): void => {};

  constructor(script: string, briefing: Briefing) {
    const resourceLimits = { maxOldGenerationSizeMb: HEAP_MEGABYTES, maxYoungGenerationSizeMb: 16 };
    this.worker = new Worker(script, { workerData: briefing, resourceLimits });
    this.worker.on("message", (progress: Progress) => this.hear(progress));
    // An error can overtake the messages that were sent before it. The exit cannot.
    this.worker.on("error", (error) => this.worker.once("exit", () => this.hear({ kind: "failed", error })));
  }

  send(job: Job): void {
    this.worker.postMessage(job);
  }

  async next(seconds?: number): Promise<Event> {
    if (this.events.length === 0) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((wake) => {
        this.wake = wake;
        // If it was this thread that was held up, the worker's message is waiting, and is heard before an immediate.
        if (seconds !== undefined) timer = setTimeout(() => setImmediate(wake), seconds * 1000 + GRACE_MILLISECONDS);
      });
      clearTimeout(timer);
    }
    return this.events.shift() ?? { kind: "hung" };
  }

  end(): void {
    void this.worker.terminate();
  }

  private hear(event: Event): void {
    this.events.push(event);
    this.wake();
  }
}

/** Grades one submission after another, and replaces its thread whenever one hangs or dies. */
class Marker {
  private thread: Thread | undefined;

  constructor(
    private readonly briefing: Briefing,
    private readonly settings: PoolSettings,
  ) {}

  async grade(path: string): Promise<Verdict[]> {
    const { cases, limits } = this.briefing.assignment;
    const verdicts: Verdict[] = [];
    while (verdicts.length < cases.length) {
      const thread = this.thread ?? (await this.start());
      thread.send({ path, firstCase: verdicts.length });
      const built = await thread.next(limits.seconds);
      if (built.kind === "built") built.filesRead.forEach(this.settings.onRead);
      const forAll = built.kind === "built" ? built.verdict : this.lose(built, limits, "assembling");
      if (forAll) return cases.map((_, index) => verdicts[index] ?? forAll);
      while (this.thread && verdicts.length < cases.length) {
        const { limits } = cases[verdicts.length];
        const event = await thread.next(limits.seconds);
        verdicts.push(event.kind === "judged" ? event.verdict : this.lose(event, limits, "the run"));
      }
    }
    return verdicts;
  }

  dismiss(): void {
    this.thread?.end();
    this.thread = undefined;
  }

  /** Starting is not counted against any submission. */
  private async start(): Promise<Thread> {
    this.thread = new Thread(this.settings.script, this.briefing);
    const event = await this.thread.next();
    if (event.kind === "failed") throw event.error;
    return this.thread;
  }

  private lose(event: Event, limits: CaseLimits, what: "assembling" | "the run"): Verdict {
    this.dismiss();
    if (event.kind !== "failed") return outOfTime(limits, what);
    const { error } = event;
    if (codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY" || (error instanceof Error && error.name === "RangeError")) {
      return { status: "limit", limit: "memory", message: `${what} needed more memory than a submission may have` };
    }
    const message = shortMessage(
      `${what} met a fault in Orrery itself: ${error instanceof Error ? error.message : error}`,
    );
    return { status: what === "assembling" ? "rejected" : "fault", message };
  }
}
