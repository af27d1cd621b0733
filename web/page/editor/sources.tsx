import type { VNode } from "preact";
import { type NamedContent, openFileOf } from "../../shared/project";
import { analysis } from "../state/analysis";
import { screen, tell } from "../state/screen";
import { useStore } from "../state/store";
import { addFiles, removeFile, showFile, work } from "../state/work";
import { language } from "../state/workers";
import { count } from "../views/values";
import { IconButton, type Tab, Tabs } from "../widgets";
import { Editor } from "./editor";

/** No file of a project can have this name. */
const LIBRARY_TAB = "/";

/** The project's files, and the editor. */
export function Sources(): VNode {
  const { project, opening } = useStore(work);
  const { problems } = useStore(analysis);
  const { library } = useStore(screen);
  const file = library ?? openFileOf(project);
  const tabs: Tab[] = project.files.map(({ name }) => ({
    name,
    title: name,
    badge: problems.filter(({ range, severity }) => range.file === name && severity === "error").length,
  }));
  if (library) tabs.push({ name: LIBRARY_TAB, title: `${library.name} (built in)` });
  const remove = (): void => {
    if (file.content.length === 0 || confirm(`Delete ${file.name} for good?`)) removeFile(file.name);
  };
  const tools = (
    <div class="tools">
      <IconButton icon="add" label="New file" onClick={() => screen.set({ dialog: "new-file" })} />
      <IconButton
        icon="rename"
        label="Rename the file"
        disabled={!!library}
        onClick={() => screen.set({ dialog: "rename-file" })}
      />
      <IconButton
        icon="remove"
        label="Delete the file"
        disabled={!!library || project.files.length === 1}
        onClick={remove}
      />
    </div>
  );
  return (
    <Tabs
      label="Files"
      class="sources"
      tabs={tabs}
      chosen={library ? LIBRARY_TAB : file.name}
      tools={tools}
      onChoose={(name) => name !== LIBRARY_TAB && showFile(name)}
    >
      {typeof file.content === "string" ? (
        <Editor key={opening} shown={{ name: file.name, text: file.content, isBuiltIn: library !== undefined }} />
      ) : (
        <BinaryFile file={file} />
      )}
    </Tabs>
  );
}

function BinaryFile({ file }: { file: NamedContent }): VNode {
  const isProgram = useStore(analysis).roots.includes(file.name);
  const disassemble = (): Promise<void> => language.make(work.state.project, "disassembly").then(addFiles, tell);
  return (
    <div class="remark">
      <p>
        {file.name} is {count(file.content.length)} bytes, and not text.
        {isProgram && " It can be run and stepped as it is; the Code view shows its instructions."}
      </p>
      {isProgram && (
        <button type="button" onClick={disassemble}>
          Disassemble into a new file
        </button>
      )}
    </div>
  );
}
