import type { Span } from "../../source/source-file";
import { alignUp } from "../check/types";
import { type FloatRoutine, resultWordsOf } from "./floats";
import { fold } from "./fold";
import {
  type FrameAddress,
  instruction,
  type Label,
  newTemp,
  type Operand,
  type Operation,
  type Routine,
  type Temp,
} from "./instruction";
import type { Condition, Operator } from "./operators";

/** Writes one routine, and folds constants as it goes. */
export class Builder {
  readonly routine: Routine = { code: [], temps: 0, labels: 0, frameBytes: 0 };
  /** What the next instructions belong to. */
  span: Span | undefined;
  /** The bytes of the frame that are in use. Set it back to free the slots that were taken since. */
  frameTop = 0;

  constructor(readonly isBuiltIn: boolean) {}

  temps(count: number, isPinned = false): Temp[] {
    const temps: Temp[] = [];
    while (temps.length < count) temps.push(newTemp(this.routine, isPinned));
    return temps;
  }

  newLabel(): Label {
    return this.routine.labels++;
  }

  slot(bytes: number): FrameAddress {
    const offset = this.frameTop;
    this.frameTop += alignUp(bytes, 4);
    this.routine.frameBytes = Math.max(this.routine.frameBytes, this.frameTop);
    return { kind: "frame", offset };
  }

  /** Returns the values of the results. */
  emit(
    operation: Operation,
    args?: readonly Operand[],
    results?: readonly Temp[],
    targets?: readonly Label[],
  ): readonly Operand[] {
    const folded = fold(instruction(operation, this.isBuiltIn ? undefined : this.span, args, results, targets));
    if (!("op" in folded)) return folded;
    this.routine.code.push(folded);
    return folded.results;
  }

  move(temps: readonly Temp[], words: readonly Operand[]): void {
    for (const [at, temp] of temps.entries()) this.emit({ op: "move" }, [words[at]], [temp]);
  }

  /** Temps that start with these values. */
  copies(words: readonly Operand[]): Temp[] {
    const temps = this.temps(words.length);
    this.move(temps, words);
    return temps;
  }

  binary(operator: Operator, left: Operand, right: Operand): Operand {
    return this.emit({ op: "binary", operator }, [left, right], this.temps(1))[0];
  }

  float(routine: FloatRoutine, args: readonly Operand[]): readonly Operand[] {
    return this.emit({ op: "float", routine }, args, this.temps(resultWordsOf(routine)));
  }

  load(bytes: 1 | 4, base: Operand, offset: number): Operand {
    return this.emit({ op: "load", bytes, offset }, [base], this.temps(1))[0];
  }

  store(bytes: 1 | 4, base: Operand, offset: number, value: Operand): void {
    this.emit({ op: "store", bytes, offset }, [base, value]);
  }

  place(label: Label): void {
    this.emit({ op: "label", label });
  }

  /** @param span Given if the jump is a statement of its own. */
  jump(target: Label, span?: Span): void {
    this.span = span;
    this.emit({ op: "jump" }, [], [], [target]);
  }

  branch(condition: Condition, left: Operand, right: Operand, target: Label): void {
    this.emit({ op: "branch", condition }, [left, right], [], [target]);
  }
}
