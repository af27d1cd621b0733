/** Drives the machine in its worker, and keeps it loaded with the project's program. */

import type { Move, Pause } from "../../../src/tools/debug/moves";
import type { Cell } from "../../machine/inspect-data";
import type { Line } from "../../machine/places";
import type { Status } from "../../machine/run";
import type { LastWrite, Outline } from "../../machine/runner";
import { messageOf } from "../../shared/calls";
import type { Project } from "../../shared/project";
import { analysed, analysis } from "./analysis";
import { screen, tell } from "./screen";
import { Store } from "./store";
import { hasFile, showFile, work } from "./work";
import { machine } from "./workers";

export type Stride = "continue" | "step" | "stepi" | "next" | "nexti" | "finish";

interface Run {
  /** Absent while there is no valid program. */
  readonly outline: Outline | undefined;
  readonly status: Status | undefined;
  /** Why the program could not be loaded. */
  readonly failure: string | undefined;
  /** What the machine is busy with. */
  readonly activity: "forwards" | "backwards" | undefined;
  readonly pause: Pause["kind"] | "stopped" | undefined;
  /** The project has changed since the run began. It can still be looked at, but going on starts a new one. */
  readonly isOutdated: boolean;
  /** Counts the runs. */
  readonly loading: number;
}

export const run = new Store<Run>({
  outline: undefined,
  status: undefined,
  failure: undefined,
  activity: undefined,
  pause: undefined,
  isOutdated: false,
  loading: 0,
});

const GLANCE_MILLISECONDS = 150;
const RELOAD_MILLISECONDS = 400;

let loaded: { readonly project: Project; readonly roots: readonly string[] } | undefined;
let reloadTimer: ReturnType<typeof setTimeout> | undefined;
/** Commands take turns, so that keys that are pressed quickly all count, in order. */
let turns: Promise<void> = Promise.resolve();
let interruptions = 0;
/** The command in hand may still be loading the program, and must then not start it. */
let isInterrupted = false;

function inTurn(task: () => Promise<void>): Promise<void> {
  const seen = interruptions;
  const take = (): Promise<void> | undefined => {
    isInterrupted = false;
    return seen === interruptions ? task() : undefined;
  };
  turns = turns.then(take).catch(tell);
  return turns;
}

function isLoaded(): boolean {
  const { project } = work.state;
  const before = loaded?.project;
  const isSame = ({ name, content }: Project["files"][number], at: number): boolean =>
    name === before?.files[at].name && content === before.files[at].content;
  return (
    before?.files.length === project.files.length &&
    project.files.every(isSame) &&
    JSON.stringify([before.settings, loaded?.roots]) === JSON.stringify([project.settings, analysis.state.roots])
  );
}

function breakpointLines(): Line[] {
  return work.state.project.files.flatMap(({ name, breakpoints }) => breakpoints.map((line) => ({ file: name, line })));
}

async function load(): Promise<void> {
  await analysed();
  loaded = { project: work.state.project, roots: analysis.state.roots };
  const fresh = { pause: undefined, isOutdated: false, loading: run.state.loading + 1 };
  try {
    const outline = await machine.load(loaded.project, loaded.roots);
    await machine.setBreakpoints(breakpointLines());
    run.set({ ...fresh, outline, status: await machine.status(), failure: undefined });
  } catch (error) {
    run.set({ ...fresh, outline: undefined, status: undefined, failure: messageOf(error) });
  }
}

/** Marks the machine busy while a task runs. A long run forwards is shown as it goes; a search would only flicker. */
async function whileBusy<Result>(activity: Run["activity"], task: () => Promise<Result>): Promise<Result> {
  let isDone = false;
  const glance = async (): Promise<void> => {
    const status = await machine.status();
    if (isDone) return;
    run.set({ status });
    timer = setTimeout(glance, GLANCE_MILLISECONDS);
  };
  let timer = activity === "forwards" ? setTimeout(glance, GLANCE_MILLISECONDS / 4) : undefined;
  run.set({ activity });
  try {
    return await task();
  } finally {
    isDone = true;
    clearTimeout(timer);
    run.set({ status: await machine.status(), activity: undefined });
  }
}

async function perform(move: Move): Promise<void> {
  if (isInterrupted) return;
  if (!run.state.outline) return screen.set({ lowerView: "problems" });
  const isBackwards = move.kind === "goto" || (move.kind !== "run" && move.reverse);
  screen.set({ cursor: undefined, lowerView: "console" });
  await whileBusy(isBackwards ? "backwards" : "forwards", async () => {
    run.set({ pause: undefined });
    run.set({ pause: await machine.move(move) });
  });
  const { status, isOutdated } = run.state;
  if (status?.place.source && !isOutdated && status.ending?.kind !== "exit") await reveal(status.place.source, false);
}

/** Shows a line in the editor, also one of a built-in library. */
export async function reveal({ file, line }: Line, takesFocus = true): Promise<void> {
  const content = hasFile(file) ? undefined : await machine.textOf(file);
  if (content !== undefined) screen.set({ library: { name: file, content } });
  else if (hasFile(file)) showFile(file);
  screen.set({ revealed: { file, line, takesFocus } });
}

/** After the end, a stop or a change to the project, going forwards starts afresh. */
export function forwards(kind: Stride): Promise<void> {
  return inTurn(async () => {
    await analysed();
    const hasEnded = run.state.status?.ending !== undefined;
    if (!isLoaded() || run.state.pause === "stopped" || (hasEnded && kind === "continue")) await load();
    const isAtStart = run.state.status?.step === 0 && run.state.pause === undefined;
    const first = run.state.status?.place.source;
    if (kind === "continue" && isAtStart && first && (await machine.isAtBreakpoint())) {
      run.set({ pause: "breakpoint" });
      await reveal(first, false);
    } else if (kind !== "finish" || run.state.status?.depth) await perform({ kind });
  });
}

export function backwards(kind: Stride): Promise<void> {
  return inTurn(() => perform({ kind, reverse: true }));
}

export function whoWrote(cell: Cell): Promise<LastWrite> {
  return new Promise((resolve) => {
    const search = async (): Promise<void> => resolve(await whileBusy("backwards", () => machine.whoWrote(cell)));
    void inTurn(search).then(() => resolve({ kind: "interrupted" }));
  });
}

let wantedStep: number | undefined;

/** While a drag goes on, only its latest position is worth going to. */
export function goToStep(step: number): Promise<void> {
  if (run.state.activity === "forwards") pause();
  wantedStep = step;
  return inTurn(async () => {
    const target = wantedStep;
    wantedStep = undefined;
    if (target !== undefined) await perform({ kind: "goto", step: target });
  });
}

export function pause(): void {
  interruptions++;
  isInterrupted = true;
  void machine.interrupt();
}

export function stop(): Promise<void> {
  pause();
  return inTurn(async () => run.set({ pause: "stopped" }));
}

export function restart(): Promise<void> {
  pause();
  return inTurn(load);
}

/** @param text Undefined ends the input. What is typed ahead of a run is for that run. */
export async function type(text: string | undefined): Promise<void> {
  const { activity, status, pause: why } = run.state;
  const isOver = !activity && (!isLoaded() || status?.ending !== undefined || why === "stopped");
  // A Ctrl+D that comes just too late must not clear the output.
  if (isOver && text === undefined && status?.latest) return;
  if (isOver) await inTurn(load);
  if (!run.state.outline) return;
  await machine.type(text);
  await refresh();
}

export async function refresh(): Promise<void> {
  const status = await machine.status();
  if (run.state.activity !== "backwards") run.set({ status });
}

/** A run that has not begun follows the project. One that has is kept, so that its output stays while it is mended. */
function followProject(): void {
  if (!loaded) return;
  const isOutdated = !isLoaded();
  const { status } = run.state;
  clearTimeout(reloadTimer);
  if (isOutdated !== run.state.isOutdated) run.set({ isOutdated });
  if (isOutdated && run.state.activity) pause();
  else if (isOutdated && !status?.latest && !status?.ending) {
    reloadTimer = setTimeout(() => inTurn(async () => (isLoaded() ? undefined : load())), RELOAD_MILLISECONDS);
  } else if (!isOutdated && status) void machine.setBreakpoints(breakpointLines()).then(refresh, () => {});
}

export function startRun(): void {
  analysis.listen(followProject);
  work.listen((before) => before.opening !== work.state.opening && restart());
  void restart();
}
