import type { Execution } from "../../engine/execution";
import { endingsOf } from "../../ir/instruction";
import type { Register } from "../../ir/value";
import { UsageError } from "../../load/usage-error";
import type { Finding } from "../../model/check-rules";
import type { ObservedStep, Observer, ServiceEffect } from "../../model/observer";
import { hex } from "../../source/characters";
import { entryOf } from "../../source/maps";
import { type StackLine, shortCallStack } from "../run/call-stack";
import type { Outcome } from "../run/driver";
import { liftAt } from "../run/explain";
import { Heap } from "./heap";
import type { Origin } from "./origins";
import { indexOf, registersIn, type Use } from "./plan";
import { Shadow } from "./shadow";
import { StackWatch } from "./stack-watch";
import { Tracker } from "./tracker";

/** A finding, with the calls that led to it. A leak is found when the run is over, so it has none. */
export interface CheckFailure extends Finding {
  readonly stack: readonly StackLine[];
}

/** Later findings are dropped: by then they are most likely the echoes of earlier ones. */
const MOST_FINDINGS = 100;

const SUBJECTS: Record<Use | "branch", string> = {
  divisor: "the divisor comes from",
  address: "the address comes from",
  output: "the output comes from",
  service: "this instruction is given a value from",
  branch: "this branch depends on",
  test: "this instruction depends on",
  target: "the target of this jump comes from",
};

/** The run-time checks of one run. Make it the execution's observer before the first step, and call `finish` after the last. */
export class Checker implements Observer {
  private readonly shadow: Shadow;
  private readonly tracker: Tracker;
  private readonly heap: Heap;
  private readonly conventions: Observer | undefined;
  /** The instructions that have been blamed, for each code. */
  private readonly blamed = new Map<string, Set<number>>();
  /** The registers and loads whose values have been reported, so that one mistake is one finding however far it spreads. */
  private readonly explained = new Set<number>();
  private count = 0;

  constructor(
    private readonly execution: Execution,
    private readonly onFailure: (failure: CheckFailure) => void,
  ) {
    const { cpu, layout, program, system } = execution;
    const rules = system.checkRules?.((finding) => this.report(finding));
    if (!rules) throw new UsageError(`${program.machine.title} has no run-time checks`);
    this.conventions = rules.conventions;
    this.shadow = new Shadow(rules, layout.unit);
    this.heap = new Heap(cpu, this.shadow.memory, layout.unit);
    this.tracker = new Tracker(cpu, layout, this.shadow, StackWatch.of(program.machine, cpu, this.shadow), {
      used: (address, use, origin) => this.reportUse(address, use, origin),
      strayed: (address, place, isWrite) => {
        if (this.isFirst("heap", address)) this.report(this.heap.explain(address, place, isWrite));
      },
    });
  }

  beforeChanges(step: ObservedStep): void {
    this.conventions?.beforeChanges?.(step);
    this.tracker.beforeChanges(step);
  }

  effect(effect: ServiceEffect): void {
    this.conventions?.effect?.(effect);
    if (effect.kind === "allocate" || effect.kind === "free") this.heap.hear(effect);
    else this.tracker.effect(effect);
  }

  afterStep(address: number): void {
    this.conventions?.afterStep?.(address);
    this.tracker.endService(address);
  }

  /** Leaks count only if the program came to its own end. */
  finish({ kind }: Pick<Outcome, "kind">): void {
    if (kind === "exit") for (const leak of this.heap.leaks()) this.deliver({ ...leak, stack: [] });
    if (kind === "fault") this.checkFaultingAddresses();
  }

  /** An access to a bad address faults before any observer sees it, and a never-written pointer is a likely cause. */
  private checkFaultingAddresses(): void {
    const { pc } = this.execution.cpu;
    const builder = liftAt(this.execution, pc);
    const path = builder.finish();
    const accesses = [
      ...path.steps.filter((step) => step.kind === "load"),
      ...(path.ending.kind === "commit" ? path.ending.stores : []),
    ];
    const pointers = registersIn(accesses.map(({ address }) => address));
    for (const { offset, type } of builder.registersRead()) {
      if (pointers.includes(indexOf(offset)))
        this.tracker.use(pc, "address", this.shadow.readRegister(offset, type, pc));
    }
    this.tracker.endService(pc);
  }

  private reportUse(address: number, use: Use, origin: Origin): void {
    const source = origin.kind === "register" ? -1 - (origin.place ?? 0) : origin.reader;
    if (this.explained.has(source)) return;
    this.explained.add(source);
    const subject = SUBJECTS[use === "test" && this.branches(address) ? "branch" : use];
    const { what, hint } = this.describe(origin);
    this.report({
      code: origin.kind === "register" ? "unwritten-register" : "unwritten-memory",
      address,
      message: `${subject} ${what}`,
      hint,
      notes: origin.reader === address ? [] : [{ address: origin.reader, message: "the value was read here" }],
    });
  }

  private describe({ kind, place }: Origin): { what: string; hint: string } {
    if (kind === "register") {
      const holds = (holder: Register): boolean => holder.offset === place;
      const name =
        this.execution.program.machine.registers.find(({ holders }) => holders.some(holds))?.name ?? "a register";
      return { what: `${name}, which was never written`, hint: `give ${name} a value first` };
    }
    const at = place === undefined ? "" : ` at ${hex(place)}`;
    return kind === "memory"
      ? { what: `memory${at}, which was never written`, hint: "store a value there first, or check the address" }
      : {
          what: `the stack${at}, which was never written in this call`,
          hint: "it holds what an earlier call left behind; give the local a value first",
        };
  }

  /** Whether an instruction's conditions choose between ways of going on, and do not merely guard against faults. */
  private branches(address: number): boolean {
    return (
      endingsOf(liftAt(this.execution, address).finish()).filter((end) => end.kind === "commit" || !end.exceptional)
        .length > 1
    );
  }

  private isFirst(code: string, address: number): boolean {
    const addresses = entryOf(this.blamed, code, () => new Set());
    return this.count < MOST_FINDINGS && !addresses.has(address) && Boolean(addresses.add(address));
  }

  private report(finding: Finding): void {
    const { program, cpu } = this.execution;
    if (this.isFirst(finding.code, finding.address)) this.deliver({ ...finding, stack: shortCallStack(program, cpu) });
  }

  private deliver(failure: CheckFailure): void {
    if (this.count++ < MOST_FINDINGS) this.onFailure(failure);
  }
}
