import { loadProgram } from "../../load/load";
import { UsageError } from "../../load/usage-error";
import type { Language, NameKind, NameListener } from "../../model/language";
import type { Program } from "../../model/program";
import { type Diagnostic, Diagnostics, Rejection } from "../../source/diagnostics";
import type { ReadFailure } from "../../source/includes";
import { refuseOverlongLine } from "../../source/long-lines";
import { entryOf } from "../../source/maps";
import { normalisePath } from "../../source/paths";
import { SourceFile, type Span } from "../../source/source-file";
import type { TextRange } from "./answers";
import { contentOf, type Text, type TextReader } from "./files";

export interface Occurrence {
  readonly identity: string;
  readonly span: Span;
  readonly isDefinition: boolean;
}

export interface DefinedName {
  readonly identity: string;
  readonly kind: NameKind;
  readonly span: Span;
  readonly detail: string | undefined;
}

/** What a program is assembled from. */
export interface Recipe {
  /** In the order of linking. */
  readonly roots: readonly string[];
  readonly language: Language;
  /** Whether the files themselves do not tell the language, or are overruled. */
  readonly isChosen: boolean;
  readonly quirks: boolean;
}

/** All that assembling one program showed. */
export class Analysis {
  readonly definitions = new Map<string, DefinedName>();
  readonly includes: { readonly span: Span; readonly file: SourceFile }[] = [];
  readonly diagnostics: readonly Diagnostic[];
  /** Absent if there are errors, or if the language can check a source without making it. */
  readonly program: Program | undefined;
  private readonly reads = new Map<string, Text | ReadFailure>();
  private readonly occurrences = new Map<string, Occurrence[]>();
  private readonly paths = new Map<SourceFile, string | undefined>();

  constructor(
    readonly recipe: Recipe,
    read: TextReader,
  ) {
    const { roots, language, isChosen, quirks } = recipe;
    const readFile: TextReader = (path) => entryOf(this.reads, normalisePath(path), () => read(path));
    const files = roots.map((name) => ({ name, content: contentOf(readFile(name)) ?? "" }));
    try {
      const names = this.listener();
      if (language.check) {
        const diagnostics = new Diagnostics();
        const sources = files.map(({ name, content }) => new SourceFile(name, content));
        for (const source of sources) refuseOverlongLine(source, diagnostics);
        language.check(sources, { diagnostics, readFile, quirks, names, chosenByUser: isChosen, print: () => {} });
        this.diagnostics = diagnostics.sorted();
      } else {
        const loaded = loadProgram(files, { machine: isChosen ? language.name : undefined, quirks, readFile, names });
        this.program = loaded.program;
        this.diagnostics = loaded.warnings;
      }
    } catch (error) {
      this.diagnostics = error instanceof Rejection ? error.diagnostics : [failureOf(error, roots[roots.length - 1])];
    }
  }

  get errorCount(): number {
    return this.diagnostics.filter(({ severity }) => severity === "error").length;
  }

  /** The user's files that are part of the program. */
  get texts(): Text[] {
    const paths = [...this.recipe.roots, ...this.includes.map(({ file }) => normalisePath(file.name))];
    return [...new Set(paths)].map((path) => this.reads.get(path)).filter((found) => !!found && "content" in found);
  }

  has(file: string): boolean {
    return this.texts.some(({ path }) => path === file);
  }

  /** Whether assembling again would show the same. */
  isCurrent(read: TextReader): boolean {
    return [...this.reads].every(([path, found]) => contentOf(read(path)) === contentOf(found));
  }

  /** Undefined for a built-in library, and for text that the assembler made up. */
  pathOf(file: SourceFile): string | undefined {
    return entryOf(this.paths, file, () => {
      const found = this.reads.get(normalisePath(file.name));
      return found && "content" in found && found.content === file.text ? found.path : undefined;
    });
  }

  rangeOf({ file, start, end }: Span): TextRange {
    return { file: this.pathOf(file) ?? file.name, start: file.position(start), end: file.position(end) };
  }

  /** A place in a macro's body is listed once for each use of the macro. */
  occurrencesIn(file: string): readonly Occurrence[] {
    return this.occurrences.get(file) ?? [];
  }

  allOccurrences(): Occurrence[] {
    return [...this.occurrences.values()].flat();
  }

  /** A cursor just after a name is still on it. */
  occurrencesAt(file: string, offset: number): Occurrence[] {
    return this.occurrencesIn(file).filter(({ span }) => span.start <= offset && offset <= span.end);
  }

  /** The names that are used and not defined. */
  missingNames(): Set<string> {
    const identities = this.allOccurrences().map(({ identity }) => identity);
    return new Set(identities.filter((identity) => !this.definitions.has(identity)));
  }

  private listener(): NameListener {
    const record = (identity: string, span: Span, isDefinition: boolean): void => {
      const path = this.pathOf(span.file);
      if (path !== undefined) entryOf(this.occurrences, path, () => []).push({ identity, span, isDefinition });
    };
    return {
      define: (identity, kind, span, detail) => {
        if (!this.definitions.has(identity)) this.definitions.set(identity, { identity, kind, span, detail });
        record(identity, span, true);
      },
      refer: (identity, span) => record(identity, span, false),
      include: (span, file) => this.includes.push({ span, file }),
    };
  }
}

/** Whatever goes wrong in an assembler, the editor must go on working. */
function failureOf(error: unknown, file: string): Diagnostic {
  if (error instanceof UsageError) return { severity: "error", place: file, message: error.message, hint: error.hint };
  const message = `internal failure: ${error instanceof Error ? error.message : String(error)}`;
  return { severity: "error", place: file, message, hint: "this is a fault in Orrery" };
}
