/** State outside registers and memory; see `System.save`. */
interface Saveable {
  save(): () => void;
}

/** Saves several parts as one. */
export function saveAll(...parts: readonly Saveable[]): () => void {
  const restorers = parts.map((part) => part.save());
  return () => {
    for (const restore of restorers) restore();
  };
}
