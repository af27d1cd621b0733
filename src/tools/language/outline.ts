import { lineOf, textOf } from "../../source/source-file";
import type { DefinedName } from "./analysis";
import type { OutlineEntry } from "./answers";
import type { Document } from "./document";

/** The file's names in reading order, with each label, local and field under the function or type that it follows. */
export function outlineOf(document: Document): OutlineEntry[] {
  const groups: DefinedName[][] = [];
  for (const name of document.definedNames()) {
    const group = groups.at(-1);
    if (group && belongsTo(document, name, group[0])) group.push(name);
    else groups.push([name]);
  }
  const { source } = document;
  const entryFor = ({ span, kind, detail = "" }: DefinedName, end: number, children: OutlineEntry[]): OutlineEntry => {
    const [range, extent] = [span.end, end].map((to) => document.range(span.start, to));
    return { name: textOf(span), kind, detail, range, extent, children };
  };
  return groups.map(([head, ...members], at) => {
    const next = groups[at + 1]?.[0].span;
    const last = (members.at(-1) ?? head).span.end;
    const end = Math.max(last, next ? source.lineSpan(lineOf(next)).start - 1 : source.text.length);
    const children = members.map((member) => entryFor(member, member.span.end, []));
    return entryFor(head, end, children);
  });
}

function belongsTo({ source }: Document, { kind, span }: DefinedName, head: DefinedName): boolean {
  if (head.kind === "type") return kind === "field" || (kind === "constant" && isInside());
  if (head.kind === "macro") return kind !== "macro" && isInside();
  return head.kind === "function" && (kind === "label" || (kind !== "function" && isInside()));

  function isInside(): boolean {
    return lineOf(span) === lineOf(head.span) || /^\s/.test(textOf(source.lineSpan(lineOf(span))));
  }
}
