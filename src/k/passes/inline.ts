import { quote } from "../../source/characters";
import type { FunctionSymbol, KasmBlock } from "../check/tree";
import { type Instruction, instruction, newTemp, type Operand, type Routine, type Temp } from "../code/instruction";
import { K_LIMITS } from "../limits";
import type { Reporter } from "../reporter";
import type { Routines } from "./routines";
import { simplify } from "./simplify";

type Call = Instruction & { readonly op: "call" };

/** The words of a block that would mean something else in a second copy, or in another function's frame. */
const TIED_TO_ITS_FUNCTION = /^(?:\.|\$(?:sp|fp|29|30)$|(?:jr|ret)$)/i;

function canBeCopied({ words }: KasmBlock): boolean {
  return !words.some(({ text }) => TIED_TO_ITS_FUNCTION.test(text));
}

/** Replaces calls that are marked `inline` by the code of their functions. */
export class Inliner {
  /** The blocks that stand for one copy of a function share an owner, which is what their labels belong to. */
  readonly owners = new Map<KasmBlock, object>();
  private budget: number = K_LIMITS.inlinedOperations;

  constructor(
    private readonly routines: Routines,
    private readonly reporter: Reporter,
  ) {}

  expand(symbol: FunctionSymbol): Routine {
    const original = this.routines.get(symbol);
    if (!original.code.some((step) => step.op === "call" && step.inline)) return original;
    const routine: Routine = { ...original, code: [] };
    this.append(routine, original.code, [symbol], original.frameBytes);
    simplify(routine);
    return routine;
  }

  /**
   * @param chain The functions that this code is inside. A call of one of them stays a call.
   * @param frameTop The frame's bytes that they use.
   */
  private append(
    into: Routine,
    code: readonly Instruction[],
    chain: readonly FunctionSymbol[],
    frameTop: number,
  ): void {
    for (const step of code) {
      if (
        step.op !== "call" ||
        !step.inline ||
        chain.includes(step.callee) ||
        !step.callee.body()?.blocks.every(canBeCopied)
      ) {
        into.code.push(step);
        continue;
      }
      const callee = this.routines.get(step.callee);
      if (!step.callee.isBuiltIn) this.charge(step, callee, chain);
      const copy = this.copy(callee, step, into, frameTop);
      into.frameBytes = Math.max(into.frameBytes, frameTop + callee.frameBytes);
      this.append(into, copy, [...chain, step.callee], frameTop + callee.frameBytes);
    }
  }

  private charge(call: Call, callee: Routine, chain: readonly FunctionSymbol[]): void {
    this.budget -= callee.code.length;
    const isTooDeep = chain.length > K_LIMITS.nesting;
    if (this.budget >= 0 && !isTooDeep) return;
    const limit = isTooDeep ? `${K_LIMITS.nesting} levels` : `${K_LIMITS.inlinedOperations} added operations`;
    const message = `inlining ${quote(call.callee.name.text)} into ${quote(chain[0].name.text)} goes past the limit of ${limit}`;
    this.reporter.fatal(call.span ?? chain[0].name, message, {
      hint: "take `inline` off a function that is large or is called often",
    });
  }

  /** The callee's code, with the caller's temps, labels and frame. */
  private copy(callee: Routine, call: Call, into: Routine, frameTop: number): Instruction[] {
    const temps = Array.from({ length: callee.temps }, () => newTemp(into));
    const firstLabel = into.labels;
    const done = firstLabel + callee.labels;
    into.labels = done + 1;
    const renamed = (operand: Operand): Operand => {
      if (typeof operand === "number" || operand.kind === "static") return operand;
      return operand.kind === "temp" ? temps[operand.id] : { ...operand, offset: operand.offset + frameTop };
    };
    const moves = (to: readonly Temp[], from: readonly Operand[], { span }: Instruction): Instruction[] =>
      to.map((temp, at) => instruction({ op: "move" }, span, [from[at]], [temp]));
    const owner = {};

    const body = callee.code.flatMap((original): Instruction | Instruction[] => {
      const step = {
        ...original,
        span: original.span ?? (original.op === "jump" ? undefined : call.span),
        args: original.args.map(renamed),
        results: original.results.map(({ id }) => temps[id]),
        targets: original.targets.map((label) => label + firstLabel),
      };
      if (step.op === "receive") return moves(step.results, call.args, call);
      if (step.op === "return")
        return [...moves(call.results, step.args, step), instruction({ op: "jump" }, undefined, [], [], [done])];
      if (step.op === "label") return { ...step, label: step.label + firstLabel };
      if (step.op !== "kasm") return step;
      const block = { ...step.block };
      this.owners.set(block, owner);
      return { ...step, block };
    });
    return [...body, instruction({ op: "label", label: done }, undefined)];
  }
}
