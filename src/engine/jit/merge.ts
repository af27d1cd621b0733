import { Op } from "../../ir/operations";
import { anyNaN } from "../../ir/simplify";
import type { Register, Value } from "../../ir/value";
import type { Exits } from "./exits";
import type { Loop, Node } from "./graph";
import {
  type Cell,
  FUEL,
  integerType,
  isLinkage,
  isSameCell,
  Knowledge,
  OUTPUT_AT,
  OUTPUT_END,
  unwrapBits,
  wholeOf,
} from "./knowledge";
import type { Block, Procedure, Statement } from "./ssa";

/** A phi, and how to find its value at the end of a way in. */
interface Phi {
  readonly phi: Value;
  readonly incoming: (from: Knowledge) => Value;
}

function hasOnlyCanonicalNaN(value: Value): boolean {
  const isConverted = value.op === Op.ConvertS || value.op === Op.ConvertU || value.op === Op.ConvertS64;
  const isNumber =
    value.op === Op.Constant && value.type === "f64" && (~BigInt(value.detail) & 0x7ff0000000000000n) !== 0n;
  return isConverted || isNumber || anyNaN(value) !== value;
}

/** A block where paths meet. It keeps doubles in f64 locals, even those that the guest holds as two words. */
export class Meeting {
  /** What is known at the start of the block. Its user may go on to change it. */
  readonly start: Knowledge;
  private readonly block: Block;
  private readonly phis: Phi[] = [];
  private readonly held = new Set<number>();

  private constructor(
    private readonly procedure: Procedure,
    private readonly ways: readonly Knowledge[],
    /** For a loop: how to leave the region instead of entering the block. */
    private readonly leave?: (from: Knowledge) => Statement[],
  ) {
    this.block = procedure.newBlock(ways.map((way) => way.block));
    this.start = new Knowledge(procedure.values, this.block);
    this.start.checks = ways[0].checks.filter((check) => ways.every((way) => way.checks.includes(check)));
  }

  /** Joins paths that all go forwards. */
  static join(procedure: Procedure, ways: readonly Knowledge[]): Knowledge {
    if (ways.length === 1) return ways[0];
    const meeting = new Meeting(procedure, ways);
    const [first] = ways;
    const everywhere = [...first.registers].filter(([offset]) => ways.every((way) => way.registers.has(offset)));
    meeting.holdRegisters(
      everywhere.map(([offset, { value }]) => ({
        offset,
        varies: ways.some((way) => way.registers.get(offset)?.value !== value),
        dirty: ways.some((way) => way.registers.get(offset)?.dirty),
      })),
    );
    for (const cell of first.cells) {
      const twins = ways.map((way) => way.cells.find((other) => isSameCell(other, cell)));
      const { pointer, check } = cell.place;
      const isGoodEverywhere = !pointer || (check && meeting.start.checks.includes(check));
      if (twins.every((twin) => twin && (isGoodEverywhere || twin.place === cell.place))) {
        const doubtful = twins.some((twin) => twin?.doubtful);
        const varies = twins.some((twin) => twin?.value !== cell.value);
        if (!(doubtful && varies)) meeting.holdCell({ ...cell, doubtful }, varies);
      }
    }
    for (const way of ways) meeting.arrive(way);
    return meeting.start;
  }

  /** Opens a loop. Its back edges call `arrive` later. */
  static loop(procedure: Procedure, entry: Knowledge, header: Node, loop: Loop, exits: Exits): Meeting {
    const offsetsOf = (registers: Iterable<Register>): Set<number> => new Set(Array.from(registers, (r) => r.offset));
    const changing = [...loop.written, FUEL, ...(loop.prints ? [OUTPUT_AT] : [])];
    const used = [...loop.read, ...changing, ...(loop.prints ? [OUTPUT_END] : [])];
    for (const register of used) if (!loop.forgotten.has(register)) entry.get(register);
    const written = offsetsOf([...changing, ...loop.forgotten]);
    if (loop.callsOut) {
      // A call would write these back on every iteration.
      entry.release((offset) => !written.has(offset));
      for (const register of loop.read) if (!loop.forgotten.has(register)) entry.get(register);
    }

    const meeting = new Meeting(procedure, [entry], (from) => exits.interpret(from, header));
    meeting.block.isLoopHeader = true;
    meeting.holdRegisters(
      Array.from(entry.registers, ([offset, { dirty }]) => ({
        offset,
        varies: loop.callsOut || written.has(offset),
        dirty: dirty || written.has(offset),
      })),
    );
    for (const cell of entry.cells) {
      if (!loop.stores && !loop.callsOut) meeting.holdCell(cell, false);
      else if (cell.lastUsedBy.peeledFrom === header && !cell.doubtful) meeting.holdCell(cell, true);
      else if (isLinkage(cell, header.frame)) meeting.holdCell({ ...cell, doubtful: true }, false);
    }
    meeting.arrive(entry);
    return meeting;
  }

  /** Ends a path by bringing what it knows into the form that this block expects. */
  arrive(way: Knowledge): void {
    way.release((offset) => !this.held.has(offset));
    const values = this.phis.map(({ incoming }) => incoming(way));
    way.add({ kind: "assign", phis: this.phis.map(({ phi }) => phi), values });
    way.block.terminator = { kind: "goto", target: this.block };
  }

  private holdRegisters(plans: readonly { offset: number; varies: boolean; dirty: boolean }[]): void {
    const { values } = this.procedure;
    const valueIn = (way: Knowledge, offset: number): Value | undefined => way.registers.get(offset)?.value;
    const byOffset = new Map(plans.map((plan) => [plan.offset, plan]));
    const hold = (offset: number, value: Value): void => {
      this.held.add(offset);
      this.start.registers.set(offset, { value, dirty: byOffset.get(offset)?.dirty ?? true });
    };
    for (const { offset, varies } of plans.toSorted((a, b) => a.offset - b.offset)) {
      const sample = valueIn(this.ways[0], offset);
      if (!sample || this.held.has(offset)) continue;
      const wholes = this.ways.map((way) => wholeOf(valueIn(way, offset), valueIn(way, offset + 4)));
      if (!varies) {
        hold(offset, sample);
      } else if (byOffset.get(offset + 4)?.varies && wholes.some((whole) => whole?.op === Op.BitsOfF64)) {
        const half = (way: Knowledge, at: number): Value<"i32"> => way.get({ offset: at, type: "i32" });
        const whole = this.addPhi(wholes, (way) => values.join(half(way, offset), half(way, offset + 4)));
        hold(offset, values.make(Op.Low, "i32", whole));
        hold(offset + 4, values.make(Op.High, "i32", whole));
      } else {
        const samples = this.ways.map((way) => valueIn(way, offset));
        hold(
          offset,
          this.addPhi(samples, (way) => way.get({ offset, type: sample.type })),
        );
      }
    }
  }

  private holdCell(cell: Cell, varies: boolean): void {
    const valueIn = (way: Knowledge): Value | undefined =>
      way.cells.find((other) => isSameCell(other, cell) && !other.doubtful)?.value;
    const reload = (way: Knowledge): Value => way.read(integerType(cell.bytes), cell.place, cell.bytes);
    const value = varies ? this.addPhi(this.ways.map(valueIn), (way) => valueIn(way) ?? reload(way)) : cell.value;
    this.start.cells = [...this.start.cells, { ...cell, value }];
  }

  /** Returns the phi as an integer, though it is a float if any of the samples is the bits of one. */
  private addPhi(samples: readonly (Value | undefined)[], incoming: (from: Knowledge) => Value): Value {
    const { values } = this.procedure;
    const present = samples.filter((sample) => sample !== undefined);
    const floatBits = present.find((sample) => unwrapBits(sample) !== sample);
    if (!floatBits) {
      const phi = values.opaque(present[0].type);
      this.phis.push({ phi, incoming });
      return phi;
    }
    const phi = values.opaque(unwrapBits(floatBits).type);
    const toFloat = phi.type === "f64" ? Op.F64OfBits : Op.F32OfBits;
    const incomingFloat = (way: Knowledge): Value => values.make(toFloat, phi.type, incoming(way));
    // If only results of arithmetic come in, their NaNs can be made canonical after the phi, where it is seldom needed.
    const deferred = samples.every((sample) => sample && hasOnlyCanonicalNaN(unwrapBits(sample)));
    this.phis.push({ phi, incoming: deferred ? (way) => this.withAnyNaN(way, incomingFloat(way)) : incomingFloat });
    const canonical = phi.type === "f64" ? Op.CanonicalF64 : Op.CanonicalF32;
    return values.make(floatBits.op, floatBits.type, deferred ? values.make(canonical, phi.type, phi) : phi);
  }

  /** A back edge may bring a NaN whose bits matter, and then the region is left. */
  private withAnyNaN(way: Knowledge, value: Value): Value {
    if (this.leave && !hasOnlyCanonicalNaN(value)) {
      way.add({ kind: "unlikely", condition: this.procedure.values.ne(value, value), body: this.leave(way) });
    }
    return anyNaN(value);
  }
}
