import type { Timeline } from "./timeline";

/** Runs from the present to the step `end`, and gives in order whatever it finds at steps before that. */
export type Scan<Found> = (end: number) => AsyncIterable<Found>;

const WINDOW = { first: 256, growth: 4 } as const;
/** Each find stops compiled code, so a window that is thick with them is halved rather than run through. */
const MOST_FINDS = 1024;

/**
 * The latest find at a step from `floor` up to, but not including, `before`. It looks in ever larger windows, so the
 * time is in proportion to the distance. It leaves the timeline anywhere.
 */
export async function findLast<Found extends { readonly step: number }>(
  timeline: Timeline,
  floor: number,
  before: number,
  scan: Scan<Found>,
): Promise<Found | undefined> {
  let last: Found | undefined;
  let width: number = WINDOW.first;
  for (let end = before; end > (last ? last.step + 1 : floor); ) {
    const start = last ? Math.floor((last.step + 1 + end) / 2) : Math.max(floor, end - width);
    await timeline.seek(start);
    let finds = 0;
    for await (last of scan(end)) if (++finds === MOST_FINDS) break;
    if (finds > 0 && finds < MOST_FINDS) break;
    if (finds === 0) end = start;
    width *= WINDOW.growth;
  }
  return last;
}

/** The latest step before `before` at which the call stack was no deeper than `depth`. */
export async function lastAtDepth(timeline: Timeline, depth: number, before: number): Promise<number | undefined> {
  const { cpu } = timeline;
  const found = await findLast(timeline, timeline.earliest, before, async function* (end) {
    while (timeline.step < end) {
      if (cpu.depth <= depth) yield { step: timeline.step };
      await (cpu.depth <= depth ? timeline.run(timeline.step + 1) : timeline.run(end, depth));
    }
  });
  return found?.step;
}
