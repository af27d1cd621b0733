import type { VNode } from "preact";
import type { Outline } from "../../machine/runner";
import { run } from "../state/run";
import { screen } from "../state/screen";
import { useStore } from "../state/store";
import { studies } from "../state/studies";
import { work } from "../state/work";
import { Remark, type Tab, Tabs } from "../widgets";
import { BitmapView } from "./bitmap";
import { CodeView } from "./code";
import { MemoryView } from "./memory";
import type { ViewProps } from "./parts";
import { Registers } from "./registers";
import { SettingsView } from "./settings";
import { StackView, VariablesView } from "./stack";
import { ChecksView, ProfileView } from "./studies";
import { TableView } from "./table";

interface View extends Tab {
  content(props: ViewProps): VNode | null;
}

/** The program's own contracts say which views it has. */
function viewsOf(outline: Outline | undefined, mistakes: number | undefined): View[] {
  const tables = (outline?.tables ?? []).map((name) => ({
    name,
    title: name[0].toUpperCase() + name.slice(1),
    content: TableView,
  }));
  return [
    { name: "code", title: "Code", content: CodeView },
    ...(outline?.isCompiled ? [{ name: "variables", title: "Variables", content: VariablesView }] : []),
    { name: "stack", title: "Stack", content: StackView },
    { name: "memory", title: "Memory", content: MemoryView },
    { name: "bitmap", title: "Bitmap", content: BitmapView },
    ...tables,
    { name: "profile", title: "Profile", content: ProfileView },
    ...(outline?.hasChecks === false
      ? []
      : [{ name: "checks", title: "Checks", badge: mistakes, content: ChecksView }]),
  ];
}

const SETTINGS: Tab = { name: "settings", title: "Settings" };

export function Inspector(): VNode {
  const { outline, failure } = useStore(run);
  const { view: wanted } = useStore(screen);
  const { opening } = useStore(work);
  const views = viewsOf(outline, useStore(studies).checks?.result.length);
  const view = views.find(({ name }) => name === wanted) ?? views[0];
  const chosen = wanted === SETTINGS.name ? wanted : view.name;
  const waiting = <Remark>{failure && "The machine is shown here once the program has no errors."}</Remark>;
  return (
    <div class="column">
      <Registers />
      <Tabs
        label="Views"
        class="views"
        tabs={[...views, SETTINGS]}
        chosen={chosen}
        onChoose={(name) => screen.set({ view: name })}
      >
        {chosen === SETTINGS.name ? (
          <SettingsView />
        ) : outline ? (
          <view.content key={opening} outline={outline} />
        ) : (
          waiting
        )}
      </Tabs>
    </div>
  );
}
