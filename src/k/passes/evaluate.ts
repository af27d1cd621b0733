/** Works out constants and `comptime` by running the same intermediate code that the program is generated from. */

import { quote } from "../../source/characters";
import type { Diagnostics } from "../../source/diagnostics";
import { entryOf } from "../../source/maps";
import type { Span } from "../../source/source-file";
import type { ConstantWord, Expression, FunctionSymbol } from "../check/tree";
import { FLOAT_ROUTINES } from "../code/floats";
import { type Instruction, isMark, isTemp, labelPositions, type Operand, type Routine } from "../code/instruction";
import { isDivision, OPERATORS } from "../code/operators";
import { K_LIMITS } from "../limits";
import { lowerExpression } from "../lower/statements";
import type { Routines } from "./routines";
import { Sandbox, Stop } from "./sandbox";

export interface Refusal {
  /** Absent if the cause has been reported already. */
  readonly message: string | undefined;
  readonly hint?: string | undefined;
  /** Where it stopped, and how many calls deep that was. */
  readonly span?: Span | undefined;
  readonly calls: number;
}

export type Outcome = { readonly words: readonly ConstantWord[] } | Refusal;

/** What a second run adds to every address. A word of the result that moves by as much is an address. */
const SHIFT = 0x0123_4568;
/** The steps that the slower operations count as, so that the limit takes about the same time to reach with any. */
const DEAR_STEP = 12;

export class Evaluator {
  private budget: number = K_LIMITS.comptimeSteps;
  private readonly prepared = new Map<FunctionSymbol, Runnable>();

  constructor(
    private readonly routines: Routines,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** @param mayCall False for a constant expression, which can call functions only through `comptime`. */
  evaluate(expression: Expression, mayCall: boolean): Outcome {
    if (expression.kind === "constant") return expression;
    const routine = lowerExpression(expression);
    const [{ op, args }] = routine.code;
    if (op === "return" && args.every(isKnown)) return { words: args };

    const find = (callee: FunctionSymbol): Runnable => this.runnable(callee, mayCall);
    const budget = mayCall ? this.budget : Infinity;
    const run = (shift: number): Run => new Run(prepare(routine), new Sandbox(shift), find, budget);
    const first = run(0);
    const words = first.toEnd();
    if (mayCall) this.budget -= first.steps;
    if ("calls" in words) return budget < 0 ? { message: undefined, calls: 0 } : words;
    if (!first.memory.hasAddresses) return { words };
    const shifted = run(SHIFT).toEnd();
    return "calls" in shifted ? shifted : withAddresses(words, shifted, first.memory);
  }

  private runnable(callee: FunctionSymbol, mayCall: boolean): Runnable {
    if (!mayCall)
      throw new Stop(
        `it calls ${quote(callee.name.text)}`,
        "put `comptime` before the call to make it while compiling",
      );
    return entryOf(this.prepared, callee, () => {
      const routine = this.routines.find(callee);
      if (routine) return prepare(routine);
      if (this.diagnostics.hasErrors) throw new Stop();
      throw new Stop(`it calls ${quote(callee.name.text)}, which cannot be compiled until this value is known`);
    });
  }
}

function isKnown(operand: Operand): operand is ConstantWord {
  return typeof operand === "number" || (operand.kind === "static" && operand.object.role !== "outer");
}

function withAddresses(words: readonly number[], shifted: readonly number[], memory: Sandbox): Outcome {
  const result = words.map((word, at) => {
    if (word === shifted[at]) return word;
    const address = ((shifted[at] - word) | 0) === SHIFT ? memory.locate(word) : undefined;
    return address && isKnown(address) ? address : undefined;
  });
  if (result.every((word) => word !== undefined)) return { words: result };
  return { message: "it depends on an address that is not known until the program runs", calls: 0 };
}

/** An instruction in the one shape that all share, which is what makes the loop fast. */
interface Step {
  readonly op: Instruction["op"];
  readonly source: Instruction;
  readonly left: Operand;
  readonly right: Operand;
  readonly result: number;
  readonly target: number;
  readonly compute: (a: number, b: number) => number;
  readonly offset: number;
  readonly bytes: 1 | 4;
  readonly args: readonly Operand[];
  readonly results: readonly number[];
  readonly cost: number;
}

interface Runnable {
  readonly steps: readonly Step[];
  readonly positions: Int32Array;
  readonly temps: number;
  readonly frameBytes: number;
}

function prepare({ code: all, labels, temps, frameBytes }: Routine): Runnable {
  const code = all.filter((step) => !isMark(step));
  const positions = labelPositions({ code, labels });
  const steps = code.map((source): Step => {
    const { op, args, results, targets } = source;
    const operator = source.op === "binary" ? source.operator : source.op === "branch" ? source.condition : "add";
    const compute = OPERATORS[operator];
    const { offset = 0, bytes = 4 } = source.op === "load" || source.op === "store" ? source : {};
    const isDear = op === "float" || op === "call" || args.some((it) => typeof it === "object" && it.kind === "static");
    return {
      op,
      source,
      left: args[0] ?? 0,
      right: args[1] ?? 0,
      result: results[0]?.id ?? 0,
      target: positions[targets[0] ?? 0] + 1 || 0,
      compute: isDivision(operator) ? (a, b) => compute(a, nonZero(b)) : compute,
      offset,
      bytes,
      args,
      results: results.map(({ id }) => id),
      cost: isDear ? (op === "call" ? 2 + args.length : DEAR_STEP) : 1,
    };
  });
  return { steps, positions, temps, frameBytes };
}

function nonZero(divisor: number): number {
  if (divisor === 0) throw new Stop("it divides by zero");
  return divisor;
}

/** A call that has not returned. */
interface Frame {
  readonly routine: Runnable;
  readonly caller: Frame | undefined;
  readonly depth: number;
  /** Where its temps start among all, and the address of its locals. */
  readonly base: number;
  readonly locals: number;
  next: number;
}

class Run {
  steps = 0;
  private temps = new Int32Array(64);
  private frame: Frame;

  constructor(
    private readonly routine: Runnable,
    readonly memory: Sandbox,
    private readonly find: (callee: FunctionSymbol) => Runnable,
    private readonly budget: number,
  ) {
    this.frame = { routine, caller: undefined, depth: -1, base: 0, locals: 0, next: 0 };
  }

  toEnd(): number[] | Refusal {
    try {
      this.open(this.routine, undefined);
      return this.execute();
    } catch (stop) {
      if (!(stop instanceof Stop)) throw stop;
      let frame: Frame | undefined = this.frame;
      const spanIn = ({ routine, next }: Frame): Span | undefined => routine.steps[next - 1]?.source.span;
      while (frame && !spanIn(frame)) frame = frame.caller;
      return { message: stop.reason, hint: stop.hint, span: frame && spanIn(frame), calls: frame?.depth ?? 0 };
    }
  }

  private read(operand: Operand, frame: Frame): number {
    if (typeof operand === "number") return operand;
    if (isTemp(operand)) return this.temps[frame.base + operand.id];
    return operand.kind === "frame" ? (frame.locals + operand.offset) | 0 : this.memory.addressOf(operand);
  }

  private open(routine: Runnable, caller: Frame | undefined): Frame {
    const depth = caller ? caller.depth + 1 : 0;
    const base = caller ? caller.base + caller.routine.temps : 0;
    if (depth > K_LIMITS.comptimeCallDepth || base > K_LIMITS.stackBytes) {
      throw new Stop("its calls are nested too deeply", "does the recursion have a way to end?");
    }
    if (base + routine.temps > this.temps.length) {
      const grown = new Int32Array(2 * (base + routine.temps));
      grown.set(this.temps);
      this.temps = grown;
    }
    this.frame = { routine, caller, depth, base, locals: this.memory.push(routine.frameBytes), next: 0 };
    return this.frame;
  }

  /** Hands the arguments of one frame's step to the results of another's. */
  private pass({ args }: Step, from: Frame, { results }: Step, to: Frame): void {
    for (let at = 0; at < results.length; at++) this.temps[to.base + results[at]] = this.read(args[at], from);
  }

  private execute(): number[] {
    for (;;) {
      const { frame } = this;
      const step = frame.routine.steps[frame.next++];
      this.steps += step.cost;
      if (this.steps > this.budget) {
        const hint = "look for a loop that never ends; work that is really this long belongs at run time";
        throw new Stop(`it has not finished within the limit of ${K_LIMITS.comptimeSteps} steps`, hint);
      }
      const left = this.read(step.left, frame);
      switch (step.op) {
        case "binary":
          this.temps[frame.base + step.result] = step.compute(left, this.read(step.right, frame));
          break;
        case "branch":
          if (step.compute(left, this.read(step.right, frame))) frame.next = step.target;
          break;
        case "move":
          this.temps[frame.base + step.result] = left;
          break;
        case "jump":
          frame.next = step.target;
          break;
        case "load":
          this.temps[frame.base + step.result] = this.memory.load((left + step.offset) | 0, step.bytes);
          break;
        case "store":
          this.memory.store((left + step.offset) | 0, step.bytes, this.read(step.right, frame));
          break;
        case "return":
          if (!frame.caller) return step.args.map((operand) => this.read(operand, frame));
          this.pass(step, frame, frame.caller.routine.steps[frame.caller.next - 1], frame.caller);
          this.memory.pop(frame.routine.frameBytes);
          this.frame = frame.caller;
          break;
        case "label":
          break;
        default:
          this.executeRare(step, frame, left);
      }
    }
  }

  private executeRare(step: Step, frame: Frame, left: number): void {
    const { source } = step;
    if (source.op === "call") {
      const callee = this.open(this.find(source.callee), frame);
      this.pass(step, frame, callee.routine.steps[callee.next++], callee);
    } else if (source.op === "float") {
      const words = FLOAT_ROUTINES[source.routine](step.args.map((operand) => this.read(operand, frame)));
      for (let at = 0; at < words.length; at++) this.temps[frame.base + step.results[at]] = words[at];
    } else if (source.op === "table") frame.next = frame.routine.positions[source.targets[left]];
    else
      throw new Stop(
        source.op === "kasm" ? "it reaches a `kasm` block" : "input, output and the heap exist only at run time",
      );
  }
}
