import type { Register } from "../../ir/value";
import type { Cpu } from "../../model/cpu";
import type { Machine } from "../../model/machine";
import type { Shadow } from "./shadow";

/** A longer move of the stack pointer is taken for a change of stacks. */
const LARGEST_FRAME = 1 << 20;

/** Forgets what a returning call leaves below the stack pointer, which is no value for the next call's locals. */
export class StackWatch {
  /** The part of the present stack that has been in use since the last return. */
  private low: number;
  private high: number;
  /** An empty stack can only grow, so its first move tells the direction. Only one that grows down is watched. */
  private growsDown: boolean | undefined;

  /** None if the machine has no plain stack pointer, or promises what its stack holds. */
  static of({ registers }: Machine, cpu: Cpu, shadow: Shadow): StackWatch | undefined {
    const holders = registers.find(({ role }) => role === "stack")?.holders ?? [];
    if (holders.length !== 1 || holders[0].type !== "i32") return undefined;
    const pointer = holders[0] as Register<"i32">;
    return shadow.memory.get(cpu.get(pointer) - 1) > 0 ? new StackWatch(pointer, cpu, shadow) : undefined;
  }

  private constructor(
    readonly pointer: Register<"i32">,
    private readonly cpu: Cpu,
    private readonly shadow: Shadow,
  ) {
    this.low = this.high = cpu.get(pointer);
  }

  /** @param isRelative Whether the new top was worked out from the old one. */
  move(top: number, isRelative: boolean): void {
    if (top >= this.low && top <= this.high) return;
    this.growsDown ??= isRelative && top < this.low;
    if (!isRelative || top < this.low - LARGEST_FRAME || top > this.high + LARGEST_FRAME) this.low = this.high = top;
    else if (top < this.low) this.low = top;
    else this.high = top;
  }

  /** @param top Where the return puts the pointer, if it moves it. */
  leaveCall(top = this.cpu.get(this.pointer)): void {
    if (!this.growsDown) return;
    this.shadow.abandon(this.low, top);
    this.low = top;
  }
}
