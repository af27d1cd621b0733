/** A node of a graph that is listed in reverse postorder. */
export interface Ordered<Node> {
  readonly index: number;
  /** Those that come earlier in the order; back edges are left out. */
  readonly predecessors: readonly Node[];
}

/** The immediate dominator of each node, by index. The first node is its own. */
export function immediateDominators<Node extends Ordered<Node>>(order: readonly Node[]): number[] {
  const dominators: number[] = [];
  for (const { index, predecessors } of order) {
    let common = predecessors[0]?.index ?? index;
    for (const predecessor of predecessors) {
      for (let other = predecessor.index; other !== common; ) {
        if (other > common) other = dominators[other];
        else common = dominators[common];
      }
    }
    dominators.push(common);
  }
  return dominators;
}

export function dominates(dominators: readonly number[], ancestor: number, node: number): boolean {
  let at = node;
  while (at > ancestor) at = dominators[at];
  return at === ancestor;
}
