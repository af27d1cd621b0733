import type { Register } from "../ir/value";
import type { Cpu } from "../model/cpu";
import type { Host } from "../model/host";
import type { Layout, Range } from "../model/layout";
import type { Observer } from "../model/observer";
import type { BootSettings, Program, System } from "../model/program";
import { Interpreter } from "./interpreter";
import { Jit } from "./jit/jit";
import { Memory } from "./memory";
import { Processor } from "./processor";
import { Sites } from "./sites";
import { captureImage, restoreImage, type Snapshot } from "./snapshot";
import { isEnding, type Stop } from "./stop";

/** `jit` compiles code when it is first reached; `auto` waits until it is hot. */
export type EngineName = "auto" | "interpreter" | "jit";

export interface ExecutionSettings extends BootSettings {
  readonly engine: EngineName;
  /** Bytes, on both streams together. */
  readonly maxOutput: number;
  /** The bytes that a heap may grow to. */
  readonly maxMemory: number;
  /** The jumps to an address after which `auto` compiles it. */
  readonly hotAfter?: number | undefined;
  /** Called before the first WebAssembly is compiled. */
  readonly beforeCompiling?: (() => void) | undefined;
}

const HOT_AFTER = 400;
const LONGEST_SLICE = 1 << 26;

/** One run of a program. Every engine passes through the same states, step for step. */
export class Execution {
  readonly system: System;
  readonly layout: Layout;
  private readonly processor: Processor;
  private readonly memory: Memory;
  private readonly sites: Sites;
  private readonly interpreter: Interpreter;
  private readonly jit: Jit | undefined;

  constructor(
    readonly program: Program,
    host: Host,
    settings: ExecutionSettings,
  ) {
    this.layout = program.layout(settings);
    this.memory = new Memory(this.layout, settings.maxMemory, {
      explain: (access) => this.system.explain(access),
      accessed: (range, isWrite) => this.processor.accessed(range, isWrite),
      watchedWrite: (range) => this.processor.requestStop({ kind: "watch", range }),
      codeWrite: (range) => this.jit?.codeWritten(range),
      zonesChanged: () => this.forgetCode(),
    });
    this.processor = new Processor(this.memory, host, settings.maxOutput);
    this.system = program.boot(this.processor, settings);
    this.sites = new Sites(this.memory, this.system);
    this.interpreter = new Interpreter(this.processor, this.sites);
    if (settings.engine !== "interpreter") {
      const threshold = settings.engine === "jit" ? 0 : (settings.hotAfter ?? HOT_AFTER);
      this.jit = new Jit(this.processor, this.sites, this.interpreter, threshold, settings.beforeCompiling);
    }
  }

  get cpu(): Cpu {
    return this.processor;
  }

  /** The bytes that the program has written, on both streams together. */
  get bytesWritten(): number {
    return this.processor.output.total;
  }

  /** How many of the steps so far ran as compiled code. */
  get compiledSteps(): number {
    return this.jit?.compiledSteps ?? 0;
  }

  /**
   * Runs at most `maxSteps` instructions, and hands the host all output so far.
   * @param returnTo Stops when a return brings `cpu.depth` down to this, which must be less than it is now.
   */
  run(maxSteps: number, returnTo = -1): Stop {
    const { processor: cpu, interpreter } = this;
    if (isEnding(cpu.stop)) return cpu.stop;
    const jit = cpu.observer ? undefined : this.jit;
    const last = cpu.steps + maxSteps;
    cpu.stop = undefined;
    interpreter.resumedAt = cpu.steps;
    interpreter.threshold = jit?.threshold;
    while (!cpu.stop && !interpreter.stopsBefore(cpu.pc) && cpu.steps < last) {
      const slice = Math.min(last - cpu.steps, Math.max(1, cpu.alarm - cpu.steps), jit?.slice ?? LONGEST_SLICE);
      cpu.refuel(cpu.steps, slice);
      cpu.mustUnwind = false;
      if (jit) jit.run(returnTo);
      else interpreter.run(returnTo, false);
      if (cpu.depth <= returnTo) cpu.stop ??= { kind: "returned" };
      if (cpu.steps >= cpu.alarm && !isEnding(cpu.stop)) this.soundAlarm();
    }
    cpu.output.flush();
    return cpu.stop ?? { kind: "paused" };
  }

  /** The run stops when it arrives at one of these. Other code stays compiled. */
  setBreakpoints(addresses: Iterable<number>): void {
    for (const address of this.sites.setBreakpoints(new Set(addresses))) this.jit?.discardAt(address);
  }

  /** The run stops after a write to one of these, even of the same value. Changing them discards all compiled code. */
  setWatches(ranges: readonly Range[], registers: Iterable<Register>): void {
    const hadRegisters = this.processor.watchedRegisters.size > 0;
    this.processor.watchedRegisters = new Set(registers);
    this.memory.watch(ranges);
    if (hadRegisters || this.processor.watchedRegisters.size > 0) this.forgetCode();
  }

  setObserver(observer: Observer | undefined): void {
    this.processor.observer = observer;
    this.sites.clear();
  }

  /** @param previous A snapshot of this run that is likely to have much in common with the new one. */
  save(previous?: Snapshot): Snapshot {
    const { processor: cpu, memory } = this;
    const restorers = [cpu.input.save(), cpu.output.save(), this.system.save()];
    const { steps, alarm } = cpu;
    const ending = isEnding(cpu.stop) ? cpu.stop : undefined;
    const restoreRest = (): void => {
      for (const restore of restorers) restore();
      cpu.refuel(steps, 0);
      cpu.alarm = alarm;
      cpu.stop = ending;
    };
    return { steps, image: captureImage(memory, previous?.image), grownSize: memory.grownSize, restoreRest };
  }

  restore(snapshot: Snapshot): void {
    this.memory.resize(snapshot.grownSize);
    restoreImage(this.memory, snapshot.image);
    snapshot.restoreRest();
    this.jit?.discardOutdated();
  }

  /** Lets a run go on after a fault, once a tool has changed what caused it. */
  clearFault(): void {
    if (this.processor.stop?.kind === "fault") this.processor.stop = undefined;
  }

  /** Makes the next run cheaper to start. Neither the execution nor its `cpu` may be used afterwards. */
  dispose(): void {
    // This leaves the lookup table and the code map empty.
    this.jit?.discardAll();
    this.memory.state.recycle(this.memory.extents());
  }

  private soundAlarm(): void {
    const cpu = this.processor;
    cpu.alarm = Infinity;
    try {
      cpu.jump(cpu.serve(() => this.system.alarm?.(), [], cpu.pc));
    } catch (error) {
      cpu.abandon(error);
    }
  }

  private forgetCode(): void {
    this.sites.clear();
    this.jit?.discardAll();
  }
}
