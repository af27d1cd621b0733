import type { ComponentChildren, VNode } from "preact";
import { useEffect, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Product } from "../language/editing";
import { messageOf } from "../shared/calls";
import { ALL_COMMANDS } from "./commands";
import { useLanguage } from "./header";
import { emptyProject } from "./projects/catalogue";
import { linkTo } from "./projects/links";
import * as shelf from "./projects/shelf";
import { download } from "./projects/transfer";
import { run } from "./state/run";
import { type DialogName, screen } from "./state/screen";
import { useStore } from "./state/store";
import {
  addFiles,
  forgetProject,
  objectionTo,
  openProject,
  openSaved,
  renameFile,
  renameProject,
  work,
} from "./state/work";
import { language } from "./state/workers";
import { IconButton, Prose, Remark } from "./widgets";

const DIALOGS: Record<DialogName, readonly [title: string, content: () => VNode]> = {
  projects: ["Projects", Projects],
  download: ["Download", Downloads],
  share: ["Share", Share],
  help: ["Keys and help", Help],
  "new-file": ["New file", NewFile],
  "rename-file": ["Rename the file", RenameFile],
};

function close(): void {
  document.querySelector("dialog")?.close();
}

export function Dialogs(): VNode | null {
  const { dialog } = useStore(screen);
  if (!dialog) return null;
  const [title, Content] = DIALOGS[dialog];
  return (
    <Dialog key={dialog} title={title}>
      <Content />
    </Dialog>
  );
}

function Dialog({ title, children }: { title: string; children: ComponentChildren }): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    element.current?.showModal();
    element.current?.querySelector<HTMLInputElement>("form input")?.focus();
  }, []);
  return (
    <dialog ref={element} aria-labelledby={id} onClose={() => screen.set({ dialog: undefined })}>
      <div class="dialog-head">
        <h2 id={id}>{title}</h2>
        <IconButton icon="close" label="Close" onClick={close} />
      </div>
      {children}
    </dialog>
  );
}

function Projects(): VNode {
  const { project, key: openKey } = useStore(work);
  const entry = useLanguage();
  const [, setRemoved] = useState("");
  const saved = shelf.list();
  const remove = (key: string, name: string): void => {
    if (!confirm(`Delete ${name} for good?`)) return;
    forgetProject(key);
    setRemoved(key);
  };
  return (
    <>
      <div class="row">
        <label class="field grow">
          Open now
          <input
            value={project.name}
            onChange={(event) => renameProject(event.currentTarget.value.trim() || "untitled")}
          />
        </label>
        <button type="button" onClick={() => openProject(emptyProject(entry), "own") && close()}>
          New project
        </button>
      </div>
      {saved.length === 0 && <Remark>Nothing is saved yet. Whatever you edit is saved in this browser at once.</Remark>}
      <ul class="choices">
        {saved.map(({ key, project: { name, files } = { name: "Unreadable project", files: [] } }) => (
          <li key={key}>
            <button
              type="button"
              aria-current={key === openKey}
              disabled={files.length === 0}
              onClick={() => openSaved(key) && close()}
            >
              <strong>{name}</strong>
              <small>{files.map((file) => file.name).join(", ") || "It is damaged, or from a newer version."}</small>
            </button>
            <IconButton icon="remove" label={`Delete ${name}`} onClick={() => remove(key, name)} />
          </li>
        ))}
      </ul>
    </>
  );
}

function Downloads(): VNode {
  const { project } = useStore(work);
  const { outline } = useStore(run);
  const [failure, setFailure] = useState("");
  const make = (product: Product) => (): Promise<void> =>
    language.make(project, product).then(
      (files) => files.forEach(download),
      (error: unknown) => setFailure(messageOf(error)),
    );
  const choices: (readonly [string, string, () => unknown])[] = [
    ...project.files.map((file) => [file.name, "A file of this project", () => download(file)] as const),
    ["Executable", "The assembled program", make("executable")],
    ["Disassembly", "Source text that is made from the executable", make("disassembly")],
    ...(outline?.isCompiled
      ? [[outline.title, "The assembly that the compiler wrote", make("assembly")] as const]
      : []),
  ];
  return (
    <>
      <ul class="choices">
        {choices.map(([title, detail, action]) => (
          <li key={title}>
            <button type="button" onClick={action}>
              <strong>{title}</strong>
              <small>{detail}</small>
            </button>
          </li>
        ))}
      </ul>
      <pre class="error" role="alert">
        {failure}
      </pre>
    </>
  );
}

function Share(): VNode {
  const [link, setLink] = useState("");
  const [outcome, setOutcome] = useState("");
  useEffect(() => void linkTo(work.state.project).then(setLink, (error: unknown) => setOutcome(messageOf(error))), []);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(link);
      setOutcome("Copied.");
    } catch {
      setOutcome("The browser did not allow it. Select the link and copy it yourself.");
    }
  };
  return (
    <>
      <p>The link holds the whole project as it is now. Nothing is uploaded, and opening it replaces nobody's work.</p>
      <div class="row">
        <input class="grow" aria-label="Link" readOnly value={link} onFocus={(event) => event.currentTarget.select()} />
        <button type="button" class="primary" disabled={!link} onClick={copy}>
          Copy
        </button>
      </div>
      <p aria-live="polite">{outcome}</p>
    </>
  );
}

const EDITOR_KEYS = [
  ["Run or pause, also", "Control+Enter"],
  ["Breakpoint on this line", "F9"],
  ["Explain this word", "Control+I"],
  ["Go to its definition", "Control+B"],
  ["Complete a word", "Control+Space"],
  ["Comment out", "Control+/"],
  ["Find and replace", "Control+F"],
  ["Leave the editor", "Escape, Tab"],
];

function Help(): VNode {
  return (
    <>
      <p>
        Choose a machine and an example, and press Run. Every step can be undone: step back, or drag the timeline. Click
        a line's number for a breakpoint, and point at an instruction to learn what it does.
      </p>
      <dl class="keys">
        {[...ALL_COMMANDS.map(({ label, keys }) => [label, keys]), ...EDITOR_KEYS].map(([label, keys]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>
              <kbd>{keys.replace("Control", "Ctrl")}</kbd>
            </dd>
          </div>
        ))}
      </dl>
    </>
  );
}

function FileName({ initial, action, onName }: { initial: string; action: string; onName(name: string): void }): VNode {
  const [name, setName] = useState(initial);
  const [objection, setObjection] = useState<string>();
  const submit = (event: Event): void => {
    event.preventDefault();
    const found = objectionTo(name.trim());
    setObjection(found);
    if (found) return;
    onName(name.trim());
    close();
  };
  return (
    <form onSubmit={submit}>
      <div class="row">
        <label class="field grow">
          Name
          <input value={name} spellcheck={false} onInput={(event) => setName(event.currentTarget.value)} />
        </label>
        <button type="submit" class="primary">
          {action}
        </button>
      </div>
      <p class="error" role="alert">
        <Prose text={objection ?? ""} />
      </p>
    </form>
  );
}

function NewFile(): VNode {
  const { extension } = useLanguage();
  return <FileName initial={`lib${extension}`} action="Add" onName={(name) => addFiles([{ name, content: "" }])} />;
}

function RenameFile(): VNode {
  const { open } = work.state.project;
  return <FileName initial={open} action="Rename" onName={(name) => renameFile(open, name)} />;
}
