import { withoutExtension } from "../../../src/source/paths";
import { type CatalogueEntry, DEFAULT_SETTINGS, type Example, type Project } from "../../shared/project";

declare const BUILT_CATALOGUE: readonly CatalogueEntry[];

export const CATALOGUE = BUILT_CATALOGUE;

export function entryNamed(name: string | undefined): CatalogueEntry {
  return CATALOGUE.find((entry) => entry.name === name) ?? CATALOGUE[0];
}

export function nameOfExample(files: Example): string {
  return withoutExtension(files[0].name);
}

export function projectOfFiles(files: Example, machine = ""): Project {
  return {
    name: withoutExtension(files[0].name),
    files: files.map((file) => ({ ...file, breakpoints: [] })),
    open: files[0].name,
    settings: { ...DEFAULT_SETTINGS, machine },
  };
}

export function emptyProject({ name, extension, ownsExtension }: CatalogueEntry): Project {
  return projectOfFiles([{ name: `untitled${extension}`, content: "" }], ownsExtension ? "" : name);
}

export function idOfExample({ name }: CatalogueEntry, example: Example): string {
  return `${name}/${example[0].name}`;
}

export function projectOfExample(id: string): Project | undefined {
  const [example] = CATALOGUE.flatMap((entry) => entry.examples.filter((it) => idOfExample(entry, it) === id));
  return example && projectOfFiles(example);
}

/** What a language opens with. */
export function firstExample({ examples }: CatalogueEntry): Example | undefined {
  return examples.find((example) => nameOfExample(example) === "hello") ?? examples[0];
}

export function firstProject(entry: CatalogueEntry): Project {
  const example = firstExample(entry);
  return example ? projectOfFiles(example) : emptyProject(entry);
}
