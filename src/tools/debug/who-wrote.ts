import type { Subject } from "./breakpoints";
import { areSameBytes, contentOf, placesOverlap, watchedOf } from "./places";
import { findLast } from "./search";
import { NO_ADDRESSES, type Timeline } from "./timeline";
import { copyDatum, type Datum } from "./values";

export type Write =
  /** The instruction at `address`, which was the next to run at `step`. */
  | {
      readonly by: "program";
      readonly step: number;
      readonly address: number;
      readonly before: Datum;
      readonly after: Datum;
    }
  | { readonly by: "edit"; readonly step: number };

/** The latest write, even of the same value, before the present. It leaves the timeline anywhere. */
export async function lastWrite(timeline: Timeline, { datum, place }: Subject): Promise<Write | undefined> {
  const { cpu, step: present, earliest } = timeline;
  const { unit } = timeline.execution.layout;
  const edit = timeline.edits.findLast((it) => it.step <= present && placesOverlap(it.place, place, unit));
  const watched = watchedOf([place], unit);
  const isPc = place.kind === "register" && place.view.role === "pc";
  // Calls that borrow a variable's register put it back, and that is no write of the variable.
  const deepest = place.kind === "register" ? (datum.owner?.depth ?? Infinity) : Infinity;
  const found = await findLast(timeline, Math.max(earliest, edit?.step ?? 0), present, async function* (end) {
    while (timeline.step < end) {
      timeline.arm(NO_ADDRESSES, watched);
      const before = watched.everyStep && contentOf(cpu, place);
      const { kind } = await timeline.run(end);
      const isWritten = kind === "watch" || isPc || (before && !areSameBytes(before, contentOf(cpu, place)));
      if (isWritten && cpu.depth <= deepest) yield { step: timeline.step - 1 };
    }
  });
  if (!found) return edit && { by: "edit", step: edit.step };

  const copy = (): Datum => copyDatum(datum.type, contentOf(cpu, place));
  await timeline.seek(found.step);
  const [address, before] = [cpu.pc, copy()];
  await timeline.seek(found.step + 1);
  return { by: "program", step: found.step, address, before, after: copy() };
}
