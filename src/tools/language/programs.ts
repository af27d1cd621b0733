import { languageOf } from "../../load/identify";
import type { Language } from "../../model/language";
import { baseName, withoutExtension } from "../../source/paths";
import { SourceFile } from "../../source/source-file";
import { Analysis, type Recipe } from "./analysis";
import { contentOf, type Files } from "./files";

const MOST_CACHED = 256;

export interface Choices {
  /** Overrules what the files show. */
  readonly language: Language | undefined;
  readonly quirks: boolean;
}

/** Finds the programs that a file is part of, and keeps their analyses for as long as they hold. */
export class Programs {
  /** For files that do not tell their own language, such as a new one with no name. */
  readonly fallbacks = new Map<string, Language>();
  private readonly cache = new Map<string, Analysis>();
  private choices: Choices = { language: undefined, quirks: false };

  constructor(private readonly files: Files) {}

  choose(choices: Choices): void {
    this.choices = choices;
  }

  /** The program that includes the file, or else the one that it starts. */
  of(file: string): Analysis | undefined {
    return this.outermost(file, new Set()).next().value ?? this.startedBy(file);
  }

  /** Every known program that holds the file. */
  allWith(file: string): Analysis[] {
    const found = [...this.outermost(file, new Set())];
    const own = found.length === 0 ? this.startedBy(file) : undefined;
    if (!own) return found;
    const linkers = own.recipe.language.linksFiles ? this.files.beside(file) : [];
    return [own, ...linkers.flatMap((path) => this.startedBy(path) ?? []).filter((other) => other.has(file))];
  }

  /** The programs that include the file and are not themselves included. */
  private *outermost(file: string, seen: Set<string>): Generator<Analysis, undefined> {
    seen.add(file);
    for (const path of this.files.mentioning(file)) {
      const includer = seen.has(path) ? undefined : this.alone(path);
      if (!includer?.has(file)) continue;
      let isIncluded = false;
      for (const outer of this.outermost(path, seen)) {
        isIncluded = true;
        yield outer;
      }
      if (!isIncluded) yield includer;
    }
  }

  private startedBy(file: string): Analysis | undefined {
    const alone = this.alone(file);
    if (!alone?.recipe.language.linksFiles || alone.errorCount === 0) return alone;
    const roots = this.linkOrder(alone, new Set());
    const linked = roots.length > 1 ? this.analyse({ ...alone.recipe, roots }) : alone;
    return linked.errorCount < alone.errorCount ? linked : alone;
  }

  /** A module, after the modules beside it that it names or that define what it lacks. */
  private linkOrder(module: Analysis, seen: Set<string>): string[] {
    const [file] = module.recipe.roots;
    const missing = module.missingNames();
    const words = new Set(module.texts[0].content.toLowerCase().split(/\s+/));
    const order: string[] = [];
    seen.add(file);
    for (const path of this.files.beside(file)) {
      const other = seen.has(path) ? undefined : this.alone(path);
      if (other?.recipe.language !== module.recipe.language) continue;
      const offered = [...other.definitions.keys()];
      if (offered.some((identity) => module.definitions.has(identity))) continue;
      const supplies = offered.filter((identity) => missing.delete(identity)).length > 0;
      if (supplies || words.has(withoutExtension(baseName(path)).toLowerCase()))
        order.push(...this.linkOrder(other, seen));
    }
    return [...order, file];
  }

  private alone(file: string): Analysis | undefined {
    const content = contentOf(this.files.read(file));
    if (content === undefined) return undefined;
    const told = this.choices.language ? undefined : languageOf(new SourceFile(file, content));
    const language = this.choices.language ?? told ?? this.fallbacks.get(file);
    return language && this.analyse({ roots: [file], language, isChosen: !told, quirks: this.choices.quirks });
  }

  private analyse(recipe: Recipe): Analysis {
    const key = JSON.stringify({ ...recipe, language: recipe.language.name });
    const cached = this.cache.get(key);
    const analysis = cached?.isCurrent(this.files.read) ? cached : new Analysis(recipe, this.files.read);
    // A map keeps its keys in the order of insertion, so the first is the one that was used longest ago.
    this.cache.delete(key);
    this.cache.set(key, analysis);
    if (this.cache.size > MOST_CACHED) this.cache.delete([...this.cache.keys()][0]);
    return analysis;
  }
}
