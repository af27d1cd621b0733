import { lineOf, textOf } from "../../source/source-file";
import type { DefinedName } from "./analysis";
import type { OutlineEntry } from "./answers";
import type { Document } from "./document";
import { groupsOf } from "./groups";

export function outlineOf(document: Document): OutlineEntry[] {
  const { source, analysis, path } = document;
  const groups = groupsOf([...analysis.definitions.values()].filter(({ span }) => analysis.pathOf(span.file) === path));
  const entryFor = ({ span, kind, detail = "" }: DefinedName, end: number, children: OutlineEntry[]): OutlineEntry => {
    const [range, extent] = [span.end, end].map((to) => document.range(span.start, to));
    return { name: textOf(span), kind, detail, range, extent, children };
  };
  return groups.map(({ head, members }, at) => {
    const next = groups[at + 1]?.head.span;
    const last = (members.at(-1) ?? head).span.end;
    const end = Math.max(last, next ? source.lineSpan(lineOf(next)).start - 1 : source.text.length);
    const children = members.map((member) => entryFor(member, member.span.end, []));
    return entryFor(head, end, children);
  });
}
