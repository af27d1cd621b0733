import type { Cpu } from "../../model/cpu";
import type { Interrupts } from "./interrupts";
import { Mode } from "./registers";
import { Trap } from "./traps";

/** The clock is read at exact step counts, so that a run replays from its readings. */
const STEPS_BETWEEN_READINGS = 100_000;

interface State {
  /** The step count at which the cycle timer runs out. */
  readonly cycleDeadline: number;
  /** The time at which the clock timer does, and the step count at which to look next. */
  readonly clockDeadline: number;
  readonly nextReading: number;
  /** Traps of timers that have run out, and wait to be delivered. */
  readonly waiting: readonly Trap[];
  /** None is delivered before this step count. */
  readonly quietUntil: number;
}

const STOPPED_CLOCK = { clockDeadline: Infinity, nextReading: Infinity } as const;

/** The two timers, and `halt`. */
export class Timers {
  state: State = { cycleDeadline: Infinity, ...STOPPED_CLOCK, waiting: [], quietUntil: 0 };

  constructor(
    private readonly cpu: Cpu,
    private readonly interrupts: Interrupts,
  ) {}

  save(): () => void {
    const { state } = this;
    return () => Object.assign(this, { state });
  }

  startCycleTimer(steps: bigint): void {
    const cycleDeadline = steps === 0n ? Infinity : this.cpu.steps + 1 + Number(steps);
    this.update({ cycleDeadline, waiting: this.waitingBut(Trap.CycleTimer) });
  }

  startClockTimer(milliseconds: bigint): void {
    const clock = milliseconds === 0n ? STOPPED_CLOCK : this.watchClock(this.cpu.host.now() + Number(milliseconds));
    this.update({ ...clock, waiting: this.waitingBut(Trap.Timer) });
  }

  /** The instruction after `handle` is never interrupted, so that a handler can return before the next one starts. */
  afterHandle(): void {
    this.update({ quietUntil: this.cpu.steps + 2 });
  }

  /** Waits until a timer runs out. False if none can. Idle steps take no time, so the cycle timer comes first. */
  awaitOne(): boolean {
    const { waiting, cycleDeadline, clockDeadline } = this.state;
    if (!this.interrupts.canDeliver(Trap.Timer)) return false;
    if (waiting.length > 0) return true;
    if (cycleDeadline < Infinity) {
      this.update({ cycleDeadline: Infinity, waiting: [Trap.CycleTimer] });
    } else if (clockDeadline < Infinity) {
      this.cpu.awaitTime(clockDeadline);
      this.update({ ...STOPPED_CLOCK, waiting: [Trap.Timer] });
    }
    return this.state.waiting.length > 0;
  }

  alarm(): void {
    const { cpu, interrupts } = this;
    this.noteRunOut();
    // A system call, and an instruction that runs again after a trap, finish first.
    const isBusy = (cpu.mode & Mode.Privileged) !== 0 || cpu.mode > Mode.Lasting || cpu.steps < this.state.quietUntil;
    let { waiting } = this.state;
    while (!isBusy && waiting.length > 0 && interrupts.canDeliver(waiting[0])) {
      interrupts.interrupt(waiting[0], cpu.pc);
      waiting = waiting.slice(1);
    }
    this.update({ waiting });
  }

  private noteRunOut(): void {
    const { cpu } = this;
    const { cycleDeadline, clockDeadline, nextReading } = this.state;
    const waitingAnd = (code: Trap): Trap[] => [...this.state.waiting, code];
    if (cpu.steps >= cycleDeadline) this.update({ cycleDeadline: Infinity, waiting: waitingAnd(Trap.CycleTimer) });
    if (cpu.steps < nextReading) return;
    if (cpu.host.now() < clockDeadline) this.update(this.watchClock(clockDeadline));
    else this.update({ ...STOPPED_CLOCK, waiting: waitingAnd(Trap.Timer) });
  }

  private watchClock(clockDeadline: number): Partial<State> {
    return { clockDeadline, nextReading: this.cpu.steps + STEPS_BETWEEN_READINGS };
  }

  private waitingBut(code: Trap): Trap[] {
    return this.state.waiting.filter((other) => other !== code);
  }

  private update(changes: Partial<State>): void {
    this.state = { ...this.state, ...changes };
    const { cycleDeadline, nextReading, waiting } = this.state;
    // While a trap in progress holds the timers back there is no need to look: `handle` comes through here.
    const isDue = waiting.length > 0 && this.interrupts.canDeliver(waiting[0]);
    this.cpu.setAlarm(Math.min(cycleDeadline, nextReading, isDue ? this.cpu.steps + 1 : Infinity));
  }
}
