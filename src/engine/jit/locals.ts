import type { Type } from "../../ir/operations";

/** A stretch of a function's code, by offsets. A loop's runs from its start to its last backward branch. */
export interface Extent {
  readonly start: number;
  end: number;
}

export interface Lifetime extends Extent {
  readonly type: Type;
}

export interface Sharing {
  /** For each lifetime, its index in `types`. */
  readonly slots: readonly number[];
  readonly types: readonly Type[];
}

/**
 * Lets values whose lifetimes do not overlap share a local. The host's compilers copy the state of every local at every
 * branch, so without this a long region takes quadratic time. Each value must be set on every way to each of its uses.
 * @param lifetimes From first mention to last, in order of `start`.
 * @param loops In order of `start`.
 */
export function shareLocals(lifetimes: readonly Lifetime[], loops: readonly Extent[]): Sharing {
  const types: Type[] = [];
  const busyUntil: number[] = [];
  const slots = lifetimes.map(({ type, start, end }) => {
    let slot = busyUntil.findIndex((until, index) => until < start && types[index] === type);
    if (slot < 0) slot = types.push(type) - 1;
    busyUntil[slot] = end;
    // What comes into a loop is needed again on the next iteration.
    for (const loop of loops) {
      if (start < loop.start && loop.start <= busyUntil[slot]) busyUntil[slot] = Math.max(busyUntil[slot], loop.end);
    }
    return slot;
  });
  return { slots, types };
}
