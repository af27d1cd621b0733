/**
 * The compiler's intermediate code: for each function, one list of operations on words, in the order of the source.
 * The evaluator runs it, the inliner splices it, and the generator turns it into KASM.
 */

import type { Span } from "../../source/source-file";
import type { ConstantWord, FunctionSymbol, KasmBlock, Variable } from "../check/tree";
import type { FloatRoutine } from "./floats";
import type { Condition, Operator } from "./operators";

/** A word that wants a register. It may be written any number of times. */
export interface Temp {
  readonly kind: "temp";
  readonly id: number;
  /** It is a user's variable, which the debugger may read and change. So its value is never assumed. */
  readonly isPinned: boolean;
}

/** An address among the function's locals. */
export interface FrameAddress {
  readonly kind: "frame";
  readonly offset: number;
}

export type Operand = ConstantWord | FrameAddress | Temp;
export type Label = number;

export type Operation =
  | { readonly op: "move" }
  | { readonly op: "binary"; readonly operator: Operator }
  /** The arguments are the base, and for a store the value. A byte is extended with zeros. */
  | { readonly op: "load" | "store"; readonly bytes: 1 | 4; readonly offset: number }
  | { readonly op: "label"; readonly label: Label }
  /** A `table` jumps to the target that its argument counts to. */
  | { readonly op: "jump" | "table" }
  | { readonly op: "branch"; readonly condition: Condition }
  /** The first of a function. Its results are the words of the parameters. */
  | { readonly op: "receive" }
  | { readonly op: "return"; readonly isImplied: boolean }
  | { readonly op: "call"; readonly callee: FunctionSymbol; readonly inline: boolean }
  | { readonly op: "float"; readonly routine: FloatRoutine }
  /** The arguments are a service's code and `$a0`. */
  | { readonly op: "system" }
  | { readonly op: "kasm"; readonly block: KasmBlock }
  /**
   * Marks, which make no code. Between `enter` and `leave` a variable is in scope, and its home is their arguments:
   * its words, or its address. All three keep their arguments' registers from other use.
   */
  | { readonly op: "enter"; readonly variable: Variable; readonly isInMemory: boolean }
  | { readonly op: "leave" | "hold" };

export interface Parts {
  results: readonly Temp[];
  args: readonly Operand[];
  targets: readonly Label[];
  /** Absent in built-in code, and for jumps that only give a statement its shape. */
  span: Span | undefined;
}

export type Instruction = Operation & Parts;

export interface Routine {
  code: Instruction[];
  /** How many of each there are so far. */
  temps: number;
  labels: number;
  frameBytes: number;
}

const NONE: readonly never[] = [];

export function instruction(
  operation: Operation,
  span: Span | undefined,
  args: readonly Operand[] = NONE,
  results: readonly Temp[] = NONE,
  targets: readonly Label[] = NONE,
): Instruction {
  return { results, args, targets, span, ...operation };
}

export function newTemp(routine: Routine, isPinned = false): Temp {
  return { kind: "temp", id: routine.temps++, isPinned };
}

export function isTemp(operand: Operand | undefined): operand is Temp {
  return typeof operand === "object" && operand.kind === "temp";
}

export function isMark({ op }: Instruction): boolean {
  return op === "enter" || op === "leave" || op === "hold";
}

export function fallsThrough({ op }: Instruction): boolean {
  return op !== "jump" && op !== "table" && op !== "return";
}

/** Whether it may change every register that a callee may. */
export function isCall({ op }: Instruction): boolean {
  return op === "call" || op === "float" || op === "kasm";
}

/** The index of each label. */
export function labelPositions({ code, labels }: Pick<Routine, "code" | "labels">): Int32Array {
  const positions = new Int32Array(labels);
  for (const [at, step] of code.entries()) if (step.op === "label") positions[step.label] = at;
  return positions;
}
