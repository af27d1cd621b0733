import { Arithmetic } from "../../ir/arithmetic";
import { Op, type Type } from "../../ir/operations";
import { type I32, Value } from "../../ir/value";
import { entryOf } from "../../source/maps";
import type { Helper } from "./runtime";
import type { Window } from "./windows";

/**
 * One comparison that covers every access at `base + offset` for offsets from `low` up to `high`. Later accesses
 * widen it, so its bounds are final only when the whole region has been translated.
 */
export interface BoundsCheck {
  readonly base: Value;
  readonly window: Window;
  low: number;
  high: number;
  /** The byte offset of `base + low` in the window. */
  readonly pointer: I32;
  readonly block: Block;
}

/** The bytes at `pointer + offset` in the WebAssembly memory. With a check, the offset is as if its `low` were 0. */
export interface Place {
  readonly pointer: Value | undefined;
  readonly offset: number;
  readonly check?: BoundsCheck;
}

/** A helper, this region itself, or the index of another in `callees`. */
export type Callee = Helper | "self" | number;

export type Statement =
  /** Where to compute a value, if the main path needs it. Values that only exits need are computed there. */
  | { readonly kind: "compute"; readonly value: Value }
  | { readonly kind: "read"; readonly result: Value; readonly place: Place; readonly bytes: number }
  | { readonly kind: "write"; readonly value: Value; readonly place: Place; readonly bytes: number }
  /** Sets phis, all at once. */
  | { readonly kind: "assign"; readonly phis: readonly Value[]; readonly values: readonly Value[] }
  | { readonly kind: "invoke"; readonly callee: Callee; readonly values: readonly Value[]; readonly result: I32 }
  | { readonly kind: "unlikely"; readonly condition: Value; readonly body: readonly Statement[] }
  | { readonly kind: "check"; readonly check: BoundsCheck; readonly body: readonly Statement[] }
  | { readonly kind: "leave"; readonly value: Value };

/** The targets of a branch or a switch have no other predecessor, so every edge has a block to put its moves in. */
export type Terminator =
  | { readonly kind: "goto"; readonly target: Block }
  | { readonly kind: "branch"; readonly condition: Value; readonly ifTrue: Block; readonly ifFalse: Block }
  | { readonly kind: "switch"; readonly index: Value; readonly cases: readonly Block[]; readonly otherwise: Block };

export class Block {
  readonly statements: Statement[] = [];
  /** Absent if the last statement leaves. */
  terminator: Terminator | undefined;
  isLoopHeader = false;

  constructor(
    readonly index: number,
    readonly predecessors: readonly Block[],
  ) {}
}

/** Makes values so that equal expressions are the same object. */
export class Values extends Arithmetic {
  private readonly made = new Map<unknown, Map<unknown, Value[]>>();

  opaque<T extends Type>(type: T): Value<T> {
    return new Value(Op.Opaque, type, [], 0);
  }

  /** A float constant stays a float, so that a loop that starts from one still gets a float phi. */
  protected override fold<T extends Type>(op: Op, type: T, operands: readonly Value[]): Value<T> {
    return op === Op.BitsOfF64 || op === Op.BitsOfF32
      ? this.node(op, type, operands, 0)
      : super.fold(op, type, operands);
  }

  protected override node<T extends Type>(
    op: Op,
    type: T,
    operands: readonly Value[],
    detail: number | bigint,
  ): Value<T> {
    const first = operands[0] ?? type;
    const second = operands[1] ?? detail;
    const bySecond = entryOf(this.made, first, () => new Map<unknown, Value[]>());
    const similar = entryOf(bySecond, second, () => []);
    for (const value of similar) if (value.op === op && value.operands[2] === operands[2]) return value as Value<T>;
    const value = new Value(op, type, operands, detail);
    similar.push(value);
    return value;
  }
}

/** A region in static single assignment form. Blocks are listed so that only loops' back edges go backwards. */
export class Procedure {
  readonly blocks: Block[] = [];
  readonly values = new Values();
  /** The parameters; see `Reason`. */
  readonly depth = this.values.opaque("i32");
  readonly room = this.values.opaque("i32");
  /** The bytes of the host's stack that this function's frame may take, which only the emitter knows. */
  readonly frameBytes = this.values.opaque("i32");
  /** The addresses of the regions that its table holds. */
  readonly callees: number[] = [];

  newBlock(predecessors: readonly Block[]): Block {
    const block = new Block(this.blocks.length, predecessors);
    this.blocks.push(block);
    return block;
  }
}

export function fixedPlace(offset: number): Place {
  return { pointer: undefined, offset };
}
