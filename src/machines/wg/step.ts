import type { Builder } from "../../ir/builder";
import type { Arguments } from "../../ir/instruction";
import { type I32, type I64, knownI32, type Register, type Value } from "../../ir/value";
import type { Cpu } from "../../model/cpu";
import type { Range } from "../../model/layout";
import { entryOf } from "../../source/maps";
import type { Devices } from "./devices";
import type { Interrupts } from "./interrupts";
import { CALLS, CODE, LIBRARY, MEMORY_WORDS, PAGE_WORDS, RESERVED_WORDS, STACKS } from "./memory-map";
import type { Pages } from "./pages";
import { CALLS_END, DATA_END, HIGH_START, Mode } from "./registers";
import { checkPageCrossing, DATA_STACK, HIGH_STACK, type Stack } from "./stacks";
import type { Timers } from "./timers";
import { Raised, type Trap } from "./traps";

/** What instructions need from the run that they are part of. */
export interface Environment {
  readonly cpu: Cpu;
  readonly pages: Pages;
  readonly interrupts: Interrupts;
  readonly timers: Timers;
  readonly devices: Devices;
  /** The pooled constant at an address, if there is one. */
  constantAt(address: number): bigint | undefined;
  isSystemCall(address: number): boolean;
  /** Ends the run. If a trap is in progress, standard error says where it came from. */
  fail(status: number): void;
}

/** One instruction as it is being described: a `Builder`, with wg's traps, permissions and stacks. */
export class Step {
  private popped = new Map<object, I64>();
  /** The mode in which the next instruction runs. */
  readonly lastingMode: number;
  /** The stacks that the instruction moves, and where their pointers stood before it. */
  private readonly moved = new Map<Stack, I32>();

  constructor(
    readonly m: Builder,
    readonly run: Environment,
  ) {
    this.lastingMode = m.mode & Mode.Lasting;
    m.setMode(this.lastingMode);
  }

  isMasked(code: Trap): boolean {
    return this.run.interrupts.masks.of(this.m.mode).includes(code);
  }

  /** For a trap without which the instruction has no result: if it is masked, the instruction does nothing. */
  trapIf<Values extends Value[]>(
    condition: I32,
    make: (...values: Arguments<Values>) => Raised,
    ...values: Values
  ): void {
    this.m.trapIf<Values>(condition, (...found) => this.run.interrupts.raise(make(...found)), ...values);
  }

  /** For a trap after which the instruction can go on: if it is masked, it does. */
  warnIf(condition: I32, code: Trap): void {
    if (!this.isMasked(code)) this.trapIf(condition, () => new Raised(code));
  }

  /** If the condition holds, the instruction ends with `body`. */
  when(condition: I32, body: () => void, options?: { isRare: boolean }): void {
    const toTheEnd = (): void => {
      body();
      this.finish();
    };
    const popped = new Map(this.popped);
    this.m.when(condition, toTheEnd, options);
    this.popped = popped;
  }

  /** An operand pops its stack once on each path, however often it is used. */
  popFor(operand: object, stack: Stack): I64 {
    return entryOf(this.popped, operand, () => this.pop(stack));
  }

  /** Leaves the rest to `action`, which may throw a `Raised`. The pops so far take effect if it does not. */
  serve<Values extends Value[]>(action: (...values: Arguments<Values>) => void, ...values: Values): void {
    this.delegate("service", action, values);
  }

  /** As `serve`, for what is rare or changes the flow of control. */
  serveRarely<Values extends Value[]>(action: (...values: Arguments<Values>) => void, ...values: Values): void {
    this.delegate("trap", action, values);
  }

  /** Page crossings are raised last, so that nothing can come between the system's answer and the instruction's end. */
  finish(): void {
    for (const [stack, before] of this.moved) checkPageCrossing(this, stack, before);
  }

  load(address: I32): I64 {
    const { m } = this;
    const refuse = (at: number): Raised => this.run.pages.refuseRead(at);
    this.trapIf(this.isOutside(address, { start: RESERVED_WORDS, end: MEMORY_WORDS }), refuse, address);
    this.refuseGaps(address, () => m.get(CALLS_END), refuse);
    return m.load("i64", address);
  }

  store(address: I32, word: I64): void {
    this.checkWritable(address);
    this.m.store(address, word);
  }

  /** A store of part of a word. */
  update(address: I32, change: (word: I64) => I64): void {
    this.checkWritable(address);
    this.m.store(address, change(this.m.load("i64", address)));
  }

  /**
   * Traps unless the address may be run, and otherwise ends the instruction with `go`.
   * @param isRare Whether it is seldom in the library.
   */
  ifExecutable(address: I32, go: () => void, { isRare = false } = {}): void {
    const { m, run } = this;
    const end = m.mode & Mode.NoSelfModify ? run.pages.scratchStart : CODE.end;
    const isElsewhere = this.isOutside(address, { start: CODE.start, end });
    const intoLibrary = (): void => {
      this.trapIf(this.isOutside(address, LIBRARY), (at) => run.pages.refuseJump(at), address);
      go();
    };
    this.when(isElsewhere, intoLibrary, { isRare });
    if (knownI32(isElsewhere) !== 1) go();
  }

  push(stack: Stack, word: I64): void {
    this.m.store(this.m.get(stack.pointer), word);
    this.move(stack, this.m.i32(1));
  }

  pop(stack: Stack): I64 {
    const { m } = this;
    this.trapIf(m.eq(m.get(stack.pointer), stack.bottom), () => new Raised(stack.clear));
    this.move(stack, m.i32(-1));
    return m.load("i64", m.get(stack.pointer));
  }

  /** Makes a stack deeper by that many words. */
  move(stack: Stack, words: I32): void {
    const { m } = this;
    const pointer = m.get(stack.pointer);
    if (!this.moved.has(stack)) this.moved.set(stack, pointer);
    m.set(stack.pointer, stack === DATA_STACK ? m.add(pointer, words) : m.sub(pointer, words));
  }

  wordIn(register: Register<"i32"> | Register<"i64">): I64 {
    return register.type === "i32" ? this.m.extendU(this.m.get(register)) : this.m.get(register);
  }

  private checkWritable(address: I32): void {
    const { m } = this;
    const refuse = (at: number): Raised => this.run.pages.refuseWrite(at);
    const isLocked = (m.mode & Mode.NoSelfModify) !== 0;
    const start = isLocked ? this.run.pages.scratchStart : CODE.start;
    this.trapIf(this.isOutside(address, { start, end: STACKS.end }), refuse, address);
    this.refuseGaps(address, () => (isLocked ? m.i32(CALLS.start) : m.get(CALLS_END)), refuse);
  }

  private isOutside(address: I32, { start, end }: Range): I32 {
    return this.m.geU(this.m.sub(address, start), end - start);
  }

  /** There are two gaps whose bounds move: after the call stack's usable pages, and between the other two stacks. */
  private refuseGaps(address: I32, callsEnd: () => I32, refuse: (address: number) => Raised): void {
    const { m } = this;
    const known = knownI32(address);
    if (known !== undefined && (known < CALLS.start || known >= STACKS.end - PAGE_WORDS)) return;
    const gaps = [
      [callsEnd(), m.i32(CALLS.end)],
      [m.get(DATA_END), m.get(HIGH_START)],
    ];
    for (const [start, end] of gaps) this.trapIf(m.ltU(m.sub(address, start), m.sub(end, start)), refuse, address);
  }

  private delegate<Values extends Value[]>(
    kind: "service" | "trap",
    action: (...values: Arguments<Values>) => void,
    values: Values,
  ): void {
    const { m, run } = this;
    const { cpu } = run;
    this.finish();
    const pointers = [DATA_STACK, HIGH_STACK].filter((stack) => this.moved.has(stack)).map(({ pointer }) => pointer);
    const perform = (...found: (number | bigint)[]): void => {
      cpu.mode = this.lastingMode;
      try {
        action(...(found.slice(pointers.length) as Arguments<Values>));
        for (const [at, pointer] of pointers.entries()) cpu.set(pointer, Number(found[at]));
      } catch (error) {
        cpu.mode = m.mode;
        if (!(error instanceof Raised)) throw error;
        run.interrupts.raise(error);
      }
    };
    m[kind]<Value[]>(perform, ...pointers.map((pointer) => m.get(pointer)), ...values);
  }
}
