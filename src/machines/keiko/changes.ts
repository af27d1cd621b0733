import type { Operand } from "../../ir/arithmetic";
import type { Builder } from "../../ir/builder";
import type { I32, Register } from "../../ir/value";
import type { Cpu } from "../../model/cpu";
import { RESULT } from "./registers";

/** A service's own work, on up to three values. A number that it gives is the result of the call. */
export type Work = (first: number, second: number, third: number) => number | undefined;

/**
 * What an instruction does to the stack and the frame. They are gathered apart from the builder, which drops its
 * changes when a service takes over, so that the same ones can be made in either way.
 */
export class Changes {
  private readonly stores: I32[] = [];
  private readonly writes = new Map<Register<"i32">, I32 | undefined>();
  private transfer: { readonly kind: "jump" | "call" | "return"; readonly target: I32 } | undefined;

  constructor(private readonly m: Builder) {}

  store(address: I32, word: I32): void {
    this.stores.push(address, word);
  }

  set(register: Register<"i32">, value: Operand<"i32">): void {
    this.writes.set(register, this.m.of("i32", value));
  }

  forget(register: Register<"i32">): void {
    this.writes.set(register, undefined);
  }

  go(kind: "jump" | "call" | "return", target: Operand<"i32">): void {
    this.transfer = { kind, target: this.m.of("i32", target) };
  }

  commit(): void {
    const { m, stores, transfer } = this;
    for (let at = 0; at < stores.length; at += 2) m.store(stores[at], stores[at + 1]);
    for (const [register, value] of this.writes) {
      if (value) m.set(register, value);
      else m.forget(register);
    }
    if (transfer) m[transfer.kind](transfer.target);
  }

  /** Does `work` with the values, and then makes the changes. A `trap` is for what is not expected to carry on. */
  serve(cpu: Cpu, how: "service" | "trap", work: Work, ...values: I32[]): void {
    const { m, stores, transfer } = this;
    const writes = [...this.writes].flatMap(([register, value]) => (value ? [{ register, value }] : []));
    const firstStore = values.length;
    const firstWrite = firstStore + stores.length;
    const run = (...numbers: number[]): void => {
      for (let at = firstStore; at < firstWrite; at += 2) cpu.memory.check(numbers[at], 4, true);
      const result = work(numbers[0], numbers[1], numbers[2]);
      for (let at = firstStore; at < firstWrite; at += 2) cpu.memory.write(numbers[at], 4, numbers[at + 1]);
      for (let at = 0; at < writes.length; at++) cpu.set(writes[at].register, numbers[firstWrite + at]);
      if (result !== undefined) cpu.set(RESULT[0], result);
      if (transfer) cpu[transfer.kind](numbers[firstWrite + writes.length]);
    };
    m[how](run, ...values, ...stores, ...writes.map(({ value }) => value), ...(transfer ? [transfer.target] : []));
  }
}
