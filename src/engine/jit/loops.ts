import { endingsOf } from "../../ir/instruction";
import { dominates, immediateDominators } from "./dominators";
import { type Loop, Node } from "./graph";

const LARGEST_PEELED_LOOP = 200;

/**
 * Gives the graph the shape that the later passes need, and lists it in reverse postorder. Every loop has one way in,
 * innermost loops have their first iteration peeled off, and the fuel checks are placed.
 * @param loopOnly If the root heads a loop, keeps nothing else: what follows it may never get hot.
 */
export function shapeLoops(root: Node, loopOnly: boolean): Node[] {
  let order = findLoops(root);
  if (loopOnly && root.loop) {
    const kept = new Set(root.loop.nodes);
    for (const node of kept) for (const [key, next] of node.edges) if (!kept.has(next)) node.edges.delete(key);
    order = findLoops(root);
  }
  let first = root;
  const peelable = order.filter(({ loop }) => loop && isWorthPeeling(loop));
  for (const header of peelable) {
    const copy = peel(header, order);
    if (header === root) first = copy;
  }
  if (peelable.length > 0) order = findLoops(first);
  placeFuelChecks(order);
  return order;
}

function findLoops(root: Node): Node[] {
  const order = reversePostorder(root);
  for (const [index, node] of order.entries()) Object.assign(node, { index, predecessors: [], loop: undefined });
  for (const node of order) {
    for (const next of node.edges.values()) if (next.index > node.index) next.predecessors.push(node);
  }
  const dominators = immediateDominators(order);
  const latches = new Map<Node, Node[]>();
  for (const node of order) {
    for (const [key, next] of node.edges) {
      if (next.index > node.index) continue;
      // A second way into a loop is cut. Its target then gets a region of its own, in which the loop has only one.
      if (dominates(dominators, next.index, node.index)) latches.set(next, [...(latches.get(next) ?? []), node]);
      else node.edges.delete(key);
    }
  }
  for (const [header, ends] of latches) {
    const body = new Set([header, ...ends]);
    for (const node of body) {
      if (node !== header) for (const before of [...node.predecessors, ...(latches.get(node) ?? [])]) body.add(before);
    }
    header.loop = summarise([...body]);
  }
  return order;
}

function reversePostorder(root: Node): Node[] {
  const finished: Node[] = [];
  const seen = new Set([root]);
  const stack = [{ node: root, rest: root.edges.values() }];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    const { value: next } = top.rest.next();
    if (!next) {
      finished.push(top.node);
      stack.pop();
    } else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ node: next, rest: next.edges.values() });
    }
  }
  return finished.reverse();
}

function summarise(nodes: Node[]): Loop {
  const loop: Loop = {
    nodes,
    read: new Set(),
    written: new Set(),
    forgotten: new Set(),
    stores: false,
    prints: false,
    callsOut: nodes.some((node) => node.callsOut),
  };
  for (const { translation } of nodes) {
    for (const register of translation.reads) loop.read.add(register);
    for (const ending of endingsOf(translation.path)) {
      if (ending.kind === "service") continue;
      for (const { register, value } of ending.writes) (value ? loop.written : loop.forgotten).add(register);
      loop.stores ||= ending.stores.length > 0;
      loop.prints ||= ending.prints.length > 0;
    }
  }
  return loop;
}

function isWorthPeeling({ nodes, callsOut }: Loop): boolean {
  return !callsOut && nodes.length <= LARGEST_PEELED_LOOP && !nodes.slice(1).some((node) => node.loop);
}

/**
 * Puts a copy of a loop's body before the loop. The copy makes the checks and loads that do not change, so the loop
 * need not, and it shows which registers hold doubles. Returns the copy of the header.
 */
function peel(header: Node, all: Node[]): Node {
  const copies = new Map(
    (header.loop?.nodes ?? []).map((node) => [node, new Node(node.site, node.translation, node.frame)]),
  );
  const entry = copies.get(header) ?? header;
  for (const node of all) {
    if (!copies.has(node)) for (const [key, next] of node.edges) if (next === header) node.edges.set(key, entry);
  }
  for (const [node, copy] of copies) {
    copy.peeledFrom = header;
    for (const [key, next] of node.edges) copy.edges.set(key, next === header ? header : (copies.get(next) ?? next));
    all.push(copy);
  }
  return entry;
}

/** Fuel is checked at the start, at each loop header and after each call, and is only counted in between. */
function placeFuelChecks(order: readonly Node[]): void {
  const checks = (node: Node): boolean =>
    node.index === 0 || node.loop !== undefined || node.predecessors.some((before) => before.callsOut);
  const longest: number[] = new Array(order.length).fill(0);
  for (const node of order.toReversed()) {
    let onward = 0;
    for (const next of node.edges.values()) if (!checks(next)) onward = Math.max(onward, longest[next.index]);
    longest[node.index] = 1 + onward;
    node.fuelNeeded = checks(node) ? 1 + onward : 0;
  }
}
