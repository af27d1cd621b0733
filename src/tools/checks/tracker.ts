import { Op } from "../../ir/operations";
import type { Value } from "../../ir/value";
import type { Cpu } from "../../model/cpu";
import type { Layout, Range } from "../../model/layout";
import type { ObservedStep, ServiceEffect } from "../../model/observer";
import type { Origin } from "./origins";
import { type Access, indexOf, type Plan, Plans, type Use } from "./plan";
import { NO_BLOCK, type Shadow } from "./shadow";
import type { StackWatch } from "./stack-watch";
import { originOf, propagate, type Taint } from "./taint";

export interface TrackerListener {
  /** The instruction at `address` relies on a value that was never written. */
  used(address: number, use: Use, origin: Origin): void;
  /** It reads or writes `place`, which is in the heap but in no live block. */
  strayed(address: number, place: number, isWrite: boolean): void;
}

/** Follows never-written values through the IR of any machine. Copying one is no mistake; relying on it is. */
export class Tracker {
  private readonly plans: Plans;
  private readonly taints = new Map<Value, Taint>();
  /** Tainted memory that the running service has read. If it writes as much next, it was only copying. */
  private serviceRead: Int32Array | undefined;

  constructor(
    private readonly cpu: Cpu,
    layout: Layout,
    private readonly shadow: Shadow,
    private readonly stack: StackWatch | undefined,
    private readonly listener: TrackerListener,
  ) {
    this.plans = new Plans(layout, stack?.pointer);
  }

  beforeChanges(step: ObservedStep): void {
    this.serviceRead = undefined;
    const plan = this.plans.of(step);
    if (this.isClean(plan)) {
      const { writes, stores } = plan;
      for (let at = 0; at < writes.length; at++) this.shadow.registers[writes[at]] = 0;
      for (let at = 0; at < stores.length; at++) if (!this.isClear(stores[at], step)) this.store(stores[at], step, 0);
    } else {
      this.follow(plan);
    }
    if (plan.stackMove) {
      const top = step.bitsOf(plan.stackMove.value) as number;
      this.stack?.move(top, plan.stackMove.isRelative);
      if (plan.returns) this.stack?.leaveCall(top);
    } else if (plan.returns) {
      this.stack?.leaveCall();
    }
  }

  effect(effect: ServiceEffect): void {
    const { shadow, cpu } = this;
    if (effect.kind === "register") {
      const { offset, type } = effect.register;
      if (effect.isWrite) shadow.registers[indexOf(offset)] = 0;
      else this.use(cpu.pc, "service", shadow.readRegister(offset, type, cpu.pc));
    } else if (effect.kind === "memory") {
      const { range, isWrite } = effect;
      const size = range.end - range.start;
      const copied = isWrite && this.serviceRead?.length === size ? this.serviceRead : undefined;
      if (copied) this.serviceRead = undefined;
      this.endService(cpu.pc);
      if (!copied && shadow.memory.isClear(range.start, size)) return;
      this.checkBlocks(cpu.pc, range, isWrite);
      if (isWrite) shadow.storeRange(range, copied);
      else this.serviceRead = shadow.loadRange(range, cpu.pc);
    }
  }

  endService(address: number): void {
    if (!this.serviceRead) return;
    this.use(address, "service", this.serviceRead.find((taint) => taint !== 0) ?? 0);
    this.serviceRead = undefined;
  }

  use(address: number, use: Use, taint: Taint): void {
    if (taint !== 0) this.listener.used(address, use, this.shadow.origins.at(originOf(taint)));
  }

  private isClean({ reads, loads, step }: Plan): boolean {
    const { registers } = this.shadow;
    for (let at = 0; at < reads.length; at++) if (registers[reads[at]] !== 0) return false;
    for (let at = 0; at < loads.length; at++) if (!this.isClear(loads[at], step)) return false;
    return true;
  }

  private isClear({ address, size }: Access, step: ObservedStep): boolean {
    return this.shadow.memory.isClear(step.bitsOf(address) as number, size);
  }

  private follow({ step, uses, loads, stores }: Plan): void {
    this.taints.clear();
    for (const [use, value] of uses) this.use(step.address, use, this.taintOf(value, step));
    for (const load of loads) this.checkBlocks(step.address, rangeOf(load, step), false);
    const { ending } = step;
    if (ending.kind !== "commit") return;
    // All taints are worked out before any changes, as the values are.
    const stored = ending.stores.map(({ value }) => this.taintOf(value, step));
    const written = ending.writes.map(({ value }) => value && this.taintOf(value, step));
    for (const [at, taint] of stored.entries()) this.store(stores[at], step, taint);
    for (const [at, taint] of written.entries()) {
      if (taint !== undefined) this.shadow.registers[indexOf(ending.writes[at].register.offset)] = taint;
    }
  }

  private taintOf(value: Value, step: ObservedStep): Taint {
    const { op, detail, operands } = value;
    if (op === Op.Constant) return 0;
    if (op === Op.Register) return this.shadow.readRegister(detail as number, value.type, step.address);
    if (op === Op.Load) return this.shadow.load(step.bitsOf(operands[0]) as number, detail as number, step.address);
    let taint = this.taints.get(value);
    if (taint === undefined) {
      taint = propagate(
        value,
        operands.map((operand) => this.taintOf(operand, step)),
        step,
      );
      this.taints.set(value, taint);
    }
    return taint;
  }

  private store(access: Access, step: ObservedStep, taint: Taint): void {
    const range = rangeOf(access, step);
    this.checkBlocks(step.address, range, true);
    this.shadow.store(range.start, access.bytes, taint);
  }

  private checkBlocks(address: number, { start, end }: Range, isWrite: boolean): void {
    let place = start;
    while (place < end && this.shadow.memory.get(place) !== NO_BLOCK) place++;
    if (place < end) this.listener.strayed(address, place, isWrite);
  }
}

function rangeOf({ address, size }: Access, step: ObservedStep): Range {
  const start = step.bitsOf(address) as number;
  return { start, end: start + size };
}
