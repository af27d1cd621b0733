import type { Operand } from "../../ir/arithmetic";
import type { Builder } from "../../ir/builder";
import type { F64, I32, I64 } from "../../ir/value";
import type { Blocks } from "../../model/configuration";
import { blockedRegister, jumpBeyondMemory, pairAtLastRegister } from "./faults";
import { LAST_ADDRESS } from "./isa";
import { GENERAL, PC } from "./registers";

/** A register that a command names. Using it obeys the configuration, and r15 is the program counter. */
export class RegisterOperand {
  constructor(
    private readonly m: Builder,
    private readonly blocks: Blocks,
    readonly number: number,
  ) {}

  get name(): string {
    return `r${this.number}`;
  }

  get(): I32 {
    const { m, name } = this;
    if (this.blocks.access.has(name)) m.trap(() => blockedRegister(name, false));
    return this.number === PC ? m.i32(m.next) : m.get(GENERAL[this.number]);
  }

  set(value: Operand<"i32">): void {
    this.claim();
    if (this.number === PC) this.m.jump(checkedTarget(this.m, this.m.of("i32", value), jumpBeyondMemory));
    else this.m.set(GENERAL[this.number], value);
  }

  /** Faults unless the register may be written. */
  claim(): void {
    if (this.blocks.write.has(this.name)) this.m.trap(() => blockedRegister(this.name, true));
  }

  /** The second register of the pair that starts here. */
  get partner(): RegisterOperand {
    if (this.number === PC) this.m.trap(pairAtLastRegister);
    return new RegisterOperand(this.m, this.blocks, Math.min(this.number + 1, PC));
  }

  getPair(): I64 {
    return this.m.join(this.get(), this.partner.get());
  }

  setPair(value: I64): void {
    const { partner } = this;
    this.set(this.m.low(value));
    partner.set(this.m.high(value));
  }

  getDouble(): F64 {
    return this.m.f64OfBits(this.getPair());
  }

  setDouble(value: F64): void {
    this.setPair(this.m.bitsOfF64(value));
  }
}

/** A bad target is blamed on the command that jumps, which has a source line. */
export function checkedTarget(m: Builder, target: I32, fault: (target: number) => never): I32 {
  m.trapIf(m.gtU(target, LAST_ADDRESS), fault, target);
  return target;
}
