import type { Range } from "../../model/layout";
import type { Interpreter } from "../interpreter";
import type { Processor } from "../processor";
import { keyOf, type Site, type Sites } from "../sites";
import { Control } from "../state";
import { Budget } from "./budget";
import { discover } from "./discover";
import { emitModule } from "./emit";
import { shapeLoops } from "./loops";
import { type Region, Regions } from "./regions";
import { createRuntime, LEFT, Reason, type RegionFunction, type Runtime } from "./runtime";
import { translate } from "./translate";

/** The bytes of the host's stack that compiled code may use. Browsers' workers have about twice this. */
const STACK_ROOM = 256 * 1024;
/** V8 cannot move a running function to its optimising tier, so new code is left and entered again often. */
const SLICE = { first: 1 << 17, longest: 1 << 24 } as const;
/** Each time that a region is compiled again it takes this many times more wrong guesses to discard it. */
const PATIENCE = { first: 16, growth: 8, rareAfterSteps: 50_000 } as const;
const CAREFUL_AFTER = 2;
/** A loop with fewer iterations than this for each call of its function is not worth a region of its own. */
const SHORT_LOOP = 8;
/** The jumps to a site after which it is considered again, if compiling it had to be put off. */
const RETRY_AFTER = 100;

/** Decides what to compile and when to throw it away, and passes control between compiled code and the interpreter. */
export class Jit {
  /** The steps to run before coming back to JavaScript. */
  slice: number = SLICE.first;
  compiledSteps = 0;
  /** Made on first need, so that a short program starts quickly. */
  private compiled: { readonly runtime: Runtime; readonly regions: Regions } | undefined;
  private readonly budget: Budget;
  /** The step count when compiled code last took over. */
  private enteredAt = 0;
  private readonly discards = new Map<number, number>();

  constructor(
    private readonly cpu: Processor,
    private readonly sites: Sites,
    private readonly interpreter: Interpreter,
    readonly threshold: number,
    private readonly beforeCompiling: (() => void) | undefined,
  ) {
    this.budget = new Budget(threshold === 0);
  }

  /** Runs until the fuel is gone, something stops the run, or a return brings the depth down to `floor`. */
  run(floor: number): void {
    const { cpu } = this;
    this.enteredAt = cpu.steps;
    this.slice = Math.min(this.slice * 2, SLICE.longest);
    // Interpreting first steps over a breakpoint, and finds the way back to an entry.
    cpu.state.words[Control.Reason] = this.threshold === 0 ? Reason.Jump : Reason.Interpret;
    this.interpret(floor);
    this.compiled?.runtime.finish(LEFT, LEFT, floor, STACK_ROOM, LEFT);
    this.compiledSteps += cpu.steps - this.enteredAt;
  }

  codeWritten({ start, end }: Range): void {
    const size = this.cpu.memory.layout.instructionSize;
    for (let address = start - (start % size); address < end; address += size) {
      if (this.discardAt(address)) this.compiled?.regions.rewritten.add(address | 0);
    }
  }

  /** Returns whether any region held the instruction. */
  discardAt(address: number): boolean {
    const regions = this.compiled?.regions.holding(address) ?? [];
    for (const region of regions) this.discard(region);
    return regions.length > 0;
  }

  discardAll(): void {
    for (const region of this.compiled?.regions.all() ?? []) this.discard(region);
  }

  /** For after memory has been replaced wholesale. */
  discardOutdated(): void {
    const regions = this.compiled?.regions;
    for (const region of regions?.all() ?? []) {
      for (const [site, translation] of region.instructions) {
        if (regions?.rewritten.has(site.address) || this.sites.isCurrent(site, translation)) continue;
        this.discard(region);
        break;
      }
    }
  }

  private discard(region: Region): void {
    this.compiled?.regions.remove(region);
    this.cpu.mustUnwind = true;
    const site = this.sites.known(region.address, region.mode);
    if (site) site.spentHeat = site.heat;
  }

  private interpret(floor: number): number {
    const { cpu } = this;
    this.compiledSteps += cpu.steps - this.enteredAt;
    this.budget.chargeHandover();
    this.noteMiss();
    cpu.trimCallStack();
    const hot = cpu.mustUnwind
      ? undefined
      : this.interpreter.run(floor, cpu.state.words[Control.Reason] === Reason.Jump);
    this.enteredAt = cpu.steps;
    if (hot) this.prepare(hot);
    const goesOn = !cpu.stop && !cpu.mustUnwind && cpu.state.words[Control.Fuel] > 0;
    cpu.state.words[Control.Reason] = goesOn ? Reason.Jump : Reason.Unwind;
    return LEFT;
  }

  private serve(): number {
    const { cpu } = this;
    const { mode, depth } = cpu;
    this.interpreter.step();
    const reason = cpu.stop || cpu.mustUnwind ? Reason.Unwind : Reason.Jump;
    if (reason === Reason.Jump && !cpu.transferred && cpu.mode === mode && cpu.depth === depth) return 1;
    cpu.state.words[Control.Reason] = reason;
    return 0;
  }

  private noteMiss(): void {
    const { words } = this.cpu.state;
    const region = this.compiled?.regions.numbered(words[Control.Missed]);
    words[Control.Missed] = 0;
    if (!region) return;
    const isRare = this.cpu.steps - region.lastMiss > PATIENCE.rareAfterSteps;
    region.lastMiss = this.cpu.steps;
    if (isRare || --region.patience > 0) return;
    const key = keyOf(region.address, region.mode);
    this.discards.set(key, (this.discards.get(key) ?? 0) + 1);
    this.discard(region);
  }

  /** Makes sure that the runtime will find a region for this site. */
  private prepare(site: Site): void {
    const { cpu, sites } = this;
    if (!this.compiled) {
      this.beforeCompiling?.();
      const callbacks = { interpret: (floor: number) => this.interpret(floor), serve: () => this.serve() };
      const runtime = createRuntime(cpu.state.wasm, sites.shift, callbacks);
      this.compiled = { runtime, regions: new Regions(runtime, cpu.memory, sites.shift) };
    }
    const { regions } = this.compiled;
    const region = regions.at(site.address, site.mode) ?? this.compile(site, regions);
    if (region) regions.publish(region);
  }

  /**
   * Where to start a region for a hot site. If the function around it is called nearly as often, as when a loop makes
   * few iterations, one region for all of it saves compiling the same code twice.
   */
  private rootFor(hot: Site, regions: Regions): Site {
    const call = this.cpu.innermostCall;
    const entry = call === undefined || hot.called ? undefined : this.sites.known(call, hot.mode)?.jumpedTo;
    if (!entry?.called || entry.mode !== hot.mode || regions.at(entry.address, entry.mode)) return hot;
    return entry.freshHeat > hot.freshHeat / SHORT_LOOP ? this.sites.at(entry.address, entry.mode) : hot;
  }

  private compile(hot: Site, regions: Regions): Region | undefined {
    const { memory, watchedRegisters } = this.cpu;
    const eager = this.threshold === 0;
    if (!this.budget.allowsMore(this.cpu.steps, this.compiledSteps, hot.busy ?? true)) {
      hot.spentHeat = hot.heat - this.threshold + RETRY_AFTER;
      return undefined;
    }
    const root = eager ? hot : this.rootFor(hot, regions);
    const discards = this.discards.get(keyOf(root.address, root.mode)) ?? 0;
    const careful = discards >= CAREFUL_AFTER;
    const unsettled = careful ? regions.rewritten : new Set<number>();
    const first = discover(root, {
      sites: this.sites,
      layout: memory.layout,
      watchedRegisters,
      eager,
      unsettled,
      hasRegion: (address) => regions.at(address, root.mode) !== undefined,
    });
    const order = shapeLoops(first, !root.called);
    // Guarding more memory changes the zones, which discards all that has been learnt.
    if (order.filter(({ site }) => site.isInMemory && memory.guard(site.address >>> 0)).length > 0) return undefined;

    this.budget.charge(order.length);
    const { bytecode } = this.interpreter;
    const number = regions.nextNumber;
    const { procedure, reached } = translate(order, {
      regionNumber: number,
      memory,
      watchedRegisters,
      rewritten: regions.rewritten,
      careful,
      zonesSeen: (node, access) => bytecode.zonesSeen(node.translation, access),
    });
    const module = new WebAssembly.Module(emitModule(procedure, memory.shift));
    const { exports } = new WebAssembly.Instance(module, { env: { memory: memory.state.wasm } });
    const region: Region = {
      number,
      address: root.address,
      mode: root.mode,
      run: exports.run as RegionFunction,
      table: exports.table as WebAssembly.Table,
      callees: procedure.callees,
      instructions: new Map(reached.map(({ site, translation }) => [site, translation])),
      lastMiss: this.cpu.steps,
      patience: PATIENCE.first * PATIENCE.growth ** discards,
    };
    regions.add(region);
    // What the region covers will seldom be interpreted again, and should not be compiled for heat that it had.
    for (const { site, frame, loop } of reached) {
      if (!frame.caller && !regions.at(site.address, site.mode))
        site.spentHeat = site.heat + (eager && !loop ? RETRY_AFTER : 0);
    }
    // The interpreter hands over only at a hot site.
    root.spentHeat = Math.min(root.spentHeat, root.heat - this.threshold);
    this.slice = SLICE.first;
    return region;
  }
}
