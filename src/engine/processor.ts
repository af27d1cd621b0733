import type { Register } from "../ir/value";
import type { Announcement, Cpu } from "../model/cpu";
import { Fault } from "../model/fault";
import type { FileMode, Host, Stream } from "../model/host";
import type { Range } from "../model/layout";
import type { Observer } from "../model/observer";
import { printable, quote } from "../source/characters";
import { decodeText, encodeText } from "../source/decode";
import { Input } from "./input";
import type { Memory } from "./memory";
import { Output } from "./output";
import { CALL_STACK, CALL_STACK_ENTRIES, Control, type State, slotOf } from "./state";
import { isEnding, type Stop, Suspension } from "./stop";

const CALL_STACK_SLOT = CALL_STACK >> 2;

/** The state of a run that is not guest memory: registers, step count, call stack, streams, and why it should stop. */
export class Processor implements Cpu {
  readonly state: State;
  readonly input: Input;
  readonly output: Output;
  /** Set by whatever wants the run to stop after the current instruction. */
  stop: Stop | undefined;
  alarm = Infinity;
  /** Set when compiled code that is waiting for a call to return must not be resumed. */
  mustUnwind = false;
  /** Set by `jump`, `call` and `return`. */
  transferred = false;
  observer: Observer | undefined;
  watchedRegisters: ReadonlySet<Register> = new Set();

  /** The step count at which the fuel runs out. */
  private sliceEnd = 0;
  /** Outside services, tools are using the `Cpu`, and nobody needs to hear about it. */
  private serving = false;
  private target = 0;

  constructor(
    readonly memory: Memory,
    readonly host: Host,
    maxOutput: number,
  ) {
    this.state = memory.state;
    this.output = new Output(this.state, host, maxOutput, () => this.requestStop({ kind: "output-limit" }));
    this.input = new Input(host, () => this.output.flush());
  }

  get pc(): number {
    return this.state.words[Control.Pc] >>> 0;
  }

  get steps(): number {
    return this.sliceEnd - this.state.words[Control.Fuel];
  }

  get mode(): number {
    return this.state.words[Control.Mode];
  }

  set mode(mode: number) {
    this.state.words[Control.Mode] = mode;
  }

  get depth(): number {
    return this.state.words[Control.Depth];
  }

  callSite(level: number): number {
    return this.state.words[CALL_STACK_SLOT + level] >>> 0;
  }

  get(register: Register<"i32">): number {
    this.touch(register, false);
    return this.state.words[slotOf(register)] >>> 0;
  }

  set(register: Register<"i32">, value: number): void {
    this.touch(register, true);
    this.state.words[slotOf(register)] = value;
  }

  get64(register: Register<"i64">): bigint {
    this.touch(register, false);
    return this.state.slots.u64[slotOf(register) >> 1];
  }

  set64(register: Register<"i64">, value: bigint): void {
    this.touch(register, true);
    this.state.slots.u64[slotOf(register) >> 1] = value;
  }

  jump(target: number): void {
    this.transferred = true;
    if (this.serving) this.target = target;
    else this.state.words[Control.Pc] = target;
  }

  call(target: number): void {
    this.pushCall();
    this.jump(target);
  }

  return(target: number): void {
    this.popCall();
    this.jump(target);
  }

  exit(status: number, note?: string, address = this.pc): void {
    this.requestStop({ kind: "exit", status, note, address });
  }

  write(stream: Stream, data: Uint8Array | string): void {
    this.output.write(stream, typeof data === "string" ? encodeText(data) : data);
  }

  openFile(name: Uint8Array, mode: FileMode): number | undefined {
    const text = decodeText(name);
    const result = this.host.files.open(text, mode);
    if ("handle" in result) return result.handle;
    if (result.refused) this.write("stderr", printable(`orrery: refused to open ${quote(text)}: ${result.failure}\n`));
    return undefined;
  }

  awaitSignal(): boolean {
    const signal = this.host.takeSignal();
    if (signal === "pending") throw new Suspension({ kind: "waiting", for: "signal" });
    return signal === "received";
  }

  awaitTime(time: number): void {
    const milliseconds = time - this.host.now();
    if (milliseconds > 0) throw new Suspension({ kind: "waiting", for: "time", milliseconds });
  }

  setAlarm(step: number): void {
    this.alarm = step;
    this.endSliceBy(step);
  }

  announce(announcement: Announcement): void {
    this.observer?.effect?.(announcement);
  }

  accessed(range: Range, isWrite: boolean): void {
    if (this.serving) this.observer?.effect?.({ kind: "memory", range, isWrite });
  }

  /** The address of the latest call that has not returned. */
  get innermostCall(): number | undefined {
    return this.depth > 0 ? this.state.words[CALL_STACK_SLOT + this.depth - 1] : undefined;
  }

  pushCall(): void {
    this.trimCallStack();
    const { words } = this.state;
    words[CALL_STACK_SLOT + words[Control.Depth]++] = words[Control.Pc];
  }

  popCall(): void {
    const { words } = this.state;
    if (words[Control.Depth] > 0) words[Control.Depth]--;
  }

  /** A program may call for ever and never return. Then the older half of the calls is forgotten. */
  trimCallStack(): void {
    if (this.depth < CALL_STACK_ENTRIES) return;
    const { words } = this.state;
    const half = CALL_STACK_ENTRIES >> 1;
    words.copyWithin(CALL_STACK_SLOT, CALL_STACK_SLOT + half, CALL_STACK_SLOT + this.depth);
    words[Control.Depth] -= half;
    this.mustUnwind = true;
  }

  /** Runs the machine's own code, and returns where control goes next. */
  serve(run: (...values: (number | bigint)[]) => void, values: (number | bigint)[], next: number): number {
    this.input.mark();
    this.transferred = false;
    this.target = next;
    this.serving = true;
    try {
      run(...values);
    } catch (error) {
      this.input.rewind();
      throw error;
    } finally {
      this.serving = false;
    }
    return this.target;
  }

  /** Turns what abandoned an instruction into a stop. Anything else is the host's or our own failure. */
  abandon(error: unknown): void {
    if (error instanceof Fault) this.stop = { kind: "fault", fault: error };
    else if (error instanceof Suspension) this.stop = error.wait;
    else throw error;
  }

  requestStop(stop: Stop): void {
    if (!isEnding(this.stop)) this.stop = stop;
    this.endSliceBy(0);
  }

  /** Starts a slice: the step count is `steps`, and `fuel` more may run. */
  refuel(steps: number, fuel: number): void {
    this.sliceEnd = steps + fuel;
    this.state.words[Control.Fuel] = fuel;
  }

  /** The current instruction still completes. */
  private endSliceBy(step: number): void {
    const { steps } = this;
    if (step < this.sliceEnd) this.refuel(steps, Math.max(1, step - steps));
  }

  private touch(register: Register, isWrite: boolean): void {
    if (!this.serving) return;
    this.observer?.effect?.({ kind: "register", register, isWrite });
    if (isWrite && this.watchedRegisters.has(register)) this.requestStop({ kind: "watch", range: undefined });
  }
}
