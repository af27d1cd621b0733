/** Keeps the run-time checks, and the profile while it is in view, up to date with the run. */

import type { Results, Study } from "../../machine/studies";
import { run } from "./run";
import { screen, tell } from "./screen";
import { Store } from "./store";
import { machine } from "./workers";

type Kind = keyof Results;

/** A study is interpreted, so it may be far slower than the run. Unasked, it gets only this long. */
const SECONDS_UNASKED = 1;
/** Stepping quickly starts none. */
const SETTLING_MILLISECONDS = 150;

type Studies = { readonly [Name in Kind]: Study<Results[Name]> | undefined } & { readonly busyWith: Kind | undefined };

export const studies = new Store<Studies>({ profile: undefined, checks: undefined, busyWith: undefined });

/** How far the run had got when each was made. */
const extents = new Map<Kind, string>();
let hasFaulted = false;
let timer: ReturnType<typeof setTimeout> | undefined;

function extent(): string {
  return `${run.state.status?.latest} ${hasFaulted}`;
}

export async function study(kind: Kind, seconds = SECONDS_UNASKED): Promise<void> {
  const { loading } = run.state;
  const covered = extent();
  studies.set({ busyWith: kind });
  const found = await machine.study(kind, seconds).catch((error: unknown) => {
    if (loading !== run.state.loading) return;
    extents.set(kind, covered);
    tell(error);
  });
  if (found && loading === run.state.loading) {
    extents.set(kind, covered);
    studies.set({ [kind]: found });
  }
  studies.set({ busyWith: undefined });
  catchUpSoon();
}

function catchUpSoon(): void {
  clearTimeout(timer);
  timer = setTimeout(() => {
    const { outline, status, activity } = run.state;
    if (activity || studies.state.busyWith || !(status?.latest || hasFaulted)) return;
    const wanted: Kind[] = [];
    if (screen.state.view === "profile") wanted.push("profile");
    if (outline?.hasChecks) wanted.push("checks");
    const due = wanted.find((kind) => extents.get(kind) !== extent() && studies.state[kind]?.isComplete !== false);
    if (due) void study(due);
  }, SETTLING_MILLISECONDS);
}

export function startStudies(): void {
  run.listen((before) => {
    if (before.loading !== run.state.loading) {
      extents.clear();
      hasFaulted = false;
      studies.set({ profile: undefined, checks: undefined });
    }
    hasFaulted ||= run.state.status?.ending?.kind === "fault";
    catchUpSoon();
  });
  screen.listen(catchUpSoon);
}
