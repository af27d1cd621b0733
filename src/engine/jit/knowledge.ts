import { bytesOf, Op, type Type } from "../../ir/operations";
import { knownI32, type Register, splitOffset, type Value } from "../../ir/value";
import type { Range } from "../../model/layout";
import { Control, REGISTERS } from "../state";
import type { Frame, Node } from "./graph";
import { type Block, type BoundsCheck, fixedPlace, type Place, type Statement, type Values } from "./ssa";

function controlRegister(name: string, slot: Control): Register<"i32"> {
  return { name, type: "i32", offset: slot * 4 - REGISTERS };
}

/** Control words that live in locals just as registers do. */
export const FUEL = controlRegister("fuel", Control.Fuel);
export const OUTPUT_AT = controlRegister("output", Control.OutputAt);
export const OUTPUT_END = controlRegister("output end", Control.OutputEnd);

/** A register that is in a local. It is `dirty` if memory does not have that value yet. */
export interface Held {
  readonly value: Value;
  readonly dirty: boolean;
}

/** Guest memory whose content is in a local. Memory always has it too. */
export interface Cell {
  readonly base: Value | undefined;
  readonly offset: number;
  readonly bytes: number;
  /** The addresses that it may lie at. */
  readonly within: Range;
  readonly place: Place;
  /** Its bits, as an integer. */
  readonly value: Value;
  readonly lastUsedBy: Node;
  /** Something may have overwritten it, so `value` is only what it is likely to hold. */
  readonly doubtful: boolean;
}

/** Whether a cell looks like a saved frame pointer or return address, which programs very seldom overwrite. */
export function isLinkage({ base, value }: Cell, frame: Frame): boolean {
  if (!base || value.type !== "i32") return false;
  for (let outer: Frame | undefined = frame; outer?.call; outer = outer.caller) {
    if (knownI32(value) === outer.call.next) return true;
  }
  return splitOffset(value).base === base;
}

export function isSameCell(cell: Cell, { base, offset, bytes }: Pick<Cell, "base" | "offset" | "bytes">): boolean {
  return cell.base === base && cell.offset === offset && cell.bytes === bytes;
}

export function integerType(bytes: number): Type {
  return bytes === 8 ? "i64" : "i32";
}

/** The 64-bit value that two i32s are the halves of. */
export function wholeOf(low: Value | undefined, high: Value | undefined): Value | undefined {
  return low?.op === Op.Low && high?.op === Op.High && low.operands[0] === high.operands[0]
    ? low.operands[0]
    : undefined;
}

/** The float that an integer is the bits of, or else the value itself. */
export function unwrapBits(value: Value): Value {
  return value.op === Op.BitsOfF64 || value.op === Op.BitsOfF32 ? value.operands[0] : value;
}

/** The end of a path through the region: the block being filled, and what is known there. */
export class Knowledge {
  /** By offset. */
  registers = new Map<number, Held>();
  cells: readonly Cell[] = [];
  /** The checks that every way here has passed. */
  checks: readonly BoundsCheck[] = [];

  constructor(
    private readonly values: Values,
    readonly block: Block,
  ) {}

  /** The same knowledge, in a block that follows. */
  continueIn(block: Block): Knowledge {
    const next = new Knowledge(this.values, block);
    next.registers = new Map(this.registers);
    next.cells = this.cells;
    next.checks = this.checks;
    return next;
  }

  add(statement: Statement): void {
    this.block.statements.push(statement);
  }

  read<T extends Type>(type: T, place: Place, bytes: number = bytesOf(type)): Value<T> {
    const result = this.values.opaque(type);
    this.add({ kind: "read", result, place, bytes });
    return result;
  }

  get<T extends Type>({ offset, type }: Pick<Register<T>, "offset" | "type">): Value<T> {
    let value = this.registers.get(offset)?.value;
    if (!value) {
      value = this.read(type, fixedPlace(REGISTERS + offset));
      this.registers.set(offset, { value, dirty: false });
    }
    return value as Value<T>;
  }

  set({ offset }: Register, value: Value): void {
    if (this.registers.get(offset)?.value === value) return;
    this.add({ kind: "compute", value });
    this.registers.set(offset, { value, dirty: true });
  }

  /** Forgets the cells that may have been overwritten, but keeps those that are unlikely to be as guesses. */
  doubt(frame: Frame, mayBeOverwritten: (cell: Cell) => boolean): void {
    this.cells = this.cells
      .filter((cell) => !mayBeOverwritten(cell) || isLinkage(cell, frame))
      .map((cell) => (mayBeOverwritten(cell) ? { ...cell, doubtful: true } : cell));
  }

  /** The writes that would bring memory up to date, for the registers that are `chosen`. */
  writeBacks(chosen: (offset: number) => boolean = () => true): Statement[] {
    const dirtyAt = (offset: number): Value | undefined => {
      const held = this.registers.get(offset);
      return held?.dirty && chosen(offset) ? held.value : undefined;
    };
    const writes: Statement[] = [];
    for (const offset of this.registers.keys()) {
      const own = dirtyAt(offset);
      if (!own || wholeOf(dirtyAt(offset - 4), own)) continue;
      const value = unwrapBits(wholeOf(own, dirtyAt(offset + 4)) ?? own);
      writes.push({ kind: "write", value, place: fixedPlace(REGISTERS + offset), bytes: bytesOf(value.type) });
    }
    return writes;
  }

  /** Puts registers back in memory and gives up their locals. */
  release(chosen: (offset: number) => boolean = () => true): void {
    for (const write of this.writeBacks(chosen)) this.add(write);
    for (const offset of this.registers.keys()) if (chosen(offset)) this.registers.delete(offset);
  }
}
