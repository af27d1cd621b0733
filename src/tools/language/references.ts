import { quote } from "../../source/characters";
import { baseName } from "../../source/paths";
import { SourceFile, textOf } from "../../source/source-file";
import { Analysis, type Occurrence } from "./analysis";
import type { Definition, Reference, Renaming } from "./answers";
import type { Document } from "./document";
import type { TextReader } from "./files";
import type { Programs } from "./programs";

/** Where one program writes a name, once for each place. */
interface Uses {
  readonly analysis: Analysis;
  readonly occurrences: readonly Occurrence[];
}

export function definitionAt({ analysis, path }: Document, offset: number): Definition | undefined {
  const included = analysis.includes.find(
    ({ span }) => span.start <= offset && offset <= span.end && analysis.pathOf(span.file) === path,
  );
  const [name] = analysis
    .occurrencesAt(path, offset)
    .flatMap(({ identity }) => analysis.definitions.get(identity) ?? []);
  const span = included?.file.span(0, 0) ?? name?.span;
  if (!span) return undefined;
  return { range: analysis.rangeOf(span), ...(!analysis.pathOf(span.file) && { builtInText: span.file.text }) };
}

export function referencesAt(document: Document, offset: number, programs: Programs): Reference[] {
  return referencesOf(usesEverywhere(document, offset, programs));
}

/** A renaming is first tried out, and refused if any program would not mean what it did. */
export function renamingAt(
  document: Document,
  offset: number,
  newName: string,
  programs: Programs,
  read: TextReader,
): Renaming {
  const [occurrence] = document.analysis.occurrencesAt(document.path, offset);
  const definition = definitionAt(document, offset);
  if (!occurrence || !definition) return { refusal: "only a name that the program defines can be renamed" };
  const oldName = textOf(occurrence.span);
  if (definition.builtInText !== undefined) return { refusal: `${quote(oldName)} belongs to a built-in library` };
  if (!document.vocabulary.lexicon.isValidName(newName))
    return { refusal: `${quote(newName)} cannot be a name in ${document.language.title}` };
  const everywhere = usesEverywhere(document, offset, programs).map(({ analysis, occurrences }) => ({
    analysis,
    occurrences: occurrences.filter(({ span }) => textOf(span) === oldName),
  }));
  for (const uses of everywhere) {
    const unread = unreadUse(document, uses.analysis, oldName);
    if (unread) return { refusal: `mend the errors first: they hide what ${quote(oldName)} means at ${unread}` };
    const refusal = objectionTo(uses, newName, read);
    if (refusal) return { refusal };
  }
  return { ranges: referencesOf(everywhere).map(({ range }) => range) };
}

/** A name of a shared file is looked for in every program that holds the file. */
function usesEverywhere({ analysis, path }: Document, offset: number, programs: Programs): Uses[] {
  const [occurrence] = analysis.occurrencesAt(path, offset);
  const defined = occurrence && analysis.definitions.get(occurrence.identity)?.span;
  const home = defined && analysis.pathOf(defined.file);
  if (!home) return [usesIn(analysis, path, offset)];
  return [...new Set([analysis, ...programs.allWith(home)])].map((program) => usesIn(program, home, defined.start));
}

function usesIn(analysis: Analysis, file: string, offset: number): Uses {
  const identities = new Set(analysis.occurrencesAt(file, offset).map(({ identity }) => identity));
  const found = analysis.allOccurrences().filter(({ identity }) => identities.has(identity));
  const byPlace = new Map(found.map((it) => [`${it.span.start} ${analysis.pathOf(it.span.file)}`, it]));
  return { analysis, occurrences: [...byPlace.values()].sort((a, b) => a.span.start - b.span.start) };
}

function referencesOf(everywhere: readonly Uses[]): Reference[] {
  const all = everywhere.flatMap(({ analysis, occurrences }) =>
    occurrences.map(({ span, isDefinition }) => ({ range: analysis.rangeOf(span), isDefinition })),
  );
  const distinct = new Map(all.map((reference) => [JSON.stringify(reference.range), reference]));
  return [...distinct.values()].sort((a, b) => a.range.file.localeCompare(b.range.file));
}

/** A place where a faulty program spells the name, and the assembler did not get as far as reading it. */
function unreadUse({ vocabulary }: Document, analysis: Analysis, name: string): string | undefined {
  if (analysis.errorCount === 0) return undefined;
  for (const { path, content } of analysis.texts) {
    const read = new Set(analysis.occurrencesIn(path).map(({ span }) => span.start));
    const unread = vocabulary
      .split(content)
      .find(({ kind, start, end }) => kind === "word" && content.slice(start, end) === name && !read.has(start));
    if (unread) return `${baseName(path)}:${new SourceFile(path, content).position(unread.start).line}`;
  }
  return undefined;
}

function objectionTo({ analysis, occurrences }: Uses, newName: string, read: TextReader): string | undefined {
  const renamed = new Analysis(analysis.recipe, (path) => {
    const found = read(path);
    if ("failure" in found) return found;
    const spans = occurrences.map(({ span }) => span).filter(({ file }) => analysis.pathOf(file) === found.path);
    const kept = [0, ...spans.map(({ end }) => end)].map((from, at) => found.content.slice(from, spans[at]?.start));
    return { ...found, content: kept.join(newName) };
  });
  if (renamed.diagnostics.length > analysis.diagnostics.length) {
    const known = new Set(analysis.diagnostics.map(({ message }) => message));
    const fresh = renamed.diagnostics.find(({ message }) => !known.has(message));
    return `that would break the program${fresh ? `: ${fresh.message}` : ""}`;
  }
  return bindingsOf(renamed) === bindingsOf(analysis) ? undefined : `${quote(newName)} would clash with another name`;
}

/** Which occurrences share a name, whatever the names are. */
function bindingsOf(analysis: Analysis): string {
  const firstSeen = new Map<string, number>();
  const numbers = analysis.allOccurrences().map(({ identity }, at) => {
    if (!firstSeen.has(identity)) firstSeen.set(identity, at);
    return firstSeen.get(identity);
  });
  return numbers.join();
}
