/** What a program may not do in a run. A machine that supports it says which names exist. */
export interface Configuration {
  /** Registers and segments, by name, that the program may not write. */
  readonly blockWrite?: readonly string[] | undefined;
  /** Registers and segments that it may neither read nor write. */
  readonly blockAccess?: readonly string[] | undefined;
  /** The most words that the stack may hold. */
  readonly maxStack?: number | undefined;
  /** A named set of blocks, added to the others. */
  readonly preset?: string | undefined;
}

export interface Configurable {
  /** What can be blocked. */
  readonly names: readonly string[];
  readonly presets: ReadonlyMap<string, Configuration>;
}

/** The configuration that holds for a run. */
export interface Blocks {
  /** Includes everything in `access`. */
  readonly write: ReadonlySet<string>;
  readonly access: ReadonlySet<string>;
  readonly maxStack: number;
}

/** The strictest combination. Presets must have been expanded. */
export function strictest(configurations: readonly Configuration[]): Blocks {
  const access = configurations.flatMap(({ blockAccess }) => blockAccess ?? []);
  return {
    write: new Set([...access, ...configurations.flatMap(({ blockWrite }) => blockWrite ?? [])]),
    access: new Set(access),
    maxStack: Math.min(...configurations.map(({ maxStack }) => maxStack ?? Infinity)),
  };
}
