import type { Range } from "../../model/layout";
import { bitOf, overlaps, type Zone } from "../zones";

/** Neighbouring zones of one area, which compiled code tests for with one comparison. */
export interface Window extends Range {
  readonly zones: readonly Zone[];
  readonly host: number;
  /** A store into it must consult the code map. */
  readonly guarded: boolean;
}

/** Whether compiled code may make this access by itself. */
export function allows(zone: Zone, isWrite: boolean): boolean {
  return isWrite ? !zone.denyingWrite && !zone.watched : !zone.denyingRead;
}

function windowOf(zones: readonly Zone[]): Window {
  const { start, host } = zones[0];
  return { zones, start, end: zones[zones.length - 1].end, host, guarded: zones.some((zone) => zone.guarded) };
}

/** The fewest and smallest windows that hold all the zones of a profile that the access is allowed in. */
export function windowsFor(all: readonly Zone[], seen: number, isWrite: boolean): Window[] {
  const runs: Zone[][] = [];
  let between: Zone[] | undefined;
  for (const zone of all) {
    if (!allows(zone, isWrite) || zone.area !== runs.at(-1)?.[0].area) between = undefined;
    if (!allows(zone, isWrite)) continue;
    if ((seen & bitOf(zone)) === 0) {
      between?.push(zone);
      continue;
    }
    if (between) runs[runs.length - 1].push(...between, zone);
    else runs.push([zone]);
    between = [];
  }
  return runs.map(windowOf);
}

/** The window that holds all of a range, if the access is allowed there. */
export function windowAround(all: readonly Zone[], range: Range, isWrite: boolean): Window | undefined {
  const zones = all.filter((zone) => overlaps(zone, range));
  if (zones.length === 0 || !zones.every((zone) => allows(zone, isWrite) && zone.area === zones[0].area))
    return undefined;
  const window = windowOf(zones);
  return window.start <= range.start && range.end <= window.end ? window : undefined;
}
