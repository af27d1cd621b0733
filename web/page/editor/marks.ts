/** What the run adds to the text: breakpoints, the line that is next, and the profile's heat. */

import { type Extension, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter, lineNumbers, type ViewUpdate } from "@codemirror/view";

export interface Marks {
  readonly breakpoints: readonly number[];
  readonly current: { readonly line: number; readonly isFault: boolean } | undefined;
  /** The steps of each line, and of the hottest line in any file. */
  readonly heat: { readonly steps: ReadonlyMap<number, number>; readonly most: number } | undefined;
}

export const setMarks = StateEffect.define<Marks>();

const marks = StateField.define<Marks>({
  create: () => ({ breakpoints: [], current: undefined, heat: undefined }),
  update: (value, { effects }) => effects.findLast((effect) => effect.is(setMarks))?.value ?? value,
});

class Marker extends GutterMarker {
  constructor(
    private readonly kind: string,
    private readonly text = "",
    private readonly share = 0,
  ) {
    super();
  }

  override eq(other: Marker): boolean {
    return this.kind === other.kind && this.text === other.text && this.share === other.share;
  }

  override toDOM(): Node {
    const element = Object.assign(document.createElement("div"), { className: this.kind, textContent: this.text });
    element.style.setProperty("--share", String(this.share));
    return element;
  }
}

const SHORT_NUMBER = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

const currentLine = EditorView.decorations.compute([marks, "doc"], (state) => {
  const { current } = state.field(marks);
  if (!current || current.line > state.doc.lines) return Decoration.none;
  const decoration = Decoration.line({ class: current.isFault ? "fault-line" : "current-line" });
  return Decoration.set(decoration.range(state.doc.line(current.line).from));
});

function markGutter(name: string, markerFor: (marks: Marks, line: number) => Marker | null, more?: object): Extension {
  return gutter({
    class: name,
    lineMarker: ({ state }, { from }) => markerFor(state.field(marks), state.doc.lineAt(from).number),
    lineMarkerChange: ({ startState, state }) => startState.field(marks) !== state.field(marks),
    ...more,
  });
}

export function runMarks(toggleBreakpoint: (line: number) => void): Extension {
  const domEventHandlers = {
    click({ state }: EditorView, { from }: { from: number }): boolean {
      toggleBreakpoint(state.doc.lineAt(from).number);
      return true;
    },
  };
  return [
    marks,
    currentLine,
    markGutter(
      "breakpoint-gutter",
      ({ breakpoints }, line) => (breakpoints.includes(line) ? new Marker("breakpoint") : null),
      { domEventHandlers, renderEmptyElements: true },
    ),
    lineNumbers({ domEventHandlers }),
    markGutter("heat-gutter", ({ heat }, line) => {
      const steps = heat?.steps.get(line);
      return heat && steps ? new Marker("heat", SHORT_NUMBER.format(steps), steps / heat.most) : null;
    }),
  ];
}

/** Breakpoints move with their lines, and go with them. */
export function movedLines(lines: readonly number[], { startState, state, changes }: ViewUpdate): number[] {
  const before: Text = startState.doc;
  const moved = lines
    .filter((line) => line >= 1 && line <= before.lines)
    .map((line) => before.line(line))
    .filter(({ from, to }) => from === to || changes.mapPos(from, 1) < changes.mapPos(to, -1))
    .map(({ from, text }) => state.doc.lineAt(changes.mapPos(from + Math.max(0, text.search(/\S/)), 1)).number);
  return [...new Set(moved)];
}
