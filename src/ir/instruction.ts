import type { I32, Register, Value } from "./value";

/**
 * What one machine instruction does, as a decision tree. Its steps only read; each path then ends in one commit,
 * which makes all the changes, or in one service. So an instruction that faults has changed nothing, and compiled
 * code can hand any instruction to the interpreter for as long as it has not reached the end.
 */
export interface Path {
  readonly steps: readonly (Load | Arm)[];
  readonly ending: Commit | Service;
}

export interface Load {
  readonly kind: "load";
  readonly address: I32;
  /** Loads of 1 or 2 bytes extend with zeros. */
  readonly bytes: number;
  readonly result: Value;
}

/** If the condition is not zero, the instruction goes on along `path` instead. */
export interface Arm {
  readonly kind: "arm";
  readonly condition: I32;
  readonly path: Path;
  /** Compiled code only tests for it, and leaves it to the interpreter. */
  readonly isRare: boolean;
}

export interface Store {
  readonly address: I32;
  readonly bytes: number;
  readonly value: Value;
}

export interface Write {
  readonly register: Register;
  /** Absent when the register's content no longer matters. */
  readonly value: Value | undefined;
}

export type PrintFormat = "byte" | "signed" | "unsigned";

export interface Print {
  readonly format: PrintFormat;
  /** An i32; an i64 may be printed in decimal. */
  readonly value: Value;
}

/** Calls and returns are jumps that also keep the engine's call stack. */
export type Transfer = "jump" | "call" | "return";

/** The target is `targets[index]`, or the commit's own target if there is no such entry. */
export interface JumpTable {
  readonly index: I32;
  readonly targets: readonly number[];
}

/** What a register will hold when a call returns, if the callee keeps to the convention: a value, or the word now at an address. */
export interface Expectation {
  readonly register: Register<"i32">;
  readonly value: I32;
  readonly isAddress: boolean;
}

export interface Commit {
  readonly kind: "commit";
  readonly stores: readonly Store[];
  readonly writes: readonly Write[];
  readonly prints: readonly Print[];
  readonly transfer: Transfer;
  readonly target: I32;
  readonly table: JumpTable | undefined;
  readonly expectations: readonly Expectation[];
  /** The mode from now on, if it changes. */
  readonly mode: number | undefined;
}

/** How a service receives a value: an i32 as an unsigned number, an i64 as an unsigned bigint, a float as a number. */
export type Argument<V> = V extends Value<"i64"> ? bigint : number;
export type Arguments<Values> = { -readonly [Index in keyof Values]: Argument<Values[Index]> };

/** Hands the instruction to the machine's TypeScript, which makes its changes through the `Cpu`. */
export interface Service {
  readonly kind: "service";
  readonly run: (...values: (number | bigint)[]) => void;
  readonly values: readonly Value[];
  /** A fault or a trap. Compiled code does not plan to carry on after it. */
  readonly exceptional: boolean;
}

/** Every way in which an instruction can end. */
export function endingsOf(path: Path, found: (Commit | Service)[] = []): (Commit | Service)[] {
  for (const step of path.steps) if (step.kind === "arm") endingsOf(step.path, found);
  found.push(path.ending);
  return found;
}
