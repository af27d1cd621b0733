import { entryOf } from "../../source/maps";
import { lineOf, type SourceFile, type Span, textOf } from "../../source/source-file";
import type { DefinedName } from "./analysis";

/** A name at the top level of a file, with the labels, locals or fields that follow it. */
export interface Group {
  readonly head: DefinedName;
  readonly members: DefinedName[];
}

/** Assemblers report no scopes, so they are told from the order and the indentation. Each file's are in reading order. */
export function groupsOf(names: Iterable<DefinedName>): Group[] {
  const files = new Map<SourceFile, Map<number, DefinedName>>();
  for (const name of names) entryOf(files, name.span.file, () => new Map()).set(name.span.start, name);
  return [...files.values()].flatMap((byPlace) => {
    const groups: Group[] = [];
    for (const name of [...byPlace.values()].sort((a, b) => a.span.start - b.span.start)) {
      const group = groups.at(-1);
      if (group && belongsTo(name, group.head)) group.members.push(name);
      else groups.push({ head: name, members: [] });
    }
    return groups;
  });
}

function belongsTo({ kind, span, identity }: DefinedName, head: DefinedName): boolean {
  const isInside = lineOf(span) === lineOf(head.span) || isIndented(span);
  if (head.kind === "type") return kind === "field" || (kind === "constant" && isInside);
  if (head.kind === "macro") return kind !== "macro" && identity !== textOf(span);
  return head.kind === "function" && (kind === "label" || (kind !== "function" && isInside));
}

function isIndented(span: Span): boolean {
  return /^\s/.test(textOf(span.file.lineSpan(lineOf(span))));
}
