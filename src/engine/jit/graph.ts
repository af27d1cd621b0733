import type { Commit } from "../../ir/instruction";
import type { Register } from "../../ir/value";
import type { Site, Translation } from "../sites";

/** The activation that a node belongs to: the region's own, or that of a call that was inlined. */
export interface Frame {
  readonly caller: Frame | undefined;
  /** The instruction that made the call. */
  readonly call: Site | undefined;
  readonly entry: number;
  readonly depth: number;
}

/** An edge is known by its target address, or by its commit if it enters or leaves an inlined call. */
export type EdgeKey = number | Commit;

export interface Loop {
  /** The header first. */
  readonly nodes: Node[];
  readonly read: Set<Register>;
  readonly written: Set<Register>;
  readonly forgotten: Set<Register>;
  stores: boolean;
  prints: boolean;
  callsOut: boolean;
}

/** One instruction of a region. Where it has no edge for a way on, control leaves the region. */
export class Node {
  readonly edges = new Map<EdgeKey, Node>();
  /** It runs so often that it is worth compiling several copies of. */
  busy = false;
  /** It may call another region or a service, after which nothing is known. */
  callsOut = false;
  index = -1;
  predecessors: Node[] = [];
  /** The loop that it is the header of. */
  loop: Loop | undefined;
  /** The header of the loop whose first iteration it belongs to. */
  peeledFrom: Node | undefined;
  /** If not 0, the node checks that there is this much fuel: enough for the longest way to the next check. */
  fuelNeeded = 0;

  constructor(
    readonly site: Site,
    readonly translation: Translation,
    readonly frame: Frame,
  ) {}
}
