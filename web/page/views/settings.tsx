import type { VNode } from "preact";
import type { Configurable, Configuration } from "../../../src/model/configuration";
import { CATALOGUE } from "../projects/catalogue";
import { run } from "../state/run";
import { useStore } from "../state/store";
import { changeSettings, work } from "../state/work";
import { Choice, Scroller } from "../widgets";

type Block = "free" | "write" | "access";

const BLOCKS: readonly (readonly [Block, string])[] = [
  ["free", "free"],
  ["write", "read only"],
  ["access", "blocked"],
];

export function SettingsView(): VNode {
  const { machine, quirks, args, configuration } = useStore(work).project.settings;
  const { outline } = useStore(run);
  return (
    <Scroller label="Settings of this project">
      <div class="settings">
        <Choice
          label="Read the files as"
          isLabelShown
          value={machine}
          options={[["", "their content shows"], ...CATALOGUE.map(({ name, title }) => [name, title] as const)]}
          onChange={(chosen) => changeSettings({ machine: chosen })}
        />
        <label class="field">
          Arguments
          <input
            class="code"
            value={args}
            spellcheck={false}
            onInput={(event) => changeSettings({ args: event.currentTarget.value })}
          />
        </label>
        <label class="field">
          <input
            type="checkbox"
            checked={quirks}
            onChange={(event) => changeSettings({ quirks: event.currentTarget.checked })}
          />
          Behave as the original implementation does (quirks)
        </label>
        {outline?.configurable && <Restrictions configurable={outline.configurable} configuration={configuration} />}
      </div>
    </Scroller>
  );
}

function blockIn({ blockWrite, blockAccess }: Configuration, name: string): Block {
  return blockAccess?.includes(name) ? "access" : blockWrite?.includes(name) ? "write" : "free";
}

/** A preset only fills in the choices, so that what is shown is all that holds. */
function Restrictions({
  configurable,
  configuration,
}: {
  configurable: Configurable;
  configuration: Configuration;
}): VNode {
  const { names } = configurable;
  const presets = new Map<string, Configuration>([["none", {}], ...configurable.presets]);
  const matches = (preset: Configuration): boolean =>
    names.every((name) => blockIn(preset, name) === blockIn(configuration, name));
  const preset = [...presets].find(([, known]) => matches(known))?.[0];
  const change = (changes: Configuration): void => changeSettings({ configuration: { ...configuration, ...changes } });
  const setBlocks = (blockOf: (name: string) => Block): void => {
    const [blockWrite, blockAccess] = ["write", "access"].map((block) =>
      names.filter((name) => blockOf(name) === block),
    );
    change({ blockWrite, blockAccess });
  };
  return (
    <fieldset>
      <legend>Execution configuration</legend>
      <div class="row">
        <Choice
          label="Preset"
          isLabelShown
          value={preset ?? "custom"}
          options={[...presets.keys(), ...(preset ? [] : ["custom"])]}
          onChange={(chosen) => setBlocks((name) => blockIn(presets.get(chosen) ?? {}, name))}
        />
        <label class="field">
          Most words on the stack
          <input
            type="number"
            min={0}
            placeholder="any"
            defaultValue={String(configuration.maxStack ?? "")}
            onInput={({ currentTarget: input }) =>
              input.validity.valid && change({ maxStack: input.value ? input.valueAsNumber : undefined })
            }
          />
        </label>
      </div>
      <div class="blocks">
        {names.map((name) => (
          <Choice
            key={name}
            label={name}
            isLabelShown
            value={blockIn(configuration, name)}
            options={BLOCKS}
            onChange={(block) => setBlocks((other) => (other === name ? block : blockIn(configuration, other)))}
          />
        ))}
      </div>
    </fieldset>
  );
}
