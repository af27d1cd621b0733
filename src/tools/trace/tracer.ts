import type { Execution } from "../../engine/execution";
import type { Register } from "../../ir/value";
import type { Stream } from "../../model/host";
import type { Range } from "../../model/layout";
import type { RegisterView } from "../../model/machine";
import type { ObservedStep, Observer, ServiceEffect } from "../../model/observer";
import { frameAt } from "../run/call-stack";
import { type Location, locationOf } from "../run/report";

/** What is the same each time that an instruction runs. */
export interface TracedInstruction extends Location {
  readonly text: string;
}

export interface MemoryChange {
  readonly address: number;
  /** As memory holds them, so the lowest first. */
  readonly bytes: Uint8Array;
}

export interface TracedStep {
  /** The first step is 1. */
  readonly step: number;
  readonly instruction: TracedInstruction;
  /** All that it wrote, even with the value that was there. */
  readonly registers: readonly { readonly name: string; readonly bits: 32 | 64; readonly value: bigint }[];
  readonly memory: readonly MemoryChange[];
  readonly output: readonly { readonly stream: Stream; readonly bytes: Uint8Array }[];
  /** Where control went, unless to the next instruction. */
  readonly jump: number | undefined;
}

interface Known {
  readonly instruction: TracedInstruction;
  readonly written: readonly RegisterView[];
}

const NOTHING = new Uint8Array();

/** Makes the engine hand the host the output that it has gathered, so that a tool's own text can follow it. */
export function flushOutput({ cpu }: Execution): void {
  cpu.write("stderr", NOTHING);
}

/** Describes every step that completes, with what it changed. */
export class Tracer implements Observer {
  private readonly known = new WeakMap<ObservedStep, Known>();
  private current: Known | undefined;
  private written: readonly RegisterView[] = [];
  private stored: Range[] = [];
  private output: { stream: Stream; bytes: Uint8Array }[] = [];
  private bytesWritten = 0;

  constructor(
    private readonly execution: Execution,
    private readonly onStep: (step: TracedStep) => void,
  ) {}

  /** The host must pass on what the program writes, if the trace is to show it. */
  hear(stream: Stream, bytes: Uint8Array): void {
    this.output.push({ stream, bytes });
  }

  beforeChanges(step: ObservedStep): void {
    this.current = this.known.get(step) ?? this.learn(step);
    this.written = this.current.written;
    this.stored = (step.ending.kind === "commit" ? step.ending.stores : []).map(({ address, bytes }) => {
      const start = step.bitsOf(address) as number;
      return { start, end: start + Math.ceil(bytes / this.execution.layout.unit) };
    });
  }

  effect(effect: ServiceEffect): void {
    if (effect.kind === "register" && effect.isWrite) {
      this.written = [...new Set([...this.written, ...this.viewsOf([effect.register])])];
    } else if (effect.kind === "memory" && effect.isWrite) {
      const { start, end } = effect.range;
      const last = this.stored.at(-1);
      if (last?.end === start) this.stored[this.stored.length - 1] = { start: last.start, end };
      else this.stored.push(effect.range);
    }
  }

  afterStep(address: number): void {
    const { execution, current } = this;
    const { cpu, layout } = execution;
    if (!current) return;
    if (execution.bytesWritten !== this.bytesWritten) flushOutput(execution);
    this.bytesWritten = execution.bytesWritten;
    this.onStep({
      step: cpu.steps,
      instruction: current.instruction,
      registers: this.written.map((view) => ({ name: view.name, bits: view.bits, value: view.read(cpu) })),
      memory: this.stored.map((range) => this.changeIn(range)),
      output: this.output,
      jump: cpu.pc === address + layout.instructionSize ? undefined : cpu.pc,
    });
    if (this.output.length > 0) this.output = [];
  }

  private changeIn({ start, end }: Range): MemoryChange {
    const { cpu, layout } = this.execution;
    const view = cpu.memory.peek(start, (end - start) * layout.unit);
    return {
      address: start,
      bytes: view ? new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice() : NOTHING,
    };
  }

  /** The engine makes a new `ObservedStep` when the word at an address changes, so this text cannot go out of date. */
  private learn(step: ObservedStep): Known {
    const { program, cpu } = this.execution;
    const { address, ending } = step;
    const text = program.decode(address, cpu.memory)?.text ?? "?";
    const writes = ending.kind === "commit" ? ending.writes.filter(({ value }) => value) : [];
    const known = {
      instruction: { ...locationOf(frameAt(program, address)), text },
      written: this.viewsOf(writes.map(({ register }) => register)),
    };
    this.known.set(step, known);
    return known;
  }

  private viewsOf(registers: readonly Register[]): RegisterView[] {
    return this.execution.program.machine.registers.filter(({ holders }) =>
      holders.some((it) => registers.includes(it)),
    );
  }
}
