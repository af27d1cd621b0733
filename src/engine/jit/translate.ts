import type { Arm, Commit, Expectation, Load, Path, Print, Store } from "../../ir/instruction";
import { Op } from "../../ir/operations";
import { type I32, type I64, knownI32, type Register, splitOffset, type Value } from "../../ir/value";
import { entryOf } from "../../source/maps";
import type { Memory } from "../memory";
import { LONGEST_PRINT } from "../output";
import { REGISTERS } from "../state";
import { Accesses } from "./accesses";
import { INTERPRETED, knownTargets, needsInterpreter } from "./discover";
import { Exits } from "./exits";
import type { EdgeKey, Node } from "./graph";
import { FUEL, isSameCell, Knowledge, OUTPUT_AT, OUTPUT_END } from "./knowledge";
import { Meeting } from "./merge";
import { Reason } from "./runtime";
import { type Callee, fixedPlace, Procedure, type Statement, type Values } from "./ssa";

export interface TranslationContext {
  readonly regionNumber: number;
  readonly memory: Memory;
  readonly watchedRegisters: ReadonlySet<Register>;
  /** Addresses whose instruction the guest has changed. They are compiled with a test of their word. */
  readonly rewritten: ReadonlySet<number>;
  /** The region has guessed wrong repeatedly. */
  readonly careful: boolean;
  zonesSeen(node: Node, access: Load | Store): number;
}

export interface Translated {
  readonly procedure: Procedure;
  /** The nodes that folding left reachable. */
  readonly reached: readonly Node[];
}

/** Turns a shaped graph into SSA by running it symbolically, in one pass. */
export function translate(order: readonly Node[], context: TranslationContext): Translated {
  return new Translator(order, context).run();
}

/** The values of one instruction's IR, in terms of the region's. */
type Bindings = Map<Value, Value>;

class Translator {
  private readonly procedure = new Procedure();
  private readonly values: Values = this.procedure.values;
  private readonly exits: Exits;
  private readonly accesses: Accesses;
  private readonly waysIn = new Map<Node, Knowledge[]>();
  private readonly openLoops = new Map<Node, Meeting>();
  /** What each register that was read from memory held when the region was compiled. */
  private readonly samples = new Map<Value, number>();

  constructor(
    private readonly order: readonly Node[],
    private readonly context: TranslationContext,
  ) {
    this.exits = new Exits(this.procedure, context.regionNumber, order[0]);
    this.accesses = new Accesses({
      ...context,
      values: this.values,
      sampleOf: (base) => this.samples.get(base),
      miss: (at, node) => this.exits.miss(at, node),
    });
  }

  run(): Translated {
    const { procedure, order } = this;
    const start = new Knowledge(this.values, procedure.newBlock([]));
    if (order.some((node) => node.callsOut)) start.add(this.exits.checkRoom(start));
    this.waysIn.set(order[0], [start]);
    const reached: Node[] = [];
    for (const node of order) {
      const ways = this.waysIn.get(node);
      if (!ways) continue;
      reached.push(node);
      let at = Meeting.join(procedure, ways);
      if (node.loop) {
        const meeting = Meeting.loop(procedure, at, node, node.loop, this.exits);
        this.openLoops.set(node, meeting);
        at = meeting.start;
      }
      this.instruction(at, node);
    }
    return { procedure, reached };
  }

  private instruction(at: Knowledge, node: Node): void {
    const { site, translation } = node;
    if (site.stops) {
      this.end(at, this.exits.interpret(at, node));
      return;
    }
    if (node.fuelNeeded > 0) this.guard(at, node, this.values.lt(at.get(FUEL), node.fuelNeeded));
    if (this.context.rewritten.has(site.address) && translation !== INTERPRETED) {
      for (const [slot, word] of new Map([
        [site.firstSlot, translation.firstWord],
        [site.lastSlot, translation.lastWord],
      ])) {
        const condition = this.values.ne(at.read("i32", fixedPlace(slot * 4)), word);
        at.add({ kind: "unlikely", condition, body: this.exits.miss(at, node) });
      }
    }
    this.path(at, node, translation.path, new Map());
  }

  private path(from: Knowledge, node: Node, { steps, ending }: Path, bindings: Bindings): void {
    let at: Knowledge | undefined = from;
    for (const step of steps) {
      if (step.kind === "arm") at = this.arm(at, node, step, bindings);
      else bindings.set(step.result, this.accesses.load(at, node, step, this.bind(at, step.address, bindings)));
      if (!at) return;
    }
    if (needsInterpreter(ending, this.context.watchedRegisters)) {
      this.end(at, this.exits.interpret(at, node));
    } else if (ending.kind === "commit") {
      this.commit(at, node, ending, bindings);
    } else {
      this.exits.serve(at, node);
      this.goTo(at, node, node.site.next);
    }
  }

  /** Returns the path on which the arm is not taken, if there is one. */
  private arm(at: Knowledge, node: Node, { condition, path, isRare }: Arm, bindings: Bindings): Knowledge | undefined {
    const test = this.bind(at, condition, bindings);
    const known = knownI32(test);
    if (known === 0) return at;
    if (known !== undefined) {
      this.path(at, node, path, bindings);
      return undefined;
    }
    if (isRare || (path.steps.length === 0 && needsInterpreter(path.ending, this.context.watchedRegisters))) {
      this.guard(at, node, test);
      return at;
    }
    const [taken, other] = [this.branchFrom(at), this.branchFrom(at)];
    at.block.terminator = { kind: "branch", condition: test, ifTrue: taken.block, ifFalse: other.block };
    this.path(taken, node, path, new Map(bindings));
    return other;
  }

  private commit(at: Knowledge, node: Node, commit: Commit, bindings: Bindings): void {
    const { values, accesses } = this;
    const bind = <V extends Value>(value: V): V => this.bind(at, value, bindings);
    const target = bind(commit.target);
    const index = commit.table && bind(commit.table.index);
    const stored = commit.stores.map(({ value }) => bind(value));
    const printed = commit.prints.map(({ format, value }) => ({ format, value: bind(value) }));
    const written = commit.writes.map(({ value }) => value && bind(value));

    const expected = commit.expectations.map((expectation) => ({ ...expectation, value: bind(expectation.value) }));

    const places = commit.stores.map((store) => accesses.checkStore(at, node, store, bind(store.address)));
    if (printed.length > 0) {
      this.guard(
        at,
        node,
        values.gt(values.add(at.get(OUTPUT_AT), LONGEST_PRINT * printed.length), at.get(OUTPUT_END)),
      );
    }
    const inlinedCall = commit.transfer === "return" ? node.frame.call : undefined;
    if (inlinedCall) this.guard(at, node, values.ne(target, inlinedCall.next));

    for (const [position, place] of places.entries()) accesses.store(at, node, place, stored[position]);
    for (const print of printed) this.print(at, print);
    for (const [position, { register }] of commit.writes.entries()) {
      const value = written[position];
      if (value) at.set(register, value);
      else at.registers.delete(register.offset);
    }
    at.registers.set(FUEL.offset, { value: values.sub(at.get(FUEL), 1), dirty: true });

    if (commit.transfer === "jump") this.jump(at, node, commit, target, index);
    else if (node.edges.has(commit)) this.goTo(at, node, commit);
    else if (commit.transfer === "call") this.call(at, node, target, expected);
    else if (node.frame.caller) this.end(at, this.exits.leave(at, node.frame.caller, target, Reason.Jump));
    else this.end(at, this.exits.return(at, target));
  }

  private print(at: Knowledge, { format, value }: Print): void {
    const { values } = this;
    const pointer = at.get(OUTPUT_AT);
    if (format === "byte") {
      at.add({ kind: "write", value, place: { pointer, offset: 0 }, bytes: 1 });
      at.set(OUTPUT_AT, values.add(pointer, 1));
      return;
    }
    const signed = format === "signed";
    const wide = value.type === "i64" ? (value as I64) : values.make(signed ? Op.ExtendS : Op.ExtendU, "i64", value);
    const result = values.opaque("i32");
    at.add({ kind: "invoke", callee: signed ? "printSigned" : "printUnsigned", values: [pointer, wide], result });
    at.set(OUTPUT_AT, result);
  }

  private jump(at: Knowledge, node: Node, commit: Commit, target: I32, index: I32 | undefined): void {
    const known = knownI32(target);
    if (commit.table && index) {
      this.switch(at, node, index, commit.table.targets, target);
    } else if (known !== undefined) {
      this.goTo(at, node, known);
    } else {
      const seen = knownTargets(node.site, commit).filter((address) => node.edges.has(address));
      const least = Math.min(...seen);
      const targets: number[] = [];
      for (const address of seen) targets[address - least] = address;
      if (seen.length > 0) this.switch(at, node, this.values.sub(target, least), targets, target);
      else this.end(at, this.exits.leave(at, node.frame, target, Reason.Jump));
    }
  }

  /** @param targets May have holes, which go to `otherwise`. */
  private switch(
    at: Knowledge,
    node: Node,
    index: I32,
    targets: readonly (number | undefined)[],
    otherwise: I32,
  ): void {
    const ways = new Map<number | undefined, Knowledge>();
    const wayTo = (address: number | undefined): Knowledge => entryOf(ways, address, () => this.branchFrom(at));
    const cases = Array.from(targets, (address) => wayTo(address).block);
    at.block.terminator = { kind: "switch", index, cases, otherwise: wayTo(undefined).block };
    for (const [address, way] of ways) {
      const known = address ?? knownI32(otherwise);
      if (known === undefined) this.end(way, this.exits.leave(way, node.frame, otherwise, Reason.Jump));
      else this.goTo(way, node, known | 0);
    }
  }

  private call(at: Knowledge, node: Node, target: I32, expectations: readonly Expectation[]): void {
    const wordAt = (address: I32): Value | undefined =>
      at.cells.find((cell) => isSameCell(cell, { ...splitOffset(address), bytes: 4 }))?.value;
    const expected = expectations.map(({ value, isAddress }) => (isAddress ? wordAt(value) : value));
    this.exits.call(at, node, target, this.calleeAt(knownI32(target)));
    for (const [index, value] of expected.entries()) {
      if (value && !this.context.careful) this.exits.expect(at, node, expectations[index].register, value as I32);
    }
    this.goTo(at, node, node.site.next);
  }

  private calleeAt(address: number | undefined): Callee {
    if (address === undefined) return "enter";
    if (address === this.order[0].site.address) return "self";
    const { callees } = this.procedure;
    return callees.includes(address) ? callees.indexOf(address) : callees.push(address) - 1;
  }

  private goTo(at: Knowledge, from: Node, key: EdgeKey): void {
    const next = from.edges.get(key);
    if (!next) this.end(at, this.exits.leave(at, from.frame, this.values.i32(Number(key)), Reason.Jump));
    else if (next.index <= from.index) this.openLoops.get(next)?.arrive(at);
    else entryOf(this.waysIn, next, () => []).push(at);
  }

  private branchFrom(at: Knowledge): Knowledge {
    return at.continueIn(this.procedure.newBlock([at.block]));
  }

  /** Leaves the instruction to the interpreter if the condition holds. */
  private guard(at: Knowledge, node: Node, condition: I32): void {
    if (knownI32(condition) !== 0) at.add({ kind: "unlikely", condition, body: this.exits.interpret(at, node) });
  }

  private end(at: Knowledge, statements: readonly Statement[]): void {
    for (const statement of statements) at.add(statement);
  }

  private bind<V extends Value>(at: Knowledge, value: V, bindings: Bindings): V {
    let bound = bindings.get(value);
    if (bound) return bound as V;
    const { op, type, detail } = value;
    if (op === Op.Constant) {
      bound = this.values.constant(type, detail);
    } else if (op === Op.Register) {
      const offset = Number(detail);
      bound = at.get({ offset, type });
      if (bound.op === Op.Opaque && !this.samples.has(bound)) {
        this.samples.set(bound, this.context.memory.state.words[(REGISTERS + offset) >> 2]);
      }
    } else {
      bound = this.values.make(op, type, ...value.operands.map((operand) => this.bind(at, operand, bindings)));
    }
    bindings.set(value, bound);
    return bound as V;
  }
}
