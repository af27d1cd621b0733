import { endingsOf } from "../../ir/instruction";
import { dominates, immediateDominators } from "./dominators";
import { type Loop, Node } from "./graph";

const LARGEST_PEELED_LOOP = 200;
const UNROLLING = { mostTimes: 4, mostNodes: 32 } as const;

/**
 * Gives the graph the shape that the later passes need, and lists it in reverse postorder. Every loop has one way in,
 * innermost loops are peeled and unrolled, and the fuel checks are placed.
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
  const innermost = order.flatMap(({ loop }) => (loop && isWorthPeeling(loop) ? [loop.nodes] : []));
  for (const body of innermost) {
    const copy = peel(body, order);
    if (body[0] === root) first = copy;
    unroll(body, order);
  }
  if (innermost.length > 0) order = findLoops(first);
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
  return nodes[0].busy && !callsOut && nodes.length <= LARGEST_PEELED_LOOP && !nodes.slice(1).some((node) => node.loop);
}

/**
 * Puts a copy of a loop's body before the loop. The copy makes the checks and loads that do not change, so the loop
 * need not, and it shows which registers hold doubles. Returns the copy of the header.
 */
function peel(body: readonly Node[], all: Node[]): Node {
  const [header] = body;
  const copies = copyBody(body);
  redirect(
    all.filter((node) => !body.includes(node)),
    header,
    copies[0],
  );
  for (const copy of copies) copy.peeledFrom = header;
  all.push(...copies);
  return copies[0];
}

/** Makes a short loop run several iterations at a time, which then share their checks of fuel and bounds. */
function unroll(body: readonly Node[], all: Node[]): void {
  const times = Math.min(UNROLLING.mostTimes, Math.floor(UNROLLING.mostNodes / body.length));
  const rounds = [body, ...Array.from({ length: times - 1 }, () => copyBody(body))];
  for (let round = 1; round < rounds.length; round++) {
    redirect(rounds[round - 1], body[0], rounds[round][0]);
    all.push(...rounds[round]);
  }
}

/** The copy's back edges still go to the original header. */
function copyBody(body: readonly Node[]): Node[] {
  const copies = new Map(body.map((node) => [node, new Node(node.site, node.translation, node.frame)]));
  for (const [node, copy] of copies) {
    for (const [key, next] of node.edges) copy.edges.set(key, next === body[0] ? next : (copies.get(next) ?? next));
  }
  return [...copies.values()];
}

function redirect(nodes: readonly Node[], from: Node, to: Node): void {
  for (const node of nodes) for (const [key, next] of node.edges) if (next === from) node.edges.set(key, to);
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
