import { useLayoutEffect, useState } from "preact/hooks";

/** A piece of the page's state, which tells its listeners when it changes. */
export class Store<State extends object> {
  private readonly listeners = new Set<(before: State) => void>();

  constructor(public state: State) {}

  set(changes: Partial<State>): void {
    const before = this.state;
    this.state = { ...before, ...changes };
    for (const listener of [...this.listeners]) listener(before);
  }

  /** The result stops the listening. */
  listen(listener: (before: State) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }
}

export function useStore<State extends object>(store: Store<State>): State {
  const [, setSeen] = useState(store.state);
  useLayoutEffect(() => {
    setSeen(store.state);
    return store.listen(() => setSeen(store.state));
  }, [store]);
  return store.state;
}
