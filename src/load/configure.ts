import { type Blocks, type Configuration, strictest } from "../model/configuration";
import type { Machine } from "../model/machine";
import { listOf, quote } from "../source/characters";
import { UsageError } from "./usage-error";

/** Checks configurations against a machine, and combines them into the strictest. */
export function resolveBlocks(machine: Machine, configurations: readonly Configuration[]): Blocks {
  const { names = [], presets = new Map<string, Configuration>() } = machine.configurable ?? {};
  const expanded = configurations.flatMap((configuration) => {
    const { preset, maxStack, blockWrite = [], blockAccess = [] } = configuration;
    const asksNothing = preset === undefined && maxStack === undefined && blockWrite.length + blockAccess.length === 0;
    if (!machine.configurable && !asksNothing) throw new UsageError(`${machine.title} has no execution configuration`);
    if (maxStack !== undefined && !(Number.isInteger(maxStack) && maxStack >= 0)) {
      throw new UsageError(`the stack bound must be a whole number of words, not ${maxStack}`);
    }
    const unknown = [...blockWrite, ...blockAccess].find((name) => !names.includes(name));
    if (unknown !== undefined)
      throw new UsageError(`cannot block ${quote(unknown)}`, `choose from ${listOf(names, "and")}`);
    if (preset === undefined) return [configuration];
    const named = presets.get(preset);
    if (!named)
      throw new UsageError(`there is no preset ${quote(preset)}`, `choose ${listOf([...presets.keys()], "or")}`);
    return [configuration, named];
  });
  return strictest(expanded);
}
