import { bytesOf, Op } from "../../ir/operations";
import type { Register, Value } from "../../ir/value";
import type { Layout } from "../../model/layout";
import type { ObservedStep } from "../../model/observer";

/** The ways of relying on a value. `test` is a condition, which may be a branch's or may guard against a fault. */
export type Use = "divisor" | "address" | "output" | "service" | "test" | "target";

export interface Access {
  readonly address: Value;
  readonly bytes: number;
  /** How many addresses it covers. */
  readonly size: number;
}

/** What the tracker works out once for each path of an instruction. Registers are numbered by `indexOf`. */
export class Plan {
  readonly reads: readonly number[];
  readonly writes: number[] = [];
  readonly loads: readonly Access[];
  readonly stores: readonly Access[] = [];
  /** The most telling first. */
  readonly uses: (readonly [Use, Value])[] = [];
  /** What it puts in the stack pointer, and whether that is worked out from the pointer itself. */
  readonly stackMove: { readonly value: Value; readonly isRelative: boolean } | undefined;
  readonly returns: boolean = false;

  constructor(
    readonly step: ObservedStep,
    { unit }: Layout,
    stackPointer: Register | undefined,
  ) {
    const { loads, conditions, ending } = step;
    const accessOf = ({ address, bytes }: { address: Value; bytes: number }): Access => ({
      address,
      bytes,
      size: Math.ceil(bytes / unit),
    });
    const use = (kind: Use, values: readonly Value[]): void => {
      for (const value of values) if (value.op !== Op.Constant) this.uses.push([kind, value]);
    };
    const copied: Value[] = [];
    this.loads = loads.map(accessOf);
    if (ending.kind === "commit") {
      this.stores = ending.stores.map(accessOf);
      this.returns = ending.transfer === "return";
      for (const { register, value } of ending.writes) {
        if (!value) continue;
        copied.push(value);
        this.writes.push(indexOf(register.offset));
        if (register === stackPointer)
          this.stackMove = { value, isRelative: registersIn([value]).includes(indexOf(register.offset)) };
      }
      copied.push(...ending.stores.map(({ value }) => value));
    }
    use(
      "divisor",
      [...nodesOf(copied)].filter(isDivision).map(({ operands }) => operands[1]),
    );
    use(
      "address",
      [...this.loads, ...this.stores].map(({ address }) => address),
    );
    if (ending.kind === "commit")
      use(
        "output",
        ending.prints.map(({ value }) => value),
      );
    use("test", conditions);
    if (ending.kind === "commit") use("target", [ending.table?.index ?? ending.target]);
    else use("service", ending.values);
    this.reads = registersIn([...copied, ...this.uses.map(([, value]) => value)]);
  }
}

export function indexOf(registerOffset: number): number {
  return registerOffset / bytesOf("i32");
}

/** The registers that values are worked out from, other than through loads. */
export function registersIn(values: readonly Value[]): number[] {
  return [...nodesOf(values)].filter(({ op }) => op === Op.Register).map(({ detail }) => indexOf(Number(detail)));
}

function nodesOf(roots: readonly Value[]): Set<Value> {
  const nodes = new Set(roots);
  for (const node of nodes) if (node.op !== Op.Load) for (const operand of node.operands) nodes.add(operand);
  return nodes;
}

function isDivision({ op }: Value): boolean {
  return (
    (op >= Op.DivS && op <= Op.RemU) || (op >= Op.DivS64 && op <= Op.RemU64) || op === Op.DivF32 || op === Op.DivF64
  );
}

const CACHE_SLOTS = 2048;

/** Finds the plan of a step. The table has two entries for an address, since a branch has two paths. */
export class Plans {
  private readonly recent: (Plan | undefined)[] = new Array(2 * CACHE_SLOTS).fill(undefined);
  private readonly all = new WeakMap<ObservedStep, Plan>();
  private readonly shift: number;

  constructor(
    private readonly layout: Layout,
    private readonly stackPointer: Register | undefined,
  ) {
    this.shift = Math.log2(layout.instructionSize);
  }

  of(step: ObservedStep): Plan {
    const { recent } = this;
    const slot = ((step.address >>> this.shift) & (CACHE_SLOTS - 1)) << 1;
    const first = recent[slot];
    if (first?.step === step) return first;
    const second = recent[slot + 1];
    if (second?.step === step) return second;
    const plan = this.all.get(step) ?? new Plan(step, this.layout, this.stackPointer);
    this.all.set(step, plan);
    recent[slot + 1] = first;
    recent[slot] = plan;
    return plan;
  }
}
