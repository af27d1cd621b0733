import { languageNamed } from "../../load/identify";
import { LANGUAGES } from "../../load/registry";
import type { Language } from "../../model/language";
import { normalisePath } from "../../source/paths";
import type { Analysis } from "./analysis";
import type {
  Completions,
  Definition,
  Hover,
  OutlineEntry,
  Problem,
  Reference,
  Renaming,
  TextPosition,
  Token,
} from "./answers";
import { completionsAt } from "./completion";
import { Document } from "./document";
import { contentOf, type Disk, Files, NO_DISK } from "./files";
import { hoverAt } from "./help";
import { outlineOf } from "./outline";
import { problemsOf } from "./problems";
import { Programs } from "./programs";
import { definitionAt, referencesAt, renamingAt } from "./references";
import { tokensOf } from "./tokens";

export interface ServiceSettings {
  /** The name of a machine or language, if the files should not decide. */
  readonly machine?: string | undefined;
  readonly quirks?: boolean | undefined;
}

/** Answers an editor's questions about any language. It learns all that it knows from the real assemblers. */
export class Service {
  private readonly files: Files;
  private readonly programs: Programs;
  private readonly documents = new Map<string, Document>();

  constructor(disk: Disk = NO_DISK) {
    this.files = new Files(disk);
    this.programs = new Programs(this.files);
  }

  configure({ machine, quirks = false }: ServiceSettings): void {
    this.programs.choose({ language: machine ? languageNamed(machine) : undefined, quirks });
  }

  /** @param fallback The language to assume if neither the text nor the name tells. */
  setText(file: string, text: string, fallback?: string): void {
    const path = normalisePath(file);
    const language = LANGUAGES.find(({ name }) => name === fallback);
    this.files.set(path, text);
    if (language) this.programs.fallbacks.set(path, language);
  }

  close(file: string): void {
    const path = normalisePath(file);
    this.files.close(path);
    this.programs.fallbacks.delete(path);
    this.documents.delete(path);
  }

  /** Files have been saved, made or removed, so a file may now have other includers. */
  diskChanged(): void {
    this.files.forgetDisk();
  }

  languageOf(file: string): Language | undefined {
    return this.document(file)?.language;
  }

  /** The files to load in order to run the program that this file is part of. */
  rootsOf(file: string): readonly string[] {
    return this.document(file)?.analysis.recipe.roots ?? [file];
  }

  /** The user's files that this file's program is made of. */
  filesOf(file: string): string[] {
    return this.document(file)?.analysis.texts.map(({ path }) => path) ?? [file];
  }

  problems(file: string): Problem[] {
    const document = this.document(file);
    return document ? problemsOf(document.analysis) : [];
  }

  tokens(file: string): Token[] {
    const document = this.document(file);
    return document ? tokensOf(document) : [];
  }

  outline(file: string): OutlineEntry[] {
    const document = this.document(file);
    return document ? outlineOf(document) : [];
  }

  hover(file: string, position: TextPosition): Hover | undefined {
    return this.ask(file, position, hoverAt);
  }

  completions(file: string, position: TextPosition): Completions | undefined {
    return this.ask(file, position, completionsAt);
  }

  definition(file: string, position: TextPosition): Definition | undefined {
    return this.ask(file, position, definitionAt);
  }

  references(file: string, position: TextPosition): Reference[] {
    return this.ask(file, position, (document, offset) => referencesAt(document, offset, this.programs)) ?? [];
  }

  rename(file: string, position: TextPosition, newName: string): Renaming {
    const renaming = this.ask(file, position, (document, offset) =>
      renamingAt(document, offset, newName, this.programs, this.files.read),
    );
    return renaming ?? { refusal: "cannot tell which machine this file is for" };
  }

  private ask<Answer>(
    file: string,
    position: TextPosition,
    answer: (document: Document, offset: number) => Answer,
  ): Answer | undefined {
    const document = this.document(file);
    return document && answer(document, document.offsetOf(position));
  }

  private document(file: string): Document | undefined {
    const path = normalisePath(file);
    const analysis = this.programs.of(path);
    const earlier = this.documents.get(path);
    if (!analysis || earlier?.analysis === analysis) return analysis && earlier;
    const text = contentOf(this.files.read(path)) ?? "";
    const document = new Document(path, text, revisionOf(analysis, earlier), analysis);
    this.documents.set(path, document);
    return document;
  }
}

/** An assembler may choose another revision of its machine. While the text has errors, its last choice stands. */
function revisionOf({ program, recipe }: Analysis, earlier: Document | undefined): Language {
  if (program) return program.compiled ? recipe.language : program.machine;
  return earlier?.analysis.recipe.language === recipe.language ? earlier.language : recipe.language;
}
