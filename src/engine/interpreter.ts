import { evaluateWide, evaluateWord } from "../ir/evaluate";
import type { Type } from "../ir/operations";
import { AccessField, Bytecode, type ServiceCall, STEP_SIZE, Step } from "./bytecode";
import type { Memory } from "./memory";
import type { Processor } from "./processor";
import type { Site, Sites } from "./sites";
import { Control, type State } from "./state";

const MOST_TARGETS = 256;

/** Runs cold code, the last steps before a limit, and every instruction that compiled code would rather not. */
export class Interpreter {
  /** A jump to a site that is this hot ends `run`, so that the JIT can take over. Absent if there is no JIT. */
  threshold: number | undefined;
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
    const { cpu, state } = this;
    const { observer } = cpu;
    try {
      for (let jumped = arrived; state.words[Control.Fuel] > 0; ) {
        const site = this.sites.at(state.words[Control.Pc], cpu.mode);
        if (site.stops && this.stopsBefore(site.address)) return undefined;
        if (jumped && this.warmUp(site)) return site;
        jumped = this.execute(site, observer === undefined, floor);
        observer?.afterStep?.(site.address >>> 0);
        if (cpu.mustUnwind || (jumped && cpu.depth <= floor)) return undefined;
      }
    } catch (error) {
      cpu.abandon(error);
    }
    return undefined;
  }

  /** Runs the present instruction, for compiled code that has reached a service. */
  step(): void {
    try {
      this.execute(this.sites.at(this.state.words[Control.Pc], this.cpu.mode), false, -1);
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

  /** Counts a jump to a site, unless it is hot already. */
  private warmUp(site: Site): boolean {
    if (this.threshold === undefined) return false;
    if (site.freshHeat >= this.threshold) return true;
    site.arrive(this.cpu.steps);
    return false;
  }

  /**
   * The inner loop. It runs one instruction and, if `chained`, goes on for as long as the next needs no attention.
   * Returns whether the last one transferred control.
   */
  private execute(first: Site, chained: boolean, floor: number): boolean {
    let site = this.withBytecode(first);
    const { cpu, sites, memory, current, generation } = this;
    const { code } = current;
    const { slots, words } = this.state;
    let goesOn = chained;
    for (let at = site.translation.entry; ; ) {
      const step = code[at];
      const a = code[at + 1];
      let target: number;
      let jumped = true;
      switch (step & 0xff) {
        case Step.Word:
          words[a] = evaluateWord(step >> 8, words[code[at + 2]], words[code[at + 3]]);
          at += STEP_SIZE;
          continue;
        case Step.Wide:
          evaluateWide(step >> 8, slots, a, code[at + 2], code[at + 3]);
          at += STEP_SIZE;
          continue;
        case Step.Add:
          words[a] = words[code[at + 2]] + words[code[at + 3]];
          at += STEP_SIZE;
          continue;
        case Step.Join:
          words[a] = words[code[at + 2]];
          words[a + 1] = words[code[at + 3]];
          at += STEP_SIZE;
          continue;
        case Step.SkipUnless:
          at = evaluateWord(step >> 8, words[code[at + 2]], words[code[at + 3]]) === 0 ? a : at + STEP_SIZE;
          continue;
        case Step.Move:
          words[a] = words[code[at + 2]];
          at += STEP_SIZE;
          continue;
        case Step.MovePair:
          words[a] = words[code[at + 2]];
          words[a + 1] = words[code[at + 2] + 1];
          at += STEP_SIZE;
          continue;
        case Step.Load:
        case Step.Store:
        case Step.CheckStore: {
          const offset = (words[code[at + 2]] + code[at + 3] - code[at + AccessField.Start]) | 0;
          let host = code[at + AccessField.Host] + (offset << memory.shift);
          if (offset < 0 || offset > code[at + AccessField.Last]) {
            host = this.locate(code, at);
            goesOn &&= !cpu.mustUnwind;
          }
          if (step === (Step.Load | (4 << 8)) && (host & 3) === 0) words[a] = words[host >> 2];
          else if (step === (Step.Store | (4 << 8)) && (host & 3) === 0) words[host >> 2] = words[a];
          else this.transfer(step & 0xff, a, host, step >> 8);
          at += AccessField.Count;
          continue;
        }
        case Step.Next:
          target = site.next;
          jumped = false;
          break;
        case Step.Jump:
          target = words[a];
          if (code[at + 2] !== 0) this.noteTarget(site, target);
          break;
        case Step.Call:
          cpu.pushCall();
          target = words[a];
          if (this.threshold !== undefined) this.noteCallee(site, target);
          goesOn &&= !cpu.mustUnwind && sites.generation === generation;
          break;
        case Step.Return:
          cpu.popCall();
          target = words[a];
          goesOn &&= words[Control.Depth] > floor;
          break;
        case Step.Table:
          target = current.tables[code[at + 2]].targets[words[code[at + 3]]] ?? words[a];
          break;
        case Step.Service:
          return this.serve(current.services[a], site.next);
        default:
          this.rareStep(code, at);
          at += STEP_SIZE;
          continue;
      }

      words[Control.Pc] = target;
      if (--words[Control.Fuel] === 0 || !goesOn) return jumped;
      let next = jumped ? site.jumpedTo : site.following;
      if (next.address !== target || next.mode !== words[Control.Mode]) {
        next = sites.at(target | 0, words[Control.Mode]);
        if (sites.generation !== generation) return jumped;
        if (jumped) site.jumpedTo = next;
        else site.following = next;
      }
      const { entry, firstWord, lastWord } = next.translation;
      const isReady = entry >= 0 && words[next.firstSlot] === firstWord && words[next.lastSlot] === lastWord;
      if (!isReady || next.stops || (jumped && this.warmUp(next))) return jumped;
      site = next;
      at = entry;
    }
  }

  private withBytecode(site: Site): Site {
    if (site.translation.entry >= 0) return site;
    if (!this.bytecode.isFull) {
      this.bytecode.add(site);
      return site;
    }
    this.sites.clear();
    return this.withBytecode(this.sites.at(site.address, site.mode));
  }

  private rareStep(code: Int32Array, at: number): void {
    const { cpu } = this;
    const a = code[at + 1];
    switch (code[at]) {
      case Step.PrintByte:
        cpu.output.writeByte(this.state.words[a]);
        break;
      case Step.PrintNumber:
        cpu.output.writeAscii(String(this.numberAt(a, code[at + 2] ? "i64" : "i32", code[at + 3] !== 0)));
        break;
      case Step.SetMode:
        cpu.mode = a;
        break;
      case Step.WatchedWrite:
        cpu.requestStop({ kind: "watch", range: undefined });
        break;
      default:
        cpu.observer?.beforeChanges?.(this.current.observations[a]);
    }
  }

  /** Asks the memory about an access, and notes in the bytecode what the next one near it may assume. */
  private locate(code: Int32Array, at: number): number {
    const { memory } = this;
    const [step, bytes] = [code[at] & 0xff, code[at] >> 8];
    const address = (this.state.words[code[at + 2]] + code[at + 3]) >>> 0;
    const host = memory.locate(address, bytes, step !== Step.Load, step === Step.Store);
    const zone = memory.locatedZone;
    code[at + AccessField.Seen] |= memory.locatedBits;
    if (zone && (step !== Step.Store || !(zone.guarded || zone.watched))) {
      code[at + AccessField.Start] = zone.start;
      code[at + AccessField.Last] = zone.end - zone.start - memory.sizeOf(bytes);
      code[at + AccessField.Host] = zone.host;
    }
    return host;
  }

  private transfer(step: Step, slot: number, host: number, bytes: number): void {
    const { memory } = this;
    const { words } = this.state;
    for (let done = 0; done < bytes; done += 4) {
      if (step === Step.Load) words[slot + (done >> 2)] = memory.loadAt(host + done, Math.min(bytes, 4));
      else if (step === Step.Store) memory.storeAt(host + done, Math.min(bytes, 4), words[slot + (done >> 2)]);
    }
  }

  private serve({ service, slots }: ServiceCall, next: number): boolean {
    const values = slots.map((slot, index) => this.numberAt(slot, service.values[index].type, false));
    const target = this.cpu.serve(service.run, values, next);
    // The service may have grown the memory, and so replaced the views.
    const { words } = this.state;
    words[Control.Pc] = target;
    words[Control.Fuel]--;
    return this.cpu.transferred;
  }

  private numberAt(slot: number, type: Type, signed: boolean): number | bigint {
    const { i32, i64, u64, f32, f64 } = this.state.slots;
    if (type === "i32") return signed ? i32[slot] : i32[slot] >>> 0;
    if (type === "i64") return (signed ? i64 : u64)[slot >> 1];
    return type === "f32" ? f32[slot] : f64[slot >> 1];
  }

  private noteCallee({ jumpedTo }: Site, target: number): void {
    if (jumpedTo.address !== target || !jumpedTo.called) this.sites.at(target, this.cpu.mode).called = true;
  }

  private noteTarget(site: Site, target: number): void {
    site.targets ??= new Set();
    if (site.targets.size < MOST_TARGETS) site.targets.add(target);
  }
}
