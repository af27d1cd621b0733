import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { BACKWARDS, type Command, FORWARDS, obeyKey, PAUSE, RESTART, STOP } from "./commands";
import { Icon } from "./icons";
import { goToStep, run } from "./state/run";
import { screen } from "./state/screen";
import { useStore } from "./state/store";
import { count, describePlace } from "./views/values";
import { Choice, Prose } from "./widgets";

/** A step is over sooner than this, so the controls do not flash at each one. */
const NOTICEABLE_MILLISECONDS = 60;

function useLongActivity(): boolean {
  const isBusy = useStore(run).activity !== undefined;
  const [hasLasted, setLasted] = useState(false);
  useEffect(() => {
    setLasted(false);
    const timer = isBusy ? setTimeout(() => setLasted(true), NOTICEABLE_MILLISECONDS) : undefined;
    return () => clearTimeout(timer);
  }, [isBusy]);
  return isBusy && hasLasted;
}

export function Controls(): VNode {
  const isBusy = useLongActivity();
  const { stepsBy } = useStore(screen);
  useEffect(() => addEventListener("keydown", obeyKey, { capture: true }), []);
  const [runCommand, ...steps] = FORWARDS;
  const buttons = (commands: readonly Command[]): VNode[] =>
    commands.map((command) => <CommandButton key={command.label} command={command} />);
  return (
    <section class="controls" aria-label="Controls">
      <div class="buttons">
        <CommandButton command={isBusy ? PAUSE : runCommand} isPrimary />
        <span class="cluster">{buttons([STOP, RESTART])}</span>
        <span class="cluster reverse">{buttons([BACKWARDS[0], ...BACKWARDS.slice(1).reverse()])}</span>
        <span class="cluster">{buttons(steps)}</span>
        <Choice
          label="Step by"
          value={stepsBy}
          options={[
            ["line", "by line"],
            ["instruction", "by instruction"],
          ]}
          onChange={(chosen) => screen.set({ stepsBy: chosen })}
        />
      </div>
      <Timeline />
      <StatusLine isBusy={isBusy} />
    </section>
  );
}

/** A button that cannot be used just now keeps the focus, so that the keyboard does not lose its place. */
function CommandButton({ command, isPrimary }: { command: Command; isPrimary?: boolean }): VNode {
  useStore(run);
  const { label, icon, isReverse, keys } = command;
  return (
    <button
      type="button"
      class={isPrimary ? "primary" : undefined}
      aria-label={label}
      aria-keyshortcuts={keys}
      aria-disabled={!command.isEnabled()}
      title={`${label} (${keys.replace("Control", "Ctrl")})`}
      onClick={() => command.isEnabled() && command.perform()}
    >
      <Icon name={icon} isMirrored={isReverse} />
      {isPrimary ? label : command.caption && <span class="caption">{command.caption}</span>}
    </button>
  );
}

function Timeline(): VNode {
  const { step = 0, earliest = 0, latest = 0 } = useStore(run).status ?? {};
  const [dragged, setDragged] = useState<number>();
  const shown = dragged ?? step;
  const drag = async (to: number): Promise<void> => {
    setDragged(to);
    await goToStep(to);
    setDragged((now) => (now === to ? undefined : now));
  };
  return (
    <div class="timeline">
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={`step ${count(shown)} of ${count(latest)}`}
        min={earliest}
        max={latest}
        value={shown}
        disabled={latest === 0}
        onInput={(event) => drag(event.currentTarget.valueAsNumber)}
      />
      <span class="steps" aria-hidden="true">
        step <strong>{count(shown)}</strong> of {count(latest)}
      </span>
    </div>
  );
}

type Tone = "idle" | "busy" | "paused" | "good" | "bad";

function describeRun(isBusy: boolean): [Tone, string] {
  const { status, failure, activity, pause, isOutdated } = run.state;
  if (!status) return failure ? ["bad", "The program has errors"] : ["idle", "Loading"];
  if (isBusy && activity === "backwards") return ["busy", "Going through the run"];
  if (isBusy) return status.wantsInput ? ["paused", "Waiting for input"] : ["busy", "Running"];
  if (isOutdated && (status.latest > 0 || status.ending)) return ["idle", "Changed since this run; Run starts anew"];
  if (status.ending) return [status.ending.kind === "exit" ? "good" : "bad", status.ending.summary];
  if (pause === undefined && status.step === 0) return ["idle", "Ready"];
  const place = describePlace(status.place);
  if (pause === "stopped") return ["idle", `Stopped at ${place}`];
  return ["paused", `${pause === "breakpoint" ? "Breakpoint" : "Paused"} at ${place}`];
}

function StatusLine({ isBusy }: { isBusy: boolean }): VNode {
  useStore(run);
  const [tone, text] = describeRun(isBusy);
  return (
    <p class={`status ${tone}`} role="status" title={text}>
      <Prose text={text} />
    </p>
  );
}
