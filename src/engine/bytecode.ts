import { Move, STEP_SIZE } from "../ir/evaluate";
import type { Commit, JumpTable, Load, Path, PrintFormat, Service, Store } from "../ir/instruction";
import { bytesOf, isReinterpretation, Op } from "../ir/operations";
import type { I32, Value } from "../ir/value";
import type { ObservedStep } from "../model/observer";
import type { Processor } from "./processor";
import type { Site, Translation } from "./sites";
import { CONSTANT_BYTES, CONSTANTS, REGISTERS, slotOf, TEMPORARIES, TEMPORARY_BYTES } from "./state";

/** The steps that `evaluate` leaves to the interpreter. Each has three operands; an access has an `AccessField` more. */
export enum Effect {
  /** Result, address, bytes. */
  Load = 0x20,
  /** Value, address, bytes. */
  Store,
  CheckStore,
  /** Condition, where to go on if it is zero. */
  SkipUnless,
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

export enum AccessField {
  /** The offset in `zoneTable` of the zone that it last touched. */
  Zone = 4,
  /** The bits of every zone that it has touched. */
  Seen = 5,
  /** How many addresses it covers. */
  Size = 6,
  Count = 8,
}

export interface ServiceCall {
  readonly service: Service;
  readonly slots: readonly number[];
}

const MOST_CODE = 1 << 23;
const ROOM_FOR_CONSTANTS = 1024;

/** The interpreter's program: each instruction's IR as flat steps over slots, which are words of the run's memory. */
export class Bytecode {
  code = new Int32Array(1024);
  services: ServiceCall[] = [];
  tables: JumpTable[] = [];
  observations: ObservedStep[] = [];
  private length = 0;
  private constants = new Map<number | bigint, number>();
  private nextConstant = CONSTANTS >> 2;
  private nextTemporary = 0;
  private profiles = new Map<Load | Store, number>();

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
    const { translation } = site;
    translation.entry = this.length;
    this.nextTemporary = TEMPORARIES >> 2;
    this.addPath(site, translation.path, new Map(), [], []);
    if (this.profiles.size > 0) [translation.profiles, this.profiles] = [this.profiles, new Map()];
  }

  private addPath(site: Site, path: Path, slots: Map<Value, number>, loads: Load[], conditions: I32[]): void {
    for (const step of path.steps) {
      if (step.kind === "load") {
        const address = this.compute(step.address, slots);
        const result = this.temporary(step.result);
        slots.set(step.result, result);
        this.addAccess(Effect.Load, step, result, address);
        loads.push(step);
      } else {
        const skip = this.emit(Effect.SkipUnless, this.compute(step.condition, slots));
        conditions.push(step.condition);
        this.addPath(site, step.path, new Map(slots), [...loads], [...conditions]);
        this.code[skip + 2] = this.length;
      }
    }
    const { ending } = path;
    const observe = (): void => {
      if (!this.cpu.observer?.beforeChanges) return;
      const bitsOf = (value: Value): number | bigint => this.bitsOf(value, slots);
      this.emit(
        Effect.Observe,
        this.observations.push({ address: site.address >>> 0, loads, conditions, ending, bitsOf }) - 1,
      );
    };
    if (ending.kind === "commit") {
      this.addCommit(site, ending, slots, observe);
    } else {
      const call = { service: ending, slots: ending.values.map((value) => this.compute(value, slots)) };
      observe();
      this.emit(Effect.Service, this.services.push(call) - 1);
    }
  }

  private addCommit(site: Site, commit: Commit, slots: Map<Value, number>, observe: () => void): void {
    const { stores, prints, writes, table } = commit;
    const written = writes.map(({ register }) => slotOf(register));
    /** A value that is read after some register may have been written. */
    const held = (value: Value): number => {
      const slot = this.compute(value, slots);
      return written.includes(slot) ? this.copy(this.temporary(value), slot, value) : slot;
    };
    const storeSlots = stores.map(({ value, address }) => [this.compute(value, slots), this.compute(address, slots)]);
    const printSlots = prints.map(({ value }) => this.compute(value, slots));
    const writeSlots = writes.map(({ value }) => (value ? held(value) : 0));
    const target = held(commit.target);
    const index = table ? held(table.index) : 0;

    if (stores.length > 1 || this.cpu.observer) {
      for (const [at, store] of stores.entries()) this.addAccess(Effect.CheckStore, store, 0, storeSlots[at][1]);
    }
    observe();
    for (const [at, store] of stores.entries())
      this.addAccess(Effect.Store, store, storeSlots[at][0], storeSlots[at][1]);
    for (const [at, { format, value }] of prints.entries()) this.addPrint(format, value, printSlots[at]);
    for (const [at, { value }] of writes.entries()) if (value) this.copy(written[at], writeSlots[at], value);
    if (writes.some(({ register, value }) => value && this.cpu.watchedRegisters.has(register)))
      this.emit(Effect.WatchedWrite);
    if (commit.mode !== undefined) this.emit(Effect.SetMode, commit.mode);

    const isComputed = commit.target.op !== Op.Constant;
    if (table) this.emit(Effect.Table, target, this.tables.push(table) - 1, index);
    else if (commit.transfer !== "jump") this.emit(commit.transfer === "call" ? Effect.Call : Effect.Return, target);
    else if (!isComputed && commit.target.detail === site.next) this.emit(Effect.Next);
    else this.emit(Effect.Jump, target, Number(isComputed));
  }

  private addPrint(format: PrintFormat, value: Value, slot: number): void {
    if (format === "byte") this.emit(Effect.PrintByte, slot);
    else this.emit(Effect.PrintNumber, slot, Number(value.type === "i64"), Number(format === "signed"));
  }

  private addAccess(effect: Effect, access: Load | Store, value: number, address: number): void {
    this.profiles.set(access, this.emit(effect, value, address, access.bytes));
    this.emit(0, 0, this.cpu.memory.sizeOf(access.bytes));
  }

  private compute(value: Value, slots: Map<Value, number>): number {
    if (value.op === Op.Register) return (REGISTERS + Number(value.detail)) >> 2;
    if (value.op === Op.Constant) return this.constant(value.detail);
    let slot = slots.get(value);
    if (slot !== undefined) return slot;
    if (value.op === Op.Load) throw new Error("a value was loaded on one path and used on another");
    const [a, b, c] = value.operands.map((operand) => this.compute(operand, slots));
    slot = this.temporary(value);
    if (value.op === Op.Select) {
      this.copy(slot, b, value);
      this.emit(bytesOf(value.type) === 8 ? Move.PairIf : Move.WordIf, slot, a, c);
    } else if (isReinterpretation(value.op)) {
      this.copy(slot, a, value);
    } else {
      this.emit(value.op, slot, a, b);
    }
    slots.set(value, slot);
    return slot;
  }

  private bitsOf(value: Value, slots: Map<Value, number>): number | bigint {
    const { op, detail } = value;
    if (op === Op.Constant) return typeof detail === "bigint" ? BigInt.asUintN(64, detail) : detail >>> 0;
    const slot = op === Op.Register ? (REGISTERS + Number(detail)) >> 2 : slots.get(value);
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
    this.emit(bytesOf(value.type) === 8 ? Move.Pair : Move.Word, to, from);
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
