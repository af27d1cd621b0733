import { CANONICAL_NAN_F32, CANONICAL_NAN_F64_HIGH } from "../../ir/evaluate";
import { Op } from "../../ir/operations";
import type { Value } from "../../ir/value";
import { immediateDominators } from "./dominators";
import { HELPERS, Shape, SIGNATURES } from "./runtime";
import type { Block, BoundsCheck, Callee, Place, Procedure, Statement, Terminator } from "./ssa";
import { analyseUsage, type Usage } from "./usage";
import { Wasm, WasmFunction } from "./wasm-function";
import { encodeModule } from "./wasm-module";

const SATURATING_TRUNCATIONS = new Map([
  [Op.TruncateS, 2],
  [Op.TruncateU, 3],
  [Op.TruncateS64, 6],
]);

/** A frame needs at most a slot for each value, and this much for the host's own use. */
const FRAME_OVERHEAD_BYTES = 192;

/**
 * A module that exports the region as `run`.
 * @param shift The logarithm of the bytes at each guest address.
 */
export function emitModule(procedure: Procedure, shift: number): Uint8Array<ArrayBuffer> {
  const functions = [{ name: "run", signature: Shape.Region, body: new Emitter(procedure, shift).run() }];
  return encodeModule({
    signatures: SIGNATURES,
    imports: [],
    functions,
    tableSize: HELPERS.length + procedure.callees.length,
  });
}

/** Control flow follows the dominator tree, as in Norman Ramsey's "Beyond Relooper" (ICFP 2022). */
class Emitter {
  private readonly f = new WasmFunction(3);
  private readonly usage: Usage;
  private readonly locals = new Map<Value, number>();
  /** The values whose locals are set on every way here, and the order in which they were. */
  private readonly available = new Set<Value>();
  private readonly trail: Value[] = [];
  /** For each block, the blocks that it dominates and that are entered by a branch rather than emitted in place. */
  private readonly followers: Block[][];
  private readonly frameBytes: ((bytes: number) => void)[] = [];

  constructor(
    private readonly procedure: Procedure,
    private readonly shift: number,
  ) {
    const { blocks } = procedure;
    this.usage = analyseUsage(procedure);
    this.locals.set(procedure.depth, 0).set(procedure.room, 1);
    this.followers = blocks.map(() => []);
    for (const [index, dominator] of immediateDominators(blocks).entries()) {
      const { predecessors } = blocks[index];
      if (predecessors.length > 1 || predecessors[0]?.terminator?.kind === "switch")
        this.followers[dominator].push(blocks[index]);
    }
  }

  run(): WasmFunction {
    this.block(this.procedure.blocks[0]);
    for (const fill of this.frameBytes) fill(FRAME_OVERHEAD_BYTES + 8 * this.f.locals.length);
    return this.f.op(Wasm.Unreachable).shareLocals();
  }

  private block(block: Block): void {
    const { f } = this;
    const start = this.trail.length;
    const followers = this.followers[block.index];
    if (block.isLoopHeader) f.open(Wasm.Loop, block);
    for (const follower of followers.toReversed()) f.open(Wasm.Block, follower);
    for (const statement of block.statements) this.statement(statement);
    if (block.terminator) this.terminator(block, block.terminator);
    for (const follower of followers) {
      f.end();
      this.block(follower);
    }
    if (block.isLoopHeader) f.end();
    this.forgetSince(start);
  }

  private terminator(from: Block, terminator: Terminator): void {
    const { f } = this;
    if (terminator.kind === "goto") {
      const { target } = terminator;
      if (target.predecessors.length === 1 && target.index > from.index) this.block(target);
      else f.branch(target);
    } else if (terminator.kind === "branch") {
      this.push(terminator.condition);
      f.open(Wasm.If);
      this.block(terminator.ifTrue);
      f.end();
      this.block(terminator.ifFalse);
    } else {
      this.push(terminator.index);
      f.branchTable(terminator.cases, terminator.otherwise);
    }
  }

  private statement(statement: Statement): void {
    const { f } = this;
    const { counts, onMainPath } = this.usage;
    switch (statement.kind) {
      case "compute":
        if (onMainPath.has(statement.value) && !this.isAtHand(statement.value)) {
          this.compute(statement.value);
          f.set(this.define(statement.value));
        }
        break;
      case "read":
        if (counts.has(statement.result)) {
          const offset = this.pushPointer(statement.place);
          f.load(statement.result.type, statement.bytes, offset).set(this.localOf(statement.result));
        }
        break;
      case "write": {
        const offset = this.pushPointer(statement.place);
        this.push(statement.value);
        f.store(statement.value.type, statement.bytes, offset);
        break;
      }
      case "assign": {
        const live = [...statement.phis.entries()].filter(
          ([at, phi]) => counts.has(phi) && statement.values[at] !== phi,
        );
        for (const [at] of live) this.push(statement.values[at]);
        for (const [, phi] of live.reverse()) f.set(this.localOf(phi));
        break;
      }
      case "invoke":
        for (const value of statement.values) this.push(value);
        this.invoke(statement.callee);
        f.set(this.localOf(statement.result));
        break;
      case "unlikely":
        this.push(statement.condition);
        this.unlikely(statement.body);
        break;
      case "check":
        this.check(statement.check, statement.body);
        break;
      case "leave":
        this.push(statement.value);
        f.op(Wasm.Return);
        break;
    }
  }

  private unlikely(body: readonly Statement[]): void {
    const start = this.trail.length;
    this.f.ifUnlikely();
    for (const statement of body) this.statement(statement);
    this.f.end();
    this.forgetSince(start);
  }

  private check({ base, window, low, high, pointer }: BoundsCheck, body: readonly Statement[]): void {
    const { f } = this;
    const local = this.localOf(pointer);
    f.i32(window.end - window.start - (high - low));
    this.push(base);
    f.i32(low - window.start)
      .op(Op.Add)
      .tee(local)
      .op(Op.LtU);
    this.unlikely(body);
    if (this.shift > 0) f.get(local).i32(this.shift).op(Op.Shl).set(local);
  }

  private invoke(callee: Callee): void {
    const helper = HELPERS.findIndex(({ name }) => name === callee);
    if (callee === "self") this.f.op(Wasm.Call, 0);
    else if (typeof callee === "number") this.f.i32(HELPERS.length + callee).callIndirect(Shape.Region);
    else this.f.i32(helper).callIndirect(HELPERS[helper].signature);
  }

  /** Returns the offset that goes with the pointer. */
  private pushPointer({ pointer, offset, check }: Place): number {
    if (pointer) this.push(pointer);
    else this.f.i32(0);
    return offset - (check ? check.low * 2 ** this.shift : 0);
  }

  private isAtHand(value: Value): boolean {
    return value.op === Op.Constant || value.op === Op.Opaque || this.available.has(value);
  }

  private push(value: Value): void {
    const { f } = this;
    if (value === this.procedure.frameBytes) this.frameBytes.push(f.placeholder());
    else if (value.op === Op.Constant) f.constant(value.type, value.detail);
    else if (this.isAtHand(value)) f.get(this.localOf(value));
    else {
      this.compute(value);
      if (this.usage.counts.get(value) !== 1) f.tee(this.define(value));
    }
  }

  private compute(value: Value): void {
    const { f } = this;
    const { op, operands } = value;
    if (op === Op.Join) {
      this.push(operands[0]);
      f.op(Op.ExtendU);
      this.push(operands[1]);
      f.op(Op.ExtendU).i64(32n).op(Op.Shl64).op(Op.Or64);
      return;
    }
    for (const operand of operands) this.push(operand);
    if (op === Op.Select) f.op(Wasm.Select);
    else if (op === Op.High) f.high();
    else if (op === Op.CanonicalF32 || op === Op.CanonicalF64) this.canonicalise(value);
    else if (SATURATING_TRUNCATIONS.has(op)) f.op(Wasm.Prefix, SATURATING_TRUNCATIONS.get(op));
    else f.op(op);
  }

  /** A branch rather than a select, so that the test does not delay what uses the value. */
  private canonicalise(value: Value): void {
    const local = this.localOf(value);
    const isDouble = value.type === "f64";
    const nan = isDouble ? BigInt(CANONICAL_NAN_F64_HIGH) << 32n : CANONICAL_NAN_F32;
    // On x86 "not less or equal" is one branch, and "not equal" two.
    this.f
      .tee(local)
      .get(local)
      .op(isDouble ? Op.LeF64 : Op.LeF32)
      .op(Op.IsZero);
    this.f.ifUnlikely().constant(value.type, nan).set(local).end().get(local);
  }

  private localOf(value: Value): number {
    let local = this.locals.get(value);
    if (local === undefined) {
      local = this.f.newLocal(value.type);
      this.locals.set(value, local);
    }
    return local;
  }

  private define(value: Value): number {
    this.available.add(value);
    this.trail.push(value);
    return this.localOf(value);
  }

  private forgetSince(length: number): void {
    for (const value of this.trail.splice(length)) this.available.delete(value);
  }
}
