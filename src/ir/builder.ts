import { Arithmetic, type Operand } from "./arithmetic";
import type {
  Arguments,
  Arm,
  Commit,
  Expectation,
  JumpTable,
  Load,
  Path,
  Print,
  PrintFormat,
  Service,
  Store,
  Transfer,
} from "./instruction";
import { bytesOf, Op, type Type } from "./operations";
import { type I32, type I64, knownI32, type Register, Value } from "./value";

/** The path being built, with the changes that its commit will make. */
interface Draft {
  steps: (Load | Arm)[];
  stores: Store[];
  writes: Map<Register, Value | undefined>;
  prints: Print[];
  transfer: Transfer;
  target: I32;
  table: JumpTable | undefined;
  expectations: readonly Expectation[];
  mode: number | undefined;
  /** Once set, the path is closed and later calls have no effect. */
  ending: Commit | Service | undefined;
}

/**
 * Describes one instruction. Nothing changes until the instruction ends: `get` sees an earlier `set`, but `load` sees
 * memory as it was before the instruction. Unless told otherwise, control goes on to the next instruction.
 */
export class Builder extends Arithmetic {
  private draft: Draft;
  private readonly initial = new Map<Register, Value>();

  /**
   * @param next The address of the instruction after this one.
   * @param mode State that seldom changes, and that code is specialised for. It starts at 0.
   */
  constructor(
    readonly address: number,
    readonly next: number,
    readonly mode: number,
  ) {
    super();
    this.draft = {
      steps: [],
      stores: [],
      writes: new Map(),
      prints: [],
      transfer: "jump",
      target: this.i32(next),
      table: undefined,
      expectations: [],
      mode: undefined,
      ending: undefined,
    };
  }

  get<T extends Type>(register: Register<T>): Value<T> {
    let value = this.draft.writes.get(register) ?? this.initial.get(register);
    if (!value) {
      value = new Value(Op.Register, register.type, [], register.offset);
      this.initial.set(register, value);
    }
    return value as Value<T>;
  }

  set<T extends Type>(register: Register<T>, value: Operand<T>): void {
    this.draft.writes.set(register, this.of(register.type, value));
  }

  /** Says that nothing will read the register before it is set again, so compiled code need not keep it. */
  forget(register: Register): void {
    this.draft.writes.set(register, undefined);
  }

  load<T extends Type>(type: T, address: Operand<"i32">, bytes: number = bytesOf(type)): Value<T> {
    const place = this.of("i32", address);
    const result = new Value(Op.Load, type, [place], bytes);
    if (!this.draft.ending) this.draft.steps.push({ kind: "load", address: place, bytes, result });
    return result;
  }

  store(address: Operand<"i32">, value: Value, bytes: number = bytesOf(value.type)): void {
    this.draft.stores.push({ address: this.of("i32", address), bytes, value });
  }

  /** Writes to standard output: the low byte, or the number in decimal. Compiled code does this on its own. */
  print(format: PrintFormat, value: I32 | I64): void {
    this.draft.prints.push({ format, value });
  }

  jump(target: Operand<"i32">): void {
    this.transfer("jump", target);
  }

  call(target: Operand<"i32">): void {
    this.transfer("call", target);
  }

  return(target: Operand<"i32">): void {
    this.transfer("return", target);
  }

  /**
   * A hint for a call: the convention has it return with this value in a stack or frame pointer. Compiled code tests
   * that, and then need not wait for the callee's loads or check the frame's bounds again.
   */
  expectOnReturn(register: Register<"i32">, value: I32): void {
    this.draft.expectations = [...this.draft.expectations, { register, value, isAddress: false }];
  }

  /** Likewise, for a pointer that the return will restore from this address. */
  expectRestored(register: Register<"i32">, address: I32): void {
    this.draft.expectations = [...this.draft.expectations, { register, value: address, isAddress: true }];
  }

  jumpIf(condition: I32, target: Operand<"i32">): void {
    this.when(condition, () => this.jump(target));
  }

  /** Jumps to `targets[index]`, or to `otherwise` if there is no such entry. */
  jumpTable(index: I32, targets: readonly number[], otherwise: number): void {
    this.jump(otherwise);
    this.draft.table = { index, targets };
  }

  /** Changing the mode leaves compiled code for a moment, so it suits what changes seldom. */
  setMode(mode: number): void {
    this.draft.mode = mode === this.mode ? undefined : mode;
  }

  /** If the condition holds, the instruction does what has been said so far, then `body`, and ends there. */
  when(condition: I32, body: () => void, { isRare = false } = {}): void {
    const known = knownI32(condition);
    if (known === 0 || this.draft.ending) return;
    if (known !== undefined) {
      body();
      this.finish();
      return;
    }
    const outer = this.draft;
    const { stores, writes, prints } = outer;
    this.draft = { ...outer, steps: [], stores: [...stores], writes: new Map(writes), prints: [...prints] };
    body();
    outer.steps.push({ kind: "arm", condition, path: this.finish(), isRare });
    this.draft = outer;
  }

  /** Drops the changes said so far, and lets `run` do the instruction's work with the given values. */
  service<Values extends Value[]>(run: (...values: Arguments<Values>) => void, ...values: Values): void {
    this.draft.ending ??= { kind: "service", run: run as Service["run"], values, exceptional: false };
  }

  /** A service for what is not expected to happen: `run` throws a `Fault`, or starts the guest's handler. */
  trap<Values extends Value[]>(run: (...values: Arguments<Values>) => void, ...values: Values): void {
    this.draft.ending ??= { kind: "service", run: run as Service["run"], values, exceptional: true };
  }

  trapIf<Values extends Value[]>(condition: I32, run: (...values: Arguments<Values>) => void, ...values: Values): void {
    this.when(condition, () => this.trap(run, ...values));
  }

  registersRead(): Register[] {
    return [...this.initial.keys()];
  }

  finish(): Path {
    const { steps, stores, writes, prints, transfer, target, table, expectations, mode } = this.draft;
    this.draft.ending ??= {
      kind: "commit",
      // Copies, because the engine profiles each store by its identity.
      stores: stores.map((store) => ({ ...store })),
      writes: Array.from(writes, ([register, value]) => ({ register, value })),
      prints: [...prints],
      transfer,
      target,
      table,
      expectations,
      mode,
    };
    return { steps, ending: this.draft.ending };
  }

  private transfer(transfer: Transfer, target: Operand<"i32">): void {
    this.draft.transfer = transfer;
    this.draft.target = this.of("i32", target);
    this.draft.table = undefined;
  }
}
