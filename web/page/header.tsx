import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { CatalogueEntry } from "../shared/project";
import { CATALOGUE, emptyProject, entryNamed, firstExample, idOfExample, nameOfExample } from "./projects/catalogue";
import { recall, remember } from "./projects/shelf";
import { readChosen } from "./projects/transfer";
import { analysis } from "./state/analysis";
import { run } from "./state/run";
import { type DialogName, screen, tell } from "./state/screen";
import { useStore } from "./state/store";
import { openExample, openProject, receiveFiles, work } from "./state/work";
import { Choice, IconButton } from "./widgets";

const ORIGINS = { example: "example", link: "from a link", own: "saved in this browser" } as const;

/** The language of the program in hand. */
export function useLanguage(): CatalogueEntry {
  const { language, opening } = useStore(analysis);
  const opened = useStore(work);
  const { outline } = useStore(run);
  return entryNamed((opening === opened.opening ? undefined : opened.expectedLanguage) ?? language ?? outline?.machine);
}

function chooseLanguage(name: string): void {
  const entry = entryNamed(name);
  const example = firstExample(entry);
  if (example) openExample(idOfExample(entry, example));
  else openProject(emptyProject(entry), "own");
}

function switchTheme(): void {
  const root = document.documentElement.dataset;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const other = (root.theme || system) === "dark" ? "light" : "dark";
  root.theme = other === system ? "" : other;
  remember("theme", root.theme);
}

export function Header(): VNode {
  const { project, origin, key, isAtRisk } = useStore(work);
  const entry = useLanguage();
  // The revisions of a machine share their examples, since an example may be for either.
  const owner =
    entry.examples.length > 0 ? entry : (CATALOGUE.find(({ extension }) => extension === entry.extension) ?? entry);
  const examples = owner.examples.map((example) => [idOfExample(owner, example), nameOfExample(example)] as const);
  const example = origin === "example" ? examples.find(([, name]) => name === project.name)?.[0] : undefined;
  const show = (dialog: DialogName) => (): void => screen.set({ dialog });
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = recall("theme");
  }, []);
  useEffect(() => {
    document.title = `${project.name} – Orrery`;
  }, [project.name]);
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" width="24" height="24" />
        Orrery
      </h1>
      <div class="pickers">
        <Choice
          label="Machine"
          value={entry.name}
          options={CATALOGUE.map(({ name, title }) => [name, title] as const)}
          onChange={chooseLanguage}
        />
        <Choice
          label="Example"
          value={example ?? ""}
          options={[...(example ? [] : [["", "Examples…"] as const]), ...examples]}
          onChange={openExample}
        />
      </div>
      <p class="project-state wide-only">
        <strong>{project.name}</strong> {isAtRisk || (origin === "own" && !key) ? "not saved" : ORIGINS[origin]}
      </p>
      <div class="actions">
        <IconButton icon="projects" label="Projects" isLabelled onClick={show("projects")} />
        <OpenButton />
        <IconButton icon="download" label="Download" isLabelled onClick={show("download")} />
        <IconButton icon="share" label="Share" isLabelled onClick={show("share")} />
        <IconButton icon="theme" label="Switch between light and dark" onClick={switchTheme} />
        <IconButton icon="help" label="Keys and help" onClick={show("help")} />
      </div>
    </header>
  );
}

function OpenButton(): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const receive = (input: HTMLInputElement): void => {
    Promise.all(Array.from(input.files ?? [], (file) => readChosen(file))).then(receiveFiles, tell);
    input.value = "";
  };
  return (
    <>
      <IconButton icon="open" label="Open" isLabelled onClick={() => picker.current?.click()} />
      <input ref={picker} type="file" multiple hidden onChange={(event) => receive(event.currentTarget)} />
    </>
  );
}
