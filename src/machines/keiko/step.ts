import type { Builder } from "../../ir/builder";
import type { I32, I64, Value } from "../../ir/value";
import type { Cpu } from "../../model/cpu";
import type { Changes, Work } from "./changes";
import { type Image, type Instruction, instructionAt } from "./image";
import type { Services } from "./services";
import { Stack } from "./stack";

/** What instructions need from the run that they are part of. */
export interface Environment {
  readonly image: Image;
  readonly cpu: Cpu;
  readonly services: Services;
  /** What the program never uses, calls and returns need not keep up. */
  readonly uses: {
    readonly stackPointer: boolean;
    readonly wideResults: boolean;
    /** It has `RESULT` or `SLIDE`. */
    readonly resultRegister: boolean;
  };
}

/** One instruction while it is lifted: its stack of typed values, and the ways in which it can end. */
export class Step {
  readonly stack: Stack;
  private hasEnded = false;

  constructor(
    readonly m: Builder,
    readonly instruction: Instruction,
    readonly run: Environment,
  ) {
    this.stack = new Stack(m, instruction, run.uses.resultRegister);
  }

  /** @param type One of the letters of `isa.ts`. */
  pop(type: string): Value {
    const { m, stack } = this;
    const low = stack.pop();
    if (type === "F") return m.f32OfBits(low);
    if (type !== "D" && type !== "Q") return low;
    const bits = m.join(low, stack.pop());
    return type === "D" ? m.f64OfBits(bits) : bits;
  }

  /** The left and the right operand. */
  popTwo<V extends Value = I32>(type = "N"): [V, V] {
    const right = this.pop(type);
    return [this.pop(type) as V, right as V];
  }

  push(value: Value): void {
    const { m, stack } = this;
    if (value.type === "i32" || value.type === "f32") {
      stack.push(value.type === "i32" ? (value as I32) : m.bitsOfF32(value as Value<"f32">));
      return;
    }
    const bits = value.type === "i64" ? (value as I64) : m.bitsOfF64(value as Value<"f64">);
    stack.push(m.high(bits));
    stack.push(m.low(bits));
  }

  /** If the condition holds, the instruction does `body` and ends. */
  when(condition: I32, body: () => void): void {
    this.m.when(condition, () =>
      this.stack.aside(() => {
        body();
        this.finish();
      }),
    );
    this.hasEnded = false;
  }

  /** The changes that go on to the instruction at `target`. */
  towards(target: number): Changes {
    const changes = this.stack.settle(instructionAt(this.run.image, target) as Instruction);
    if (target !== this.m.next) changes.go("jump", target);
    return changes;
  }

  jump(target: number): void {
    this.end(this.towards(target));
  }

  jumpIf(condition: I32, target: number): void {
    this.when(condition, () => this.jump(target));
  }

  end(changes: Changes): void {
    changes.commit();
    this.hasEnded = true;
  }

  /** Ends with a service. */
  serve(changes: Changes, how: "service" | "trap", work: Work, ...values: I32[]): void {
    changes.serve(this.run.cpu, how, work, ...values);
    this.hasEnded = true;
  }

  fail(fault: (...values: number[]) => never, ...values: I32[]): void {
    this.m.trap(fault, ...values);
    this.hasEnded = true;
  }

  /** Goes on to the next instruction, unless something else has been said. */
  finish(): void {
    if (!this.hasEnded) this.jump(this.m.next);
  }
}

/** What a basic instruction does. `operand` is its first. */
export type Meaning = (step: Step, type: string, operand: number) => void;
