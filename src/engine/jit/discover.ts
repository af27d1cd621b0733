import { type Commit, endingsOf, type Service } from "../../ir/instruction";
import { knownI32, type Register } from "../../ir/value";
import type { Layout } from "../../model/layout";
import { entryOf } from "../../source/maps";
import { type Site, type Sites, Translation } from "../sites";
import { contains } from "../zones";
import { type EdgeKey, type Frame, Node } from "./graph";

const MOST_NODES = 1000;
const INLINING = { largestCallee: 80, deepest: 3, mostNodes: 400, selfCopies: 3 } as const;
const LONG_ROW = 16;
const WIDEST_SWITCH = 1 << 14;

/** Stands in for an instruction that the region has the interpreter run, whatever its word is by then. */
export const INTERPRETED = new Translation(
  { steps: [], ending: { kind: "service", run: () => {}, values: [], exceptional: false } },
  [],
  0,
  0,
);

export interface Surroundings {
  readonly sites: Sites;
  readonly layout: Layout;
  readonly watchedRegisters: ReadonlySet<Register>;
  /** There is no profile to go by, since code is compiled when it is first reached. */
  readonly eager: boolean;
  /** Addresses whose instruction changes so often that it is left to the interpreter. */
  readonly unsettled: ReadonlySet<number>;
  hasRegion(address: number): boolean;
}

/** Whether compiled code leaves this way of ending an instruction to the interpreter. */
export function needsInterpreter(ending: Commit | Service, watchedRegisters: ReadonlySet<Register>): boolean {
  if (ending.kind === "service") return ending.exceptional;
  return (
    ending.mode !== undefined || ending.writes.some(({ register, value }) => value && watchedRegisters.has(register))
  );
}

/** The addresses that a jump is known to go to. For a computed jump they are those seen so far, if they lie close. */
export function knownTargets(site: Site, commit: Commit): readonly number[] {
  const target = knownI32(commit.target);
  if (target !== undefined) return commit.table ? [...commit.table.targets.map((at) => at | 0), target] : [target];
  const seen = [...(site.targets ?? [])];
  return seen.filter((address) => Math.abs(address - seen[0]) < WIDEST_SWITCH / 2);
}

/** Finds the instructions of the region that starts at `root`, inlining small callees, and returns its first node. */
export function discover(root: Site, surroundings: Surroundings): Node {
  return new Discovery(root, surroundings).run();
}

class Discovery {
  private readonly nodes: Node[] = [];
  private readonly byFrame = new Map<Frame, Map<number, Node>>();
  private readonly calleeSizes = new Map<number, number>();
  private inlinedNodes = 0;
  private calls = 0;

  constructor(
    private readonly root: Site,
    private readonly surroundings: Surroundings,
  ) {}

  run(): Node {
    const frame = { caller: undefined, call: undefined, entry: this.root.address, depth: 0 };
    const first = this.addNode(this.root, frame);
    for (const node of this.nodes) {
      for (const ending of this.compiledEndings(node.site)) this.follow(node, ending);
    }
    return first;
  }

  private translationOf(site: Site): Translation {
    return this.surroundings.unsettled.has(site.address) ? INTERPRETED : site.translation;
  }

  /** Code that has hardly run yet is taken to be like the root. */
  private isBusy(site: Site): boolean {
    return site.busy ?? this.root.busy ?? true;
  }

  private compiledEndings(site: Site): (Commit | Service)[] {
    if (site.stops) return [];
    const { watchedRegisters } = this.surroundings;
    return endingsOf(this.translationOf(site).path).filter((ending) => !needsInterpreter(ending, watchedRegisters));
  }

  private follow(node: Node, ending: Commit | Service): void {
    const { site, frame } = node;
    if (ending.kind === "commit" && ending.transfer === "jump") {
      for (const target of knownTargets(site, ending)) {
        if (frame.caller || this.belongs(site.address, target)) this.link(node, target, target, frame);
      }
    } else if (ending.kind === "commit" && ending.transfer === "return") {
      if (frame.caller && frame.call) this.link(node, ending, frame.call.next, frame.caller);
    } else {
      const callee = ending.kind === "commit" ? knownI32(ending.target) : undefined;
      if (ending.kind === "commit" && callee !== undefined && this.shouldInline(callee, frame)) {
        this.link(node, ending, callee, { caller: frame, call: site, entry: callee, depth: frame.depth + 1 });
        if (node.edges.has(ending)) return;
      }
      node.callsOut = true;
      // Any place in a long row of calls may get hot, and the rest of the row should not be compiled again for each.
      const isCompiled = ++this.calls > LONG_ROW && !frame.caller && this.surroundings.hasRegion(site.next);
      if (!isCompiled) this.link(node, site.next, site.next, frame);
    }
  }

  /** A jump back over the root is likely to close an outer loop. That gets a region of its own once it is hot. */
  private belongs(from: number, target: number): boolean {
    const { root } = this;
    if (root.called || target >>> 0 >= root.address >>> 0 || from >>> 0 < root.address >>> 0) return true;
    const heat = this.surroundings.sites.known(target, root.mode)?.heat ?? 0;
    return heat > 0 && heat * 2 >= root.heat;
  }

  private shouldInline(callee: number, frame: Frame): boolean {
    const { sites, eager } = this.surroundings;
    const entry = sites.known(callee, this.root.mode);
    if (frame.depth >= INLINING.deepest || !(eager || (entry?.called && this.isBusy(entry)))) return false;
    if (this.inlinedNodes >= INLINING.mostNodes - INLINING.largestCallee / 4) return false;
    let copies = 0;
    for (let outer: Frame | undefined = frame; outer; outer = outer.caller) if (outer.entry === callee) copies++;
    if (copies > INLINING.selfCopies) return false;
    const size = this.calleeSizes.get(callee) ?? this.measure(callee);
    this.calleeSizes.set(callee, size);
    if (size > INLINING.largestCallee || this.inlinedNodes + size > INLINING.mostNodes) return false;
    this.inlinedNodes += size;
    return true;
  }

  /** Counts a function's instructions, but no further than is needed to know that it is too large. */
  private measure(entry: number): number {
    const reached = new Set([entry]);
    for (const address of reached) {
      const site = this.siteAt(address);
      if (!site || reached.size > INLINING.largestCallee) return Infinity;
      for (const ending of this.compiledEndings(site)) {
        if (ending.kind === "service" || ending.transfer === "call") reached.add(site.next);
        else if (ending.transfer === "jump") for (const target of knownTargets(site, ending)) reached.add(target);
      }
    }
    return reached.size;
  }

  /** Outside the program's code, only what has been run is taken for an instruction. */
  private siteAt(address: number): Site | undefined {
    const { sites, layout } = this.surroundings;
    const { mode } = this.root;
    return contains(layout.code, address >>> 0) || sites.known(address, mode) ? sites.at(address, mode) : undefined;
  }

  private link(from: Node, key: EdgeKey, address: number, frame: Frame): void {
    let node = this.byFrame.get(frame)?.get(address);
    if (!node && this.nodes.length < MOST_NODES) {
      const site = this.siteAt(address);
      node = site && this.addNode(site, frame);
    }
    if (node) from.edges.set(key, node);
  }

  private addNode(site: Site, frame: Frame): Node {
    const node = new Node(site, this.translationOf(site), frame);
    node.busy = this.isBusy(site);
    this.nodes.push(node);
    entryOf(this.byFrame, frame, () => new Map()).set(site.address, node);
    return node;
  }
}
