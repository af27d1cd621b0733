import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../../shared/calls";
import { run } from "../state/run";
import { useStore } from "../state/store";

export interface Inspection<Value> {
  readonly value?: Value;
  readonly error?: string;
  /** The step that it shows. */
  readonly step?: number;
}

/** Asks the machine something, and asks again whenever the machine has moved or one of `inputs` has changed. */
export function useInspection<Value>(ask: () => Promise<Value>, inputs: readonly unknown[] = []): Inspection<Value> {
  const { status, activity } = useStore(run);
  const [inspection, setInspection] = useState<Inspection<Value>>({});
  // A search backwards passes through steps that mean nothing to the user.
  const isSearching = activity === "backwards";
  useLayoutEffect(() => {
    let isWanted = true;
    if (status && !isSearching) {
      ask().then(
        (value) => isWanted && setInspection({ value, step: status.step }),
        (error: unknown) => isWanted && setInspection({ error: messageOf(error) }),
      );
    }
    return () => {
      isWanted = false;
    };
  }, [status, isSearching, ...inputs]);
  return inspection;
}

/**
 * Tells whether a value differs from what it was at the step that was shown before this one.
 * @param isNewAChange Whether a value that was not there counts as changed.
 */
export function useChanges<Key>(
  step: number | undefined,
  values: readonly (readonly [Key, unknown])[],
  isNewAChange = false,
): (key: Key) => boolean {
  const { loading } = run.state;
  const seen = useRef<{ loading: number; step?: number; now?: Map<Key, unknown>; before?: Map<Key, unknown> }>({
    loading,
  });
  const last = seen.current;
  const now = new Map(values);
  const isFresh = last.loading !== loading && (step === 0 || last.step === undefined);
  const before = isFresh || last.step === undefined ? undefined : last.step === step ? last.before : last.now;
  seen.current = { loading: isFresh ? loading : last.loading, step, now, before };
  return (key) => before !== undefined && (isNewAChange || before.has(key)) && before.get(key) !== now.get(key);
}
