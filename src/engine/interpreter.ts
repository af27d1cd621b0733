import { evaluate, STEP_SIZE } from "../ir/evaluate";
import type { Type } from "../ir/operations";
import { AccessField, Bytecode, Effect, type ServiceCall } from "./bytecode";
import { type Memory, ZoneField } from "./memory";
import type { Processor } from "./processor";
import type { Site, Sites } from "./sites";
import { Control, type State } from "./state";

const MOST_TARGETS = 256;

/** Runs cold code, the last steps before a limit, and every instruction that compiled code would rather not. */
export class Interpreter {
  /** A jump to a site that is hotter than this ends `run`, so that the JIT can take over. */
  threshold = Infinity;
  /** A breakpoint does not stop the instruction that the run was resumed at. */
  resumedAt = 0;
  private readonly state: State;
  private readonly memory: Memory;
  private current: Bytecode;
  private generation = 0;

  constructor(
    private readonly cpu: Processor,
    private readonly sites: Sites,
  ) {
    this.state = cpu.state;
    this.memory = cpu.memory;
    this.current = new Bytecode(cpu);
  }

  /** The bytecode of the sites that exist now. */
  get bytecode(): Bytecode {
    if (this.generation !== this.sites.generation) {
      this.generation = this.sites.generation;
      this.current = new Bytecode(this.cpu);
    }
    return this.current;
  }

  /**
   * Runs until the fuel is gone, something stops the run, a return brings the depth down to `floor`, or a jump arrives
   * at a hot site. Only the last has a result.
   * @param arrived Whether the present instruction counts as jumped to.
   */
  run(floor: number, arrived: boolean): Site | undefined {
    const { cpu, sites, state, threshold } = this;
    const { observer } = cpu;
    let jumped = arrived;
    try {
      for (let { words } = state; words[Control.Fuel] > 0; words = state.words) {
        const site = sites.at(words[Control.Pc], words[Control.Mode]);
        if (site.stops && this.stopsBefore(site.address)) return undefined;
        if (jumped) {
          if (site.heat - site.spentHeat >= threshold) return site;
          if (threshold < Infinity) site.heat++;
        }
        jumped = this.execute(site);
        observer?.afterStep?.(site.address >>> 0);
        if (cpu.mustUnwind || (jumped && state.words[Control.Depth] <= floor)) return undefined;
      }
    } catch (error) {
      cpu.abandon(error);
    }
    return undefined;
  }

  /** Runs the present instruction, for compiled code that has reached a service. */
  step(): void {
    try {
      this.execute(this.sites.at(this.state.words[Control.Pc], this.cpu.mode));
    } catch (error) {
      this.cpu.abandon(error);
    }
  }

  stopsBefore(address: number): boolean {
    const { cpu, sites } = this;
    if (sites.isEnd(address)) cpu.stop = { kind: "exit", status: 0, note: undefined, address: address >>> 0 };
    else if (sites.hasBreakpoint(address) && cpu.steps !== this.resumedAt) cpu.stop = { kind: "breakpoint" };
    return cpu.stop !== undefined;
  }

  /** Returns whether control was transferred. */
  private execute(site: Site): boolean {
    if (site.translation.entry < 0) {
      if (!this.bytecode.isFull) this.bytecode.add(site);
      else return this.executeAfresh(site);
    }
    const { cpu, current } = this;
    const { code } = current;
    const { slots, words } = this.state;
    for (let at = site.translation.entry; ; ) {
      if (code[at] < Effect.Load || code[at] > Effect.Table) at = evaluate(code, at, slots);
      const a = code[at + 1];
      switch (code[at]) {
        case Effect.Next:
          this.complete(site.next);
          return false;
        case Effect.SkipUnless:
          at = words[a] === 0 ? code[at + 2] : at + STEP_SIZE;
          continue;
        case Effect.Load:
          this.load(a, this.locate(code, at, ZoneField.PlainReads), code[at + 3]);
          at += AccessField.Count;
          continue;
        case Effect.Store:
          this.store(a, this.locate(code, at, ZoneField.PlainWrites), code[at + 3]);
          at += AccessField.Count;
          continue;
        case Effect.CheckStore:
          this.locate(code, at, ZoneField.PlainWrites);
          at += AccessField.Count;
          continue;
        case Effect.Jump:
          if (code[at + 2] !== 0) this.noteTarget(site, words[a]);
          this.complete(words[a]);
          return true;
        case Effect.Call:
          cpu.pushCall();
          this.complete(words[a]);
          if (this.threshold < Infinity) this.sites.at(words[a], cpu.mode).called = true;
          return true;
        case Effect.Return:
          cpu.popCall();
          this.complete(words[a]);
          return true;
        case Effect.Table:
          this.complete(current.tables[code[at + 2]].targets[words[code[at + 3]]] ?? words[a]);
          return true;
        case Effect.Service:
          this.complete(this.serve(current.services[a], site.next));
          return cpu.transferred;
        case Effect.PrintByte:
          cpu.output.writeByte(words[a]);
          break;
        case Effect.PrintNumber:
          cpu.output.writeAscii(String(this.numberAt(a, code[at + 2] ? "i64" : "i32", code[at + 3] !== 0)));
          break;
        case Effect.SetMode:
          cpu.mode = a;
          break;
        case Effect.WatchedWrite:
          cpu.requestStop({ kind: "watch", range: undefined });
          break;
        case Effect.Observe:
          cpu.observer?.beforeChanges?.(current.observations[a]);
          break;
        default:
          throw new Error(`unknown bytecode ${code[at]}`);
      }
      at += STEP_SIZE;
    }
  }

  private executeAfresh({ address, mode }: Site): boolean {
    this.sites.clear();
    return this.execute(this.sites.at(address, mode));
  }

  private complete(next: number): void {
    const { words } = this.state;
    words[Control.Pc] = next;
    words[Control.Fuel]--;
  }

  /** Tries the zone that this access touched last time, and otherwise asks the memory and notes the answer. */
  private locate(code: Int32Array, at: number, plain: ZoneField.PlainReads | ZoneField.PlainWrites): number {
    const { memory } = this;
    const { zoneTable } = memory;
    const address = this.state.words[code[at + 2]];
    const zone = code[at + AccessField.Zone];
    const offset = (address - zoneTable[zone + ZoneField.Start]) | 0;
    if (offset >= 0 && offset <= zoneTable[zone + plain] - code[at + AccessField.Size]) {
      return zoneTable[zone + ZoneField.Host] + (offset << memory.shift);
    }
    const host = memory.locate(address >>> 0, code[at + 3], code[at] !== Effect.Load, code[at] === Effect.Store);
    code[at + AccessField.Zone] = memory.locatedZone * ZoneField.Count;
    code[at + AccessField.Seen] |= memory.locatedBits;
    return host;
  }

  private load(slot: number, host: number, bytes: number): void {
    const { words } = this.state;
    words[slot] = this.memory.loadAt(host, bytes === 8 ? 4 : bytes);
    if (bytes === 8) words[slot + 1] = this.memory.loadAt(host + 4, 4);
  }

  private store(slot: number, host: number, bytes: number): void {
    const { words } = this.state;
    this.memory.storeAt(host, bytes === 8 ? 4 : bytes, words[slot]);
    if (bytes === 8) this.memory.storeAt(host + 4, 4, words[slot + 1]);
  }

  private serve({ service, slots }: ServiceCall, next: number): number {
    const values = slots.map((slot, index) => this.numberAt(slot, service.values[index].type, false));
    return this.cpu.serve(service.run, values, next);
  }

  private numberAt(slot: number, type: Type, signed: boolean): number | bigint {
    const { i32, i64, u64, f32, f64 } = this.state.slots;
    if (type === "i32") return signed ? i32[slot] : i32[slot] >>> 0;
    if (type === "i64") return (signed ? i64 : u64)[slot >> 1];
    return type === "f32" ? f32[slot] : f64[slot >> 1];
  }

  private noteTarget(site: Site, target: number): void {
    site.targets ??= new Set();
    if (site.targets.size < MOST_TARGETS) site.targets.add(target);
  }
}
