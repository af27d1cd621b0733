import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Controls } from "./controls";
import { Dialogs } from "./dialogs";
import { Sources } from "./editor/sources";
import { Header } from "./header";
import { readDropped } from "./projects/transfer";
import { screen, tell } from "./state/screen";
import { useStore } from "./state/store";
import { receiveFiles } from "./state/work";
import { Inspector } from "./views/inspector";
import { LowerPanel } from "./views/lower-panel";
import { IconButton } from "./widgets";

export function App(): VNode {
  return (
    <>
      <Header />
      <main>
        <Controls />
        <div class="panels">
          <div class="column">
            <Sources />
            <LowerPanel />
          </div>
          <Inspector />
        </div>
        <Notice />
        <DropTarget />
      </main>
      <Dialogs />
    </>
  );
}

function Notice(): VNode {
  const { notice } = useStore(screen);
  return (
    <div role="alert">
      {notice && (
        <div class="notice">
          <p>{notice}</p>
          <IconButton icon="close" label="Dismiss" onClick={() => screen.set({ notice: undefined })} />
        </div>
      )}
    </div>
  );
}

/** Files can be dropped anywhere on the page. */
function DropTarget(): VNode | null {
  const [isDragging, setDragging] = useState(false);
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      setDragging(event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null));
      if (event.type === "drop") readDropped(event.dataTransfer).then(receiveFiles, tell);
    };
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, handle, { capture: true });
  }, []);
  return isDragging ? <div class="drop-target">Drop sources, executables or a folder</div> : null;
}
