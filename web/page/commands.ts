/** The commands that move the machine, for the buttons, the keys and the help alike. */

import type { IconName } from "./icons";
import { backwards, forwards, pause, restart, run, type Stride, stop } from "./state/run";
import { screen } from "./state/screen";

export interface Command {
  readonly label: string;
  /** What its button says, if the icon is not enough. */
  readonly caption?: string | undefined;
  readonly icon: IconName;
  readonly isReverse: boolean;
  /** As `aria-keyshortcuts` writes them. */
  readonly keys: string;
  isEnabled(): boolean;
  perform(): unknown;
}

const byLine = (line: Stride, instruction: Stride) => (): Stride =>
  screen.state.stepsBy === "line" ? line : instruction;

const STRIDES = [
  { ahead: "Run", back: "Run backwards", icon: "run", keys: "F8", kind: (): Stride => "continue" },
  { ahead: "Step", back: "Step back", icon: "step", keys: "F11", kind: byLine("step", "stepi") },
  { ahead: "Step over", back: "Step back over", icon: "over", keys: "F10", kind: byLine("next", "nexti") },
  { ahead: "Step out", back: "Step back out", icon: "out", keys: "Shift+F11", kind: (): Stride => "finish" },
] as const;

function hasFrameFor(kind: Stride): boolean {
  return kind !== "finish" || Boolean(run.state.status?.depth);
}

function canGoOn(kind: Stride): boolean {
  const { status, isOutdated } = run.state;
  return !status?.wantsInput && (kind === "continue" || isOutdated || !status?.ending);
}

export const FORWARDS: readonly Command[] = STRIDES.map(({ ahead, icon, keys, kind }) => ({
  label: ahead,
  caption: icon === "step" ? "Step" : undefined,
  icon,
  isReverse: false,
  keys,
  isEnabled: () => hasFrameFor(kind()) && canGoOn(kind()),
  perform: () => forwards(kind()),
}));

export const BACKWARDS: readonly Command[] = STRIDES.map(({ back, icon, keys, kind }) => ({
  label: back,
  caption: icon === "step" ? "Back" : undefined,
  icon,
  isReverse: true,
  keys: `Control+${keys}`,
  isEnabled: () => hasFrameFor(kind()) && (run.state.status?.step ?? 0) > (run.state.status?.earliest ?? 0),
  perform() {
    // Going back from a run that is waiting for input must not itself wait for the input.
    if (run.state.activity === "forwards") pause();
    return backwards(kind());
  },
}));

export const PAUSE: Command = { ...FORWARDS[0], label: "Pause", icon: "pause", isEnabled: () => true, perform: pause };

export const STOP: Command = {
  label: "Stop",
  icon: "stop",
  isReverse: false,
  keys: "Shift+F8",
  isEnabled() {
    const { activity, status, pause } = run.state;
    return activity !== undefined || (Boolean(status?.step) && !status?.ending && pause !== "stopped");
  },
  perform: stop,
};

export const RESTART: Command = {
  label: "Restart",
  icon: "restart",
  isReverse: false,
  keys: "Control+Shift+F8",
  isEnabled: () => run.state.status !== undefined,
  perform: restart,
};

export const ALL_COMMANDS: readonly Command[] = [...FORWARDS, ...BACKWARDS, STOP, RESTART];

export function obeyKey(event: KeyboardEvent): void {
  const modifiers = [(event.ctrlKey || event.metaKey) && "Control", event.altKey && "Alt", event.shiftKey && "Shift"];
  const pressed = [...modifiers.filter(Boolean), event.key].join("+");
  const keys = pressed === "Control+Enter" ? PAUSE.keys : pressed;
  const command = [...(run.state.activity ? [PAUSE] : []), ...ALL_COMMANDS].find((known) => known.keys === keys);
  if (!command || screen.state.dialog) return;
  event.preventDefault();
  event.stopPropagation();
  // A held key must not pile up steps that would run on after it is let go.
  if (command.isEnabled() && !(event.repeat && (run.state.activity || keys === PAUSE.keys))) command.perform();
}
