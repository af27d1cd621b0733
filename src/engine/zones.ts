import type { Area, Layout, Range, Restriction } from "../model/layout";

/** A stretch of one area in which every address is treated alike. */
export interface Zone extends Range {
  /** Counts from 1. */
  readonly number: number;
  readonly area: Area;
  /** The byte address of `start` in the WebAssembly memory. */
  readonly host: number;
  readonly denyingRead: Restriction | undefined;
  readonly denyingWrite: Restriction | undefined;
  /** It may hold compiled instructions, so a store must consult the code map. */
  readonly guarded: boolean;
  readonly watched: boolean;
}

export interface PlacedArea {
  readonly area: Area;
  readonly host: number;
  size: number;
}

/** Cuts the areas at every address where the rules change. */
export function partition(
  layout: Layout,
  areas: readonly PlacedArea[],
  guarded: readonly Range[],
  watched: readonly Range[],
): Zone[] {
  const cuts = [...layout.restrictions, ...guarded, ...watched]
    .flatMap(({ start, end }) => [start, end])
    .concat(layout.boundaries ?? []);
  const zones: Zone[] = [];
  for (const { area, host, size } of areas) {
    const inside = cuts.filter((cut) => cut > area.start && cut < area.start + size);
    const ends = [...new Set([...inside, area.start + size])].sort((a, b) => a - b);
    let start = area.start;
    for (const end of ends) {
      const covers = (range: Range): boolean => contains(range, start);
      const restrictions = layout.restrictions.filter(covers);
      zones.push({
        number: zones.length + 1,
        area,
        start,
        end,
        host: host + (start - area.start) * layout.unit,
        denyingRead: restrictions.find(({ denies }) => denies === "access"),
        denyingWrite: restrictions[0],
        guarded: guarded.some(covers),
        watched: watched.some(covers),
      });
      start = end;
    }
  }
  return zones;
}

export function contains({ start, end }: Range, address: number): boolean {
  return address >= start && address < end;
}

export function overlaps(a: Range, b: Range): boolean {
  return a.start < b.end && b.start < a.end;
}

/** A zone's bit in a profile. Zones may share a bit, since a profile is only a hint. */
export function bitOf(zone: Zone): number {
  return 1 << (zone.number & 31);
}
