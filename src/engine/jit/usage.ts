import type { Value } from "../../ir/value";
import { entryOf } from "../../source/maps";
import type { Procedure, Statement } from "./ssa";

export interface Usage {
  /** How often each value is used. A value that is missing is dead. */
  readonly counts: ReadonlyMap<Value, number>;
  /** The values that are needed even if the region never takes a side exit. */
  readonly onMainPath: ReadonlySet<Value>;
}

/** Finds the live values, starting from what has an effect. */
export function analyseUsage(procedure: Procedure): Usage {
  /** What a read or a phi needs, if it is itself needed. These are always computed on the main path. */
  const sources = new Map<Value, Value[]>();
  const pending: [Value, boolean][] = [];
  const use = (value: Value | undefined, main: boolean): void => {
    if (value) pending.push([value, main]);
  };
  const define = (value: Value, source: Value | undefined): void => {
    if (source) entryOf(sources, value, () => []).push(source);
  };

  const scan = (statements: readonly Statement[], main: boolean): void => {
    for (const statement of statements) {
      switch (statement.kind) {
        case "read":
          define(statement.result, statement.place.pointer);
          break;
        case "assign":
          for (const [at, phi] of statement.phis.entries()) define(phi, statement.values[at]);
          break;
        case "write":
          use(statement.place.pointer, main);
          use(statement.value, main);
          break;
        case "invoke":
          for (const value of statement.values) use(value, main);
          break;
        case "unlikely":
        case "check":
          use(statement.kind === "check" ? statement.check.base : statement.condition, main);
          scan(statement.body, false);
          break;
        case "leave":
          use(statement.value, main);
          break;
        case "compute":
          break;
      }
    }
  };
  for (const { statements, terminator } of procedure.blocks) {
    // A block that only leaves is how a loop ends, and what it writes back should not be computed on every iteration.
    scan(statements, terminator !== undefined || statements.some(({ kind }) => kind === "compute"));
    if (terminator?.kind === "branch") use(terminator.condition, true);
    if (terminator?.kind === "switch") use(terminator.index, true);
  }

  const counts = new Map<Value, number>();
  const onMainPath = new Set<Value>();
  const promote = (value: Value): void => {
    if (onMainPath.has(value)) return;
    onMainPath.add(value);
    for (const operand of value.operands) promote(operand);
  };
  for (const [value, main] of pending) {
    const count = counts.get(value) ?? 0;
    counts.set(value, count + 1);
    if (main) promote(value);
    if (count > 0) continue;
    for (const operand of value.operands) use(operand, false);
    for (const source of sources.get(value) ?? []) use(source, true);
  }
  return { counts, onMainPath };
}
