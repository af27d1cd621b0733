import { setDiagnostics } from "@codemirror/lint";
import type { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { analysis } from "../state/analysis";
import { run } from "../state/run";
import { screen } from "../state/screen";
import { useStore } from "../state/store";
import { studies } from "../state/studies";
import { work } from "../state/work";
import { diagnosticsOf } from "./assistance";
import { type Marks, setMarks } from "./marks";
import { colourShown, type Shown, stateFor } from "./setup";

/** A word that is still being typed is not yet a mistake. */
const PATIENCE_MILLISECONDS = 300;
const SCROLL_MARGIN = 48;

/** It keeps each file's cursor and undo history for as long as the project is open. */
export function Editor({ shown }: { shown: Shown }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const view = useMemo(() => new EditorView(), []);
  const states = useMemo(() => new Map<string, EditorState>(), []);
  useLayoutEffect(() => {
    holder.current?.append(view.dom);
    return () => view.destroy();
  }, []);
  useLayoutEffect(() => {
    const key = `${shown.isBuiltIn} ${shown.name}`;
    view.setState(states.get(key) ?? stateFor(shown));
    return () => void states.set(key, view.state);
  }, [shown.name, shown.isBuiltIn]);
  useLayoutEffect(() => {
    if (view.state.doc.toString() === shown.text) return;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: shown.text }, userEvent: "follow" });
  }, [shown.name, shown.text]);
  useAnalysis(view, shown);
  useMarks(view, shown.name);
  useRevealing(view, shown.name);
  return <div ref={holder} class="editor" />;
}

function useAnalysis(view: EditorView, shown: Shown): void {
  const checked = useStore(analysis);
  useLayoutEffect(() => {
    colourShown(view, shown);
    const own = checked.problems.filter(({ range }) => range.file === shown.name);
    const mark = (): void => view.dispatch(setDiagnostics(view.state, diagnosticsOf(view.state.doc, own)));
    const timer = setTimeout(mark, own.length > 0 ? PATIENCE_MILLISECONDS : 0);
    return () => clearTimeout(timer);
  }, [checked, shown.name]);
}

function useMarks(view: EditorView, file: string): void {
  const { status, isOutdated } = useStore(run);
  const breakpoints = useStore(work).project.files.find(({ name }) => name === file)?.breakpoints;
  const profile = useStore(studies).profile?.result;
  const showsHeat = useStore(screen).view === "profile" && !isOutdated;
  const heat = useMemo((): Marks["heat"] => {
    if (!showsHeat || !profile) return undefined;
    const own = profile.lines.filter((line) => line.file === file);
    const most = profile.lines.reduce((greatest, { steps }) => Math.max(greatest, steps), 1);
    return { steps: new Map(own.map(({ line, steps }) => [line, steps])), most };
  }, [showsHeat, profile, file]);
  const source = isOutdated || status?.ending?.kind === "exit" ? undefined : status?.place.source;
  const line = source?.file === file ? source.line : undefined;
  const isFault = status?.ending?.kind === "fault";
  useLayoutEffect(() => {
    const current = line === undefined ? undefined : { line, isFault };
    view.dispatch({ effects: setMarks.of({ breakpoints: breakpoints ?? [], current, heat }) });
  }, [file, breakpoints, line, isFault, heat]);
}

function useRevealing(view: EditorView, file: string): void {
  const { revealed } = useStore(screen);
  useEffect(() => {
    if (revealed?.file !== file) return;
    const { from } = view.state.doc.line(Math.min(revealed.line, view.state.doc.lines));
    if (revealed.takesFocus) {
      view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
      view.focus();
      return;
    }
    // Only the editor scrolls, so that stepping on a small screen does not pull the page from the view being watched.
    const { top, bottom } = view.lineBlockAt(from);
    const { scrollTop, clientHeight } = view.scrollDOM;
    if (top < scrollTop + SCROLL_MARGIN || bottom > scrollTop + clientHeight - SCROLL_MARGIN) {
      view.scrollDOM.scrollTop = top - clientHeight / 2;
    }
  }, [revealed]);
}
