import { isWordOperation } from "../ir/evaluate";
import type { Commit, JumpTable, Load, Path, Print, Service, Store, Write } from "../ir/instruction";
import { bytesOf, isReinterpretation, Op } from "../ir/operations";
import { type I32, splitOffset, type Value } from "../ir/value";
import type { ObservedStep } from "../model/observer";
import type { Processor } from "./processor";
import type { Site, Translation } from "./sites";
import { CONSTANT_BYTES, CONSTANTS, Control, REGISTERS, slotOf, TEMPORARIES, TEMPORARY_BYTES } from "./state";

/** What a step does. Each has three operands, most of them slots. Those with an `Op` keep it above the low byte. */
export enum Step {
  /** Result and two operands. */
  Word,
  Wide,
  /** The commonest of each of those, which would otherwise take a second dispatch. */
  Add,
  Join,
  /** Where to go on if the operation gives zero, and two operands. */
  SkipUnless,
  /** To, from. */
  Move,
  MovePair,
  /** Value, base, offset, and then the `AccessField`s. */
  Load,
  Store,
  CheckStore,
  /** Value, whether it has 64 bits, whether it is signed. */
  PrintNumber,
  PrintByte,
  SetMode,
  WatchedWrite,
  /** The index of an attachment. */
  Observe,
  // The rest end the instruction.
  Service,
  Next,
  /** Target, whether it is computed. */
  Jump,
  Call,
  Return,
  /** Default target, the index of an attachment, the table's index. */
  Table,
}

export const STEP_SIZE = 4;

export enum AccessField {
  /** The addresses from `Start` to `Start + Last` need no more checks. `Start` is at `Host` in the memory. */
  Start = 4,
  Last = 5,
  Host = 6,
  /** The bits of every zone that the access has touched. */
  Seen = 7,
  Count = 8,
}

export interface ServiceCall {
  readonly service: Service;
  readonly slots: readonly number[];
}

/** The slots that hold the values computed so far on one path. */
type Computed = Map<Value, number>;

const MOST_CODE = 1 << 23;
const ROOM_FOR_CONSTANTS = 1024;

/** The interpreter's program: each instruction's IR as flat steps over slots, which are words of the run's memory. */
export class Bytecode {
  code = new Int32Array(1024);
  readonly services: ServiceCall[] = [];
  readonly tables: JumpTable[] = [];
  readonly observations: ObservedStep[] = [];
  private length = 0;
  private readonly constants = new Map<number | bigint, number>();
  private nextConstant = CONSTANTS >> 2;
  private nextTemporary = 0;

  constructor(private readonly cpu: Processor) {}

  get isFull(): boolean {
    return this.length > MOST_CODE || this.nextConstant > ((CONSTANTS + CONSTANT_BYTES) >> 2) - ROOM_FOR_CONSTANTS;
  }

  /** The zones that an access has touched, as bits. */
  zonesSeen(translation: Translation, access: Load | Store): number {
    const at = translation.profiles?.get(access);
    return at === undefined ? 0 : this.code[at + AccessField.Seen];
  }

  add(site: Site): void {
    site.translation.entry = this.length;
    this.nextTemporary = TEMPORARIES >> 2;
    this.addPath(site, site.translation.path, new Map(), [], []);
  }

  /** An observer may ask for any value, so nothing may be fused away or changed early. */
  private get isObserved(): boolean {
    return this.cpu.observer?.beforeChanges !== undefined;
  }

  private addPath(site: Site, { steps, ending }: Path, computed: Computed, loads: Load[], conditions: I32[]): void {
    for (const step of steps) {
      if (step.kind === "load") {
        const result = this.temporary(step.result);
        computed.set(step.result, result);
        this.addAccess(Step.Load, site, step, result, computed);
        loads.push(step);
      } else {
        const skip = this.skipUnless(step.condition, computed);
        conditions.push(step.condition);
        this.addPath(site, step.path, new Map(computed), [...loads], [...conditions]);
        this.code[skip + 1] = this.length;
      }
    }
    if (this.isObserved) {
      this.prepareForObserver(site, ending, computed);
      const bitsOf = (value: Value): number | bigint => this.bitsOf(value, computed);
      this.emit(
        Step.Observe,
        this.observations.push({ address: site.address >>> 0, loads, conditions, ending, bitsOf }) - 1,
      );
    }
    if (ending.kind === "commit") {
      this.addCommit(site, ending, computed);
    } else {
      const call = { service: ending, slots: ending.values.map((value) => this.compute(value, computed)) };
      this.emit(Step.Service, this.services.push(call) - 1);
    }
  }

  private prepareForObserver(site: Site, ending: Commit | Service, computed: Computed): void {
    const values =
      ending.kind === "service"
        ? ending.values
        : [
            ending.target,
            ending.table?.index,
            ...[...ending.stores, ...ending.prints, ...ending.writes].map(({ value }) => value),
          ];
    for (const value of values) if (value) this.compute(value, computed);
    if (ending.kind === "commit")
      for (const store of ending.stores) this.addAccess(Step.CheckStore, site, store, 0, computed);
  }

  private addCommit(site: Site, commit: Commit, computed: Computed): void {
    const { stores, prints, writes, table } = commit;
    // A single store checks itself before it changes anything.
    for (const store of stores.length > 1 ? stores : []) this.addAccess(Step.CheckStore, site, store, 0, computed);
    for (const store of stores) this.addAccess(Step.Store, site, store, this.compute(store.value, computed), computed);
    for (const print of prints) this.addPrint(print, computed);
    const target = this.outsideRegisters(commit.target, computed);
    const index = table ? this.outsideRegisters(table.index, computed) : 0;
    this.addWrites(writes, computed);
    if (commit.mode !== undefined) this.emit(Step.SetMode, commit.mode);

    const isComputed = commit.target.op !== Op.Constant;
    if (table) this.emit(Step.Table, target, this.tables.push(table) - 1, index);
    else if (commit.transfer !== "jump") this.emit(commit.transfer === "call" ? Step.Call : Step.Return, target);
    else if (!isComputed && commit.target.detail === site.next) this.emit(Step.Next);
    else this.emit(Step.Jump, target, Number(isComputed));
  }

  /** A value goes straight into its register, unless a later value still needs what that register holds. */
  private addWrites(writes: readonly Write[], computed: Computed): void {
    const postponed: [number, number, Value][] = [];
    for (const [position, { register, value }] of writes.entries()) {
      if (!value) continue;
      const slot = slotOf(register);
      if (writes.some((later, at) => at > position && later.value && reads(later.value, register.offset))) {
        postponed.push([slot, this.outsideRegisters(value, computed), value]);
      } else if (isWordOperation(value.op) && !computed.has(value)) {
        this.emitOperation(Step.Word, slot, value, computed);
      } else {
        this.copy(slot, this.compute(value, computed), value);
      }
    }
    for (const [to, from, value] of postponed) this.copy(to, from, value);
    if (writes.some(({ register, value }) => value && this.cpu.watchedRegisters.has(register)))
      this.emit(Step.WatchedWrite);
  }

  private addPrint({ format, value }: Print, computed: Computed): void {
    const slot = this.compute(value, computed);
    if (format === "byte") this.emit(Step.PrintByte, slot);
    else this.emit(Step.PrintNumber, slot, Number(value.type === "i64"), Number(format === "signed"));
  }

  private addAccess(step: Step, { translation }: Site, access: Load | Store, value: number, computed: Computed): void {
    const { base, offset } = this.isObserved ? { base: access.address, offset: 0 } : splitOffset(access.address);
    const at = this.emit(step | (access.bytes << 8), value, base ? this.compute(base, computed) : Control.Zero, offset);
    this.emit(0, -1);
    translation.profiles ??= new Map();
    translation.profiles.set(access, at);
  }

  /** The caller fills in where to skip to. */
  private skipUnless(condition: Value, computed: Computed): number {
    if (isWordOperation(condition.op) && !this.isObserved)
      return this.emitOperation(Step.SkipUnless, 0, condition, computed);
    return this.emit(Step.SkipUnless | (Op.Ne << 8), 0, this.compute(condition, computed), Control.Zero);
  }

  /** For a value that is read after some register may have been written. */
  private outsideRegisters(value: Value, computed: Computed): number {
    const slot = this.compute(value, computed);
    return slot < TEMPORARIES >> 2 ? this.copy(this.temporary(value), slot, value) : slot;
  }

  private compute(value: Value, computed: Computed): number {
    if (value.op === Op.Register) return (REGISTERS + Number(value.detail)) >> 2;
    if (value.op === Op.Constant) return this.constant(value.detail);
    const slot = computed.get(value) ?? this.computeAfresh(value, computed);
    computed.set(value, slot);
    return slot;
  }

  private computeAfresh(value: Value, computed: Computed): number {
    const { op } = value;
    if (op === Op.Load) throw new Error("a value was loaded on one path and used on another");
    const [a, b, c] = value.operands.map((operand) => this.compute(operand, computed));
    // These are only other views of slots that exist.
    if (op === Op.Low || op === Op.CanonicalF32 || op === Op.CanonicalF64 || isReinterpretation(op)) return a;
    if (op === Op.High) return a + 1;
    if (op === Op.Join && a % 2 === 0 && b === a + 1) return a;

    const slot = this.temporary(value);
    if (op !== Op.Select) {
      this.emitOperation(isWordOperation(op) ? Step.Word : Step.Wide, slot, value, computed);
      return slot;
    }
    this.copy(slot, b, value);
    this.emit(Step.SkipUnless | (Op.Ne << 8), this.length + 2 * STEP_SIZE, c, Control.Zero);
    return this.copy(slot, a, value);
  }

  private emitOperation(step: Step, first: number, { op, operands }: Value, computed: Computed): number {
    const [a, b] = operands.map((operand) => this.compute(operand, computed));
    if (op === Op.Add && step === Step.Word) return this.emit(Step.Add, first, a, b);
    if (op === Op.Join || op === Op.ExtendU) return this.emit(Step.Join, first, a, b ?? Control.Zero);
    return this.emit(step | (op << 8), first, a, b);
  }

  private bitsOf(value: Value, computed: Computed): number | bigint {
    const { op, detail } = value;
    if (op === Op.Constant) return typeof detail === "bigint" ? BigInt.asUintN(64, detail) : detail >>> 0;
    const slot = op === Op.Register ? this.compute(value, computed) : computed.get(value);
    if (slot === undefined) throw new Error("this value is not on the observed path");
    const { i32, u64 } = this.cpu.state.slots;
    return bytesOf(value.type) === 8 ? u64[slot >> 1] : i32[slot] >>> 0;
  }

  private constant(bits: number | bigint): number {
    let slot = this.constants.get(bits);
    if (slot === undefined) {
      slot = this.nextConstant;
      this.nextConstant += 2;
      this.constants.set(bits, slot);
      this.cpu.state.slots.write(slot, bits);
    }
    return slot;
  }

  private temporary(value: Value): number {
    const slot = bytesOf(value.type) === 8 ? (this.nextTemporary + 1) & ~1 : this.nextTemporary;
    this.nextTemporary = slot + bytesOf(value.type) / 4;
    if (this.nextTemporary * 4 > TEMPORARIES + TEMPORARY_BYTES) throw new Error("an instruction's IR is too large");
    return slot;
  }

  private copy(to: number, from: number, value: Value): number {
    this.emit(bytesOf(value.type) === 8 ? Step.MovePair : Step.Move, to, from);
    return to;
  }

  private emit(step: number, a = 0, b = 0, c = 0): number {
    const at = this.length;
    if (at === this.code.length) {
      const larger = new Int32Array(at * 2);
      larger.set(this.code);
      this.code = larger;
    }
    this.code[at] = step;
    this.code[at + 1] = a;
    this.code[at + 2] = b;
    this.code[at + 3] = c;
    this.length += STEP_SIZE;
    return at;
  }
}

/** Whether computing a value reads the register at this offset. A load has been done by then. */
function reads(value: Value, offset: number): boolean {
  const reached = new Set([value]);
  for (const { op, detail, operands } of reached) {
    if (op === Op.Register && detail === offset) return true;
    if (op !== Op.Load) for (const operand of operands) reached.add(operand);
  }
  return false;
}
