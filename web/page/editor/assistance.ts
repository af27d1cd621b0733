/** What the language service adds to the editor. */

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import type { Diagnostic } from "@codemirror/lint";
import { type Extension, StateEffect, StateField, type Text } from "@codemirror/state";
import {
  activateHover,
  Decoration,
  type DecorationSet,
  EditorView,
  hoverTooltip,
  type Tooltip,
} from "@codemirror/view";
import type { Help, Hover, Problem, TextPosition } from "../../../src/tools/language/answers";
import { analysed } from "../state/analysis";
import { screen } from "../state/screen";
import { showFile } from "../state/work";
import { language } from "../state/workers";

/** Lines beyond the visible ones that are coloured too, so that scrolling shows none plain. */
const MARGIN_LINES = 200;

function positionOf(text: Text, offset: number): TextPosition {
  const line = text.lineAt(offset);
  return { line: line.number, column: offset - line.from + 1 };
}

function offsetOf(text: Text, { line, column }: TextPosition): number {
  return line > text.lines ? text.length : Math.min(text.line(line).from + column - 1, text.line(line).to);
}

const setColours = StateEffect.define<DecorationSet>();

const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (value, { effects, changes }) => effects.find((effect) => effect.is(setColours))?.value ?? value.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export async function colour(view: EditorView, file: string, builtInText: string | undefined): Promise<void> {
  await analysed();
  const { doc } = view.state;
  const [first, last] = [view.viewport.from, view.viewport.to].map((offset) => doc.lineAt(offset).number);
  const tokens = await language.tokensBetween(file, first - MARGIN_LINES, last + MARGIN_LINES, builtInText);
  if (view.state.doc !== doc) return;
  const ranges = tokens.flatMap((token) => {
    const [from, to] = [0, token.length].map((more) => offsetOf(doc, { ...token, column: token.column + more }));
    const mark = Decoration.mark({ class: `token-${token.kind}${token.isDefinition ? " token-defined" : ""}` });
    return from < to ? mark.range(from, to) : [];
  });
  view.dispatch({ effects: setColours.of(Decoration.set(ranges)) });
}

export function diagnosticsOf(text: Text, problems: readonly Problem[]): Diagnostic[] {
  return problems.map(({ range, severity, message, hint }) => ({
    from: offsetOf(text, range.start),
    to: offsetOf(text, range.end),
    severity,
    message: hint ? `${message}\n${hint}` : message,
  }));
}

function helpElement({ syntax, summary, details }: Help): HTMLElement {
  const part = (tag: string, textContent: string): HTMLElement[] =>
    textContent ? [Object.assign(document.createElement(tag), { textContent })] : [];
  const element = Object.assign(document.createElement("div"), { className: "help" });
  element.append(...part("code", syntax), ...part("p", summary), ...part("pre", details.join("\n").trim()));
  return element;
}

async function hoverAt({ state: { doc } }: EditorView, file: string, offset: number): Promise<Hover | undefined> {
  await analysed();
  return language.hover(file, positionOf(doc, offset));
}

async function tooltipAt(view: EditorView, file: string, offset: number): Promise<Tooltip | null> {
  const hover = await hoverAt(view, file, offset);
  if (!hover) return null;
  const [pos, end] = [hover.range.start, hover.range.end].map((position) => offsetOf(view.state.doc, position));
  return { pos, end, create: () => ({ dom: helpElement(hover) }) };
}

/** Hover help for the keyboard and for a screen reader. */
export async function explainWord(view: EditorView, file: string): Promise<void> {
  const hover = await hoverAt(view, file, view.state.selection.main.head);
  const said = hover ? `${hover.syntax}. ${hover.summary}` : "There is no help for this word.";
  view.dispatch({ effects: EditorView.announce.of(said) });
  activateHover(view, view.state.selection.main.head, 1, { until: ({ selection }) => selection !== undefined });
}

async function completionsFor(file: string, context: CompletionContext): Promise<CompletionResult | null> {
  await analysed();
  const { doc } = context.state;
  const found = await language.completions(file, positionOf(doc, context.pos));
  const from = found && offsetOf(doc, found.range.start);
  if (!found || from === undefined || (from === context.pos && !context.explicit)) return null;
  const options = found.choices.map((choice) => ({
    label: choice.text,
    detail: choice.kind,
    info: () => helpElement(choice),
  }));
  return { from, options };
}

export async function goToDefinition({ state }: EditorView, file: string): Promise<void> {
  await analysed();
  const found = await language.definition(file, positionOf(state.doc, state.selection.main.head));
  if (!found) return;
  const { range, builtInText } = found;
  if (builtInText === undefined) showFile(range.file);
  else screen.set({ library: { name: range.file, content: builtInText } });
  screen.set({ revealed: { file: range.file, line: range.start.line, takesFocus: true } });
}

export function assistance(file: string): Extension {
  return [
    colours,
    hoverTooltip((view, offset) => tooltipAt(view, file, offset), { hideOnChange: true }),
    // With nothing selected at first, Enter after a whole word still ends the line.
    autocompletion({ override: [(context) => completionsFor(file, context)], selectOnOpen: false, icons: false }),
  ];
}
