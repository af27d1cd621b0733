import type { EngineName, ExecutionSettings } from "../../engine/execution";
import { resolveBlocks } from "../../load/configure";
import { UsageError } from "../../load/usage-error";
import type { Configuration } from "../../model/configuration";
import type { Program } from "../../model/program";
import { listOf, quote } from "../../source/characters";

export const ENGINES: readonly EngineName[] = ["auto", "interpreter", "jit"];

const DEFAULT_MAX_MEMORY = 1.5 * 2 ** 30;

export interface RunChoices {
  readonly engine?: string | undefined;
  readonly quirks?: boolean | undefined;
  /** The strictest combination holds. */
  readonly configurations?: readonly Configuration[] | undefined;
  readonly args?: readonly string[] | undefined;
  readonly maxOutput?: number | undefined;
  readonly maxMemory?: number | undefined;
}

/** Checks what was chosen, and fills in the rest. */
export function settingsFor(program: Program, choices: RunChoices = {}): ExecutionSettings {
  const {
    quirks = false,
    configurations = [],
    args = [],
    maxOutput = Infinity,
    maxMemory = DEFAULT_MAX_MEMORY,
  } = choices;
  const engine = ENGINES.find((name) => name === (choices.engine ?? "auto"));
  if (!engine)
    throw new UsageError(`there is no engine ${quote(String(choices.engine))}`, `choose ${listOf(ENGINES, "or")}`);
  const blocks = resolveBlocks(program.machine, configurations);
  return { engine, quirks, blocks, args: [program.name, ...args], maxOutput, maxMemory };
}
