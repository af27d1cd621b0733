import type { Execution } from "../../engine/execution";
import type { Observer } from "../../model/observer";
import type { ProgramSymbol } from "../../model/program";
import { hex } from "../../source/characters";
import { entryOf } from "../../source/maps";
import { lineOf, type SourceFile, type Span } from "../../source/source-file";
import { functionAt } from "../run/call-stack";
import { type CallNode, CallTree, Routine } from "./call-tree";

export interface FunctionProfile {
  readonly name: string;
  readonly file?: string;
  readonly line?: number;
  /** The steps in its own code, and those together with the steps of all that it called. */
  readonly self: number;
  readonly total: number;
  readonly calls: number;
}

export interface LineProfile {
  readonly file: SourceFile;
  readonly line: number;
  readonly steps: number;
}

export interface Profile {
  readonly program: string;
  readonly steps: number;
  /** Those that ran, the busiest first. */
  readonly functions: readonly FunctionProfile[];
  /** Every line that has code, in reading order. */
  readonly lines: readonly LineProfile[];
  readonly roots: readonly CallNode[];
}

interface Counter {
  readonly routine: Routine;
  steps: number;
}

/** No return lowers the depth by so much: the engine has forgotten old calls to make room for a new one. */
const FORGOTTEN_CALLS = 1 << 16;

/** Counts every step. Make it the execution's observer before the first one. */
export class Profiler implements Observer {
  private readonly counters = new Map<number, Counter>();
  /** The counters of the program's own code, by instruction, which are found faster. */
  private readonly nearby: (Counter | undefined)[];
  private readonly codeStart: number;
  private readonly shift: number;
  private readonly routines = new Map<ProgramSymbol | number, Routine>();
  private readonly tree = new CallTree();
  private routine: Routine | undefined;
  private depth: number;
  /** True from a call until the first step of the function that it called. */
  private isEntering = true;

  constructor(private readonly execution: Execution) {
    const { code, instructionSize } = execution.layout;
    this.codeStart = code.start;
    this.shift = Math.log2(instructionSize);
    this.nearby = new Array((code.end - code.start) >>> this.shift).fill(undefined);
    this.depth = execution.cpu.depth;
  }

  afterStep(address: number): void {
    const counter = this.nearby[(address - this.codeStart) >>> this.shift] ?? this.counterAt(address);
    counter.steps++;
    if (counter.routine !== this.routine) this.arriveIn(counter.routine);
    if (this.execution.cpu.depth !== this.depth) this.followCalls();
  }

  finish(): Profile {
    const { cpu, program } = this.execution;
    while (this.tree.top) this.tree.pop(cpu.steps);
    const roots = [...this.tree.roots.values()];
    return { program: program.name, steps: cpu.steps, functions: this.functions(), lines: this.lines(), roots };
  }

  /** The step that has just run was the first after a call, a return, or a jump into another function. */
  private arriveIn(routine: Routine): void {
    const { tree } = this;
    const before = this.execution.cpu.steps - 1;
    this.routine = routine;
    if (this.isEntering) routine.calls++;
    else if (tree.top === routine) return;
    else tree.pop(before);
    tree.push(routine, before);
    this.isEntering = false;
  }

  private followCalls(): void {
    const { depth, steps } = this.execution.cpu;
    const change = depth - this.depth;
    this.depth = depth;
    this.routine = undefined;
    this.isEntering = change > 0 || change < -FORGOTTEN_CALLS;
    if (change < -FORGOTTEN_CALLS) this.tree.dropOldest(1 - change, steps);
    else for (let left = change; left < 0 && this.tree.top; left++) this.tree.pop(steps);
  }

  private counterAt(address: number): Counter {
    const counter = entryOf(this.counters, address, () => ({ routine: this.routineAt(address), steps: 0 }));
    const index = (address - this.codeStart) >>> this.shift;
    if (index < this.nearby.length) this.nearby[index] = counter;
    return counter;
  }

  /** Code with no symbol, as in an executable, goes by the address that it was called at. */
  private routineAt(address: number): Routine {
    const { program } = this.execution;
    const symbol = functionAt(program, address);
    const current = this.isEntering ? undefined : this.tree.top;
    if (!symbol && current) return current;
    const start = symbol?.address ?? address;
    return entryOf(
      this.routines,
      symbol ?? address,
      () => new Routine(symbol?.name ?? hex(start), program.sourceMap.spanAt(start)),
    );
  }

  private functions(): FunctionProfile[] {
    const own = new Map<Routine, number>();
    for (const { routine, steps } of this.counters.values()) own.set(routine, (own.get(routine) ?? 0) + steps);
    return Array.from(own, ([{ name, span, total, calls }, self]) => ({
      name,
      ...(span && { file: span.file.name, line: lineOf(span) }),
      self,
      total,
      calls,
    })).sort((a, b) => b.self - a.self);
  }

  private lines(): LineProfile[] {
    const { program, layout } = this.execution;
    // By name, since a file that is included twice is one file to its reader.
    const files = new Map<string, { file: SourceFile; steps: Map<number, number> }>();
    const add = (span: Span, count: number): void => {
      const { steps } = entryOf(files, span.file.name, () => ({ file: span.file, steps: new Map() }));
      steps.set(lineOf(span), (steps.get(lineOf(span)) ?? 0) + count);
    };
    for (const { address, span } of program.sourceMap.entries()) {
      if (address >= layout.code.start && address < layout.code.end) add(span, 0);
    }
    for (const [address, { steps }] of this.counters) {
      const span = program.sourceMap.spanAt(address);
      if (span) add(span, steps);
    }
    return [...files.values()]
      .sort((a, b) => Number(b.file.name === program.name) - Number(a.file.name === program.name))
      .flatMap(({ file, steps }) =>
        Array.from(steps, ([line, steps]) => ({ file, line, steps })).sort((a, b) => a.line - b.line),
      );
  }
}
