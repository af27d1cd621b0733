import { lastAtOrBefore } from "../../source/source-file";
import { fold } from "../code/fold";
import { type Instruction, instruction, isTemp, type Operand, type Routine, type Temp } from "../code/instruction";
import { findLifetimes, type Lifetimes } from "../code/lifetimes";
import { isCondition, isDivision, OPPOSITE } from "../code/operators";
import { prune } from "./prune";

const MOST_ROUNDS = 8;

/** Folds what has become constant, and removes copies and whatever else is not needed. Instructions are not changed in place. */
export function simplify(routine: Routine): void {
  prune(routine);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    routine.code = new Propagation(routine).run();
    routine.code = withoutUnused(routine);
    const { length } = routine.code;
    prune(routine);
    if (routine.code.length === length) return;
  }
}

/** Puts the value of a temp that is written once in place of the temp. */
class Propagation {
  private readonly lifetimes: Lifetimes;
  /** Where each temp is written, in order. */
  private readonly writes: number[][];
  private readonly values: (Operand | undefined)[];
  /** The calculation that gives a temp, if it would give the same wherever the temp is read. */
  private readonly formulas: ((Instruction & { op: "binary" }) | undefined)[];
  private readonly output: Instruction[] = [];

  constructor(private readonly routine: Routine) {
    this.lifetimes = findLifetimes(routine);
    this.writes = new Array(routine.temps);
    this.values = new Array(routine.temps);
    this.formulas = new Array(routine.temps);
    for (const [at, { results }] of routine.code.entries()) {
      for (const { id } of results) {
        if (this.writes[id]) this.writes[id].push(at);
        else this.writes[id] = [at];
      }
    }
  }

  run(): Instruction[] {
    for (const [at, original] of this.routine.code.entries()) {
      const step = this.combined(this.substituted(original));
      const folded = step.op === "move" ? step.args : fold(step);
      if ("op" in folded) this.keep(folded, at);
      else for (const [index, value] of folded.entries()) this.assign(step.results[index], value, step, at);
    }
    return this.output;
  }

  private substituted(step: Instruction): Instruction {
    const valueFor = (operand: Operand): Operand => (isTemp(operand) ? (this.values[operand.id] ?? operand) : operand);
    return step.args.some((operand) => valueFor(operand) !== operand)
      ? { ...step, args: step.args.map(valueFor) }
      : step;
  }

  /** Takes a sum into the address of an access, and a comparison into a branch. */
  private combined(step: Instruction): Instruction {
    const [first, second] = step.args;
    const formula = isTemp(first) ? this.formulas[first.id] : undefined;
    if (!formula) return step;
    const { operator, args } = formula;
    if ((step.op === "load" || step.op === "store") && operator === "add" && typeof args[1] === "number") {
      return { ...step, offset: (step.offset + args[1]) | 0, args: step.args.with(0, args[0]) };
    }
    if (step.op !== "branch" || second !== 0 || !isCondition(operator)) return step;
    if (step.condition === "ne") return { ...step, condition: operator, args };
    return step.condition === "eq" ? { ...step, condition: OPPOSITE[operator], args } : step;
  }

  private keep(step: Instruction, at: number): void {
    this.output.push(step);
    if (step.op === "binary" && this.standsFor(step.results[0], step.args, at))
      this.formulas[step.results[0].id] = step;
  }

  private assign(temp: Temp, value: Operand, step: Instruction, at: number): void {
    if (this.standsFor(temp, [value], at)) this.values[temp.id] = value;
    else if (temp !== value) this.output.push(instruction({ op: "move" }, step.span, [value], [temp]));
  }

  /** Whether this is the temp's only write, and the operands stay as they are for all its life. */
  private standsFor({ id, isPinned }: Temp, operands: readonly Operand[], at: number): boolean {
    const { first, last } = this.lifetimes;
    if (isPinned || this.writes[id].length > 1 || first[id] !== at) return false;
    return operands.every((operand) => {
      const writes = isTemp(operand) ? (this.writes[operand.id] ?? []) : [];
      return !(writes[lastAtOrBefore(writes.length, (index) => writes[index], at) + 1] < last[id]);
    });
  }
}

/** A load counts as an effect, since it may fault. */
function hasEffect(step: Instruction): boolean {
  if (step.op === "binary")
    return isDivision(step.operator) && (typeof step.args[1] !== "number" || step.args[1] === 0);
  return step.op !== "move" && step.op !== "float";
}

/** Drops results that nothing reads, and lets an instruction write straight to where its result is moved. */
function withoutUnused({ code, temps }: Routine): Instruction[] {
  const reads = new Int32Array(temps);
  const count = ({ args }: Instruction, change: number): void => {
    for (const operand of args) if (isTemp(operand)) reads[operand.id] += change;
  };
  for (const step of code) count(step, 1);
  const needed = code.toReversed().filter((step) => {
    const isNeeded = hasEffect(step) || step.results.some(({ id }) => reads[id] > 0);
    if (!isNeeded) count(step, -1);
    return isNeeded;
  });

  const result: Instruction[] = [];
  for (const step of needed.reverse()) {
    const [source] = step.args;
    const previous = result[result.length - 1];
    const index =
      step.op === "move" && isTemp(source) && reads[source.id] === 1 ? (previous?.results.indexOf(source) ?? -1) : -1;
    // Two results of one instruction must not go to one temp.
    if (index < 0 || previous.results.includes(step.results[0])) result.push(step);
    else result[result.length - 1] = { ...previous, results: previous.results.with(index, step.results[0]) };
  }
  return result;
}
