import {
  acceptCompletion,
  currentCompletions,
  selectedCompletion,
  setSelectedCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentLess, indentMore } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { drawSelection, EditorView, highlightSpecialChars, keymap, type ViewUpdate } from "@codemirror/view";
import { entryNamed } from "../projects/catalogue";
import { analysis } from "../state/analysis";
import { screen } from "../state/screen";
import { editFile, toggleBreakpoint, work } from "../state/work";
import { assistance, colour, explainWord, goToDefinition } from "./assistance";
import { movedLines, runMarks } from "./marks";

const INDENT = "    ";

/** A file as the editor shows it. */
export interface Shown {
  readonly name: string;
  readonly text: string;
  readonly isBuiltIn: boolean;
}

function breakpointsOf(file: string): readonly number[] {
  return work.state.project.files.find(({ name }) => name === file)?.breakpoints ?? [];
}

function cursorLine({ doc, selection }: EditorState): number {
  return doc.lineAt(selection.main.head).number;
}

/** Tab takes a completion if any is offered, and otherwise goes to the next column. */
function pressTab(view: EditorView): boolean {
  const { state } = view;
  if (currentCompletions(state).length > 0) {
    if (!selectedCompletion(state)) view.dispatch({ effects: setSelectedCompletion(0) });
    return acceptCompletion(view) || true;
  }
  if (!state.selection.main.empty || state.readOnly) return indentMore(view);
  const column = state.selection.main.head - state.doc.line(cursorLine(state)).from;
  view.dispatch(state.replaceSelection(INDENT.slice(column % INDENT.length)), { userEvent: "input" });
  return true;
}

function keysFor(file: string): Extension {
  const handled = (action: (view: EditorView) => unknown) => (view: EditorView) => {
    action(view);
    return true;
  };
  const toggle = (view: EditorView): void => {
    const line = cursorLine(view.state);
    toggleBreakpoint({ file, line });
    const said = `${breakpointsOf(file).includes(line) ? "Breakpoint" : "No breakpoint"} on line ${line}`;
    view.dispatch({ effects: EditorView.announce.of(said) });
  };
  return keymap.of([
    { key: "F9", run: handled(toggle) },
    { key: "Mod-i", run: handled((view) => explainWord(view, file)) },
    { key: "Mod-b", run: handled((view) => goToDefinition(view, file)) },
    { key: "Tab", run: pressTab, shift: indentLess },
    ...defaultKeymap,
    ...historyKeymap,
    ...searchKeymap,
  ]);
}

export function colourShown(view: EditorView, { name, text, isBuiltIn }: Shown): void {
  void colour(view, name, isBuiltIn ? text : undefined);
}

function report(shown: Shown, update: ViewUpdate): void {
  const { name } = shown;
  const isTyped = update.docChanged && !update.transactions.some((it) => it.isUserEvent("follow"));
  if (isTyped) editFile(name, update.state.doc.toString(), movedLines(breakpointsOf(name), update));
  else if (update.viewportChanged) colourShown(update.view, shown);
  if (update.transactions.some((transaction) => transaction.isUserEvent("select"))) {
    screen.set({ cursor: { file: name, line: cursorLine(update.state) } });
  }
}

export function stateFor(shown: Shown): EditorState {
  const { name, text, isBuiltIn } = shown;
  return EditorState.create({
    doc: text,
    extensions: [
      runMarks((line) => toggleBreakpoint({ file: name, line })),
      assistance(name),
      keysFor(name),
      history(),
      drawSelection(),
      highlightSpecialChars(),
      indentUnit.of(INDENT),
      EditorState.readOnly.of(isBuiltIn),
      EditorState.languageData.of(() => [{ commentTokens: { line: entryNamed(analysis.state.language).lineComment } }]),
      EditorView.contentAttributes.of({
        "aria-label": `${name}. To leave it, press Escape and then Tab`,
        tabindex: "0",
      }),
      EditorView.updateListener.of((update) => report(shown, update)),
    ],
  });
}
