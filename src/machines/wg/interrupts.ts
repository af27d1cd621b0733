import type { Cpu } from "../../model/cpu";
import * as faults from "./faults";
import { Masks } from "./masks";
import { FUNCTION_BIT, isWithin, LIBRARY, pageStart } from "./memory-map";
import { type Pages, peekWord } from "./pages";
import { Mode, R, RETURN_FLOOR, readComparison, writeComparison } from "./registers";
import { classOf, priorityOf, Raised, Trap } from "./traps";

export const MASKED = 1n;
const MOST_FRAMES = 256;

/** A handler may use these freely, so one that interrupts it must give them back. */
const HANDLER_REGISTERS = [R.resume, R.saved_arg, R.saved_jump, R.saved_cond];

/**
 * A system call or function handler that has not returned. These cannot be on the call stack, because they must run
 * when that is full or needs another page.
 */
export type Frame = {
  /** [cp] at its start. A `return` that finds it so ends the frame. */
  readonly callPointer: number;
  readonly resume: number;
  /** The mode to go on in. */
  readonly mode: number;
} & (
  | { readonly kind: "system call"; readonly comparison: bigint }
  | { readonly kind: "handler"; readonly outerRegisters: readonly bigint[] }
);

export interface TrapInProgress {
  readonly trap: Raised;
  /** The instruction that raised it, or that it interrupted. */
  readonly address: number;
  /** The calls that were open then. */
  readonly depth: number;
}

/** Delivers traps, and enters and leaves handlers and system calls. Its arrays are replaced, never changed. */
export class Interrupts {
  readonly masks = new Masks();
  frames: readonly Frame[] = [];
  /** Delivered and not yet handled, in rising priority. */
  inProgress: readonly TrapInProgress[] = [];

  /** @param lastResort Where a trap goes that has no handler. */
  constructor(
    private readonly cpu: Cpu,
    private readonly pages: Pages,
    private readonly lastResort: number,
  ) {}

  save(): () => void {
    const { frames, inProgress } = this;
    return () => Object.assign(this, { frames, inProgress });
  }

  /** The word of the table at [err], if it can be read. */
  entry(code: number): bigint | undefined {
    const address = this.entryAddress(code);
    return this.pages.canRead(address) ? peekWord(this.cpu, address) : undefined;
  }

  canDeliver(code: number): boolean {
    return priorityOf(code) > priorityOf(this.inProgress.at(-1)?.trap.code ?? 0);
  }

  /** For a trap of the present instruction, which has changed nothing. */
  raise(trap: Raised): void {
    const { cpu, masks } = this;
    if (masks.of(cpu.mode).includes(trap.code)) {
      // A trap with a natural result is not raised once masked, so this one has none: the instruction does nothing.
      cpu.mode &= Mode.Lasting;
      return;
    }
    const again = masks.adding(cpu.mode, trap.code);
    if (this.deliver(trap, cpu.pc, again)) return;
    cpu.mode = again;
    cpu.jump(cpu.pc);
  }

  /** For a trap that comes between two instructions. False if it is masked. */
  interrupt(code: Trap, resume: number): boolean {
    return this.deliver(new Raised(code), resume, this.cpu.mode);
  }

  handle(): void {
    if (this.inProgress.length === 0) throw new Raised(Trap.HandleNone);
    this.setInProgress(this.inProgress.slice(0, -1));
  }

  enterSystemCall(target: number, resume: number): void {
    const { cpu } = this;
    this.open({
      kind: "system call",
      callPointer: cpu.get(R.cp),
      resume,
      mode: cpu.mode,
      comparison: readComparison(cpu),
    });
    cpu.mode |= Mode.Privileged;
    cpu.call(target);
  }

  /** Returns from the innermost frame. False if a procedure was called since, and must return first. */
  leaveFrame(): boolean {
    const { cpu } = this;
    const frame = this.frames.at(-1);
    if (frame?.callPointer !== cpu.get(R.cp)) return false;
    this.setFrames(this.frames.slice(0, -1));
    const resume = frame.kind === "handler" ? Number(BigInt.asUintN(32, cpu.get64(R.resume))) : frame.resume;
    // Privilege and masks belong to the instruction that was interrupted, not to one that the handler chose.
    const mode = resume === frame.resume ? frame.mode & ~Mode.NoSelfModify : 0;
    cpu.mode = mode | (cpu.mode & Mode.NoSelfModify);
    if (frame.kind === "handler") this.restoreRegisters(frame.outerRegisters);
    else writeComparison(cpu, frame.comparison);
    cpu.return(resume);
    if (resume !== frame.resume) this.abandonSystemCall(resume);
    return true;
  }

  updateReturnFloor(): void {
    const { cpu } = this;
    cpu.set(RETURN_FLOOR, Math.max(pageStart(cpu.get(R.cp)), this.frames.at(-1)?.callPointer ?? 0));
  }

  private deliver(trap: Raised, resume: number, mode: number): boolean {
    const { cpu } = this;
    const entryOf = (code: number): bigint => this.entry(code) ?? faults.unreadableTable(trap, this.entryAddress(code));
    const handler = entryOf(trap.code) || entryOf(classOf(trap.code)) || BigInt(this.lastResort) | FUNCTION_BIT;
    if (handler === MASKED) return false;
    if (!this.canDeliver(trap.code)) faults.undeliverable(trap, this.inProgress[this.inProgress.length - 1].trap);
    const target = Number(BigInt.asUintN(32, handler));
    const progress = [...this.inProgress, { trap, address: cpu.pc, depth: cpu.depth }];
    if (handler & FUNCTION_BIT) {
      this.enterHandler(resume, mode);
      cpu.call(target);
    } else {
      cpu.jump(target);
      this.abandonSystemCall(target);
    }
    this.setInProgress(progress);
    cpu.set64(R.jump, BigInt(trap.code));
    cpu.mode &= Mode.Lasting & ~Mode.Privileged;
    return true;
  }

  private enterHandler(resume: number, mode: number): void {
    const { cpu } = this;
    const outerRegisters = HANDLER_REGISTERS.map((register) => cpu.get64(register));
    this.open({ kind: "handler", callPointer: cpu.get(R.cp), resume, mode, outerRegisters });
    cpu.set64(R.resume, BigInt(resume));
    cpu.set64(R.saved_arg, cpu.get64(R.arg));
    cpu.set64(R.saved_jump, cpu.get64(R.jump));
    cpu.set64(R.saved_cond, readComparison(cpu));
  }

  private restoreRegisters(outer: readonly bigint[]): void {
    const { cpu } = this;
    cpu.set64(R.arg, cpu.get64(R.saved_arg));
    cpu.set64(R.jump, cpu.get64(R.saved_jump));
    if (!writeComparison(cpu, cpu.get64(R.saved_cond))) writeComparison(cpu, 0n);
    for (const [at, register] of HANDLER_REGISTERS.entries()) cpu.set64(register, outer[at]);
  }

  /** Control leaves for good the instruction that trapped. If that was in a system call, the call is over. */
  private abandonSystemCall(target: number): void {
    const frame = this.frames.at(-1);
    if (frame?.kind !== "system call") return;
    this.setFrames(this.frames.slice(0, -1));
    // A handler that skips an instruction of the system's means to skip the call.
    this.cpu.return(isWithin(LIBRARY, target) ? frame.resume : target);
  }

  private open(frame: Frame): void {
    if (this.frames.length >= MOST_FRAMES) faults.nestedTooDeeply(MOST_FRAMES);
    this.setFrames([...this.frames, frame]);
  }

  private setFrames(frames: readonly Frame[]): void {
    this.frames = frames;
    this.updateReturnFloor();
  }

  private setInProgress(inProgress: readonly TrapInProgress[]): void {
    const trap = inProgress.at(-1)?.trap;
    this.inProgress = inProgress;
    this.cpu.set64(R.trap, BigInt(trap?.code ?? 0));
    this.cpu.set64(R.cause, BigInt(trap?.address ?? 0));
  }

  private entryAddress(code: number): number {
    return Number(BigInt.asUintN(32, this.cpu.get64(R.err) + BigInt(code)));
  }
}
