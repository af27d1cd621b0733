import type { F64, I32, I64, Register } from "../../ir/value";
import { Addressing, isMemory, type Operand } from "./isa";
import { REGISTERS } from "./registers";
import { DATA_STACK, HIGH_STACK, type Stack } from "./stacks";
import type { Step } from "./step";

/** An operand of the instruction being described. Reading a stack pops it, and writing one pushes. */
export class Place {
  /** The sum of the operand's registers, as they were before the instruction. */
  private readonly registerSum: I64 | undefined;

  constructor(
    private readonly step: Step,
    private readonly operand: Operand,
  ) {
    const [first, second] = operand.registers.map((number) => step.wordIn(REGISTERS[number]));
    this.registerSum = second ? step.m.add(first, second) : first;
  }

  get isMemory(): boolean {
    return isMemory(this.operand);
  }

  /** For an operand whose role is to be a register. */
  get register(): Register<"i64"> {
    return REGISTERS[this.operand.registers[0]] as Register<"i64">;
  }

  get(): I64 {
    const { step, operand } = this;
    if (this.isMemory) return step.load(this.address());
    if (operand.addressing === Addressing.Pooled) return step.m.i64(step.run.constantAt(operand.number) ?? 0);
    return this.pointer();
  }

  set(word: I64): void {
    const { step, stack } = this;
    if (this.isMemory) step.store(this.address(), word);
    else if (stack) step.push(stack, word);
    else step.m.set(this.register, word);
  }

  getDouble(): F64 {
    return this.step.m.f64OfBits(this.get());
  }

  setDouble(value: F64): void {
    this.set(this.step.m.bitsOfF64(value));
  }

  /** The sum of the operand's parts: for one in memory, what follows the `*`, with its byte offset. */
  pointer(): I64 {
    const { m } = this.step;
    const base = this.base();
    return base ? m.add(base, this.operand.number) : m.i64(this.operand.number);
  }

  private address(): I32 {
    const { m } = this.step;
    const base = this.base();
    return base ? m.add(m.low(base), this.operand.number) : m.i32(this.operand.number);
  }

  /** The part of the operand that is not a constant. */
  private base(): I64 | undefined {
    return this.stack ? this.step.popFor(this, this.stack) : this.registerSum;
  }

  private get stack(): Stack | undefined {
    const { addressing } = this.operand;
    if (addressing === Addressing.Stack || addressing === Addressing.ThroughStack) return DATA_STACK;
    return addressing === Addressing.HighStack || addressing === Addressing.ThroughHighStack ? HIGH_STACK : undefined;
  }
}

/** What an instruction does. One that has two operands reads the second first, as the top of a stack would be. */
export type Meaning = (step: Step, first: Place, second: Place) => void;
