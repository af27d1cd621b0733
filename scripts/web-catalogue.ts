/** The languages and their examples, for the workbench. A language's examples are in the folder of its name. */

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { languageOf } from "../src/load/identify";
import { LANGUAGES, MACHINES } from "../src/load/registry";
import type { Language } from "../src/model/language";
import { decodeSource } from "../src/source/decode";
import { extensionOf, normalisePath } from "../src/source/paths";
import { SourceFile } from "../src/source/source-file";
import { Service } from "../src/tools/language/service";
import type { CatalogueEntry, Example } from "../web/shared/project";

/** Each program that no other includes or links, with the files that it needs. */
function examplesOf({ name: language, sourceExtension }: Language): Example[] {
  const folder = join("examples", language);
  const paths = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  const names = paths.filter((path) => extensionOf(path) === sourceExtension).map(normalisePath);
  const read = (name: string): string => decodeSource(readFileSync(join(folder, name)));
  const service = new Service();
  for (const name of names) service.setText(name, read(name));
  const mains = names.filter((name) => service.rootsOf(name).at(-1) === name).sort();
  return mains
    .filter((name) => !mains.some((other) => other !== name && service.filesOf(other).includes(name)))
    .map((main) => [...new Set([main, ...service.filesOf(main)])].map((name) => ({ name, content: read(name) })));
}

export const catalogue: CatalogueEntry[] = [...new Set([...MACHINES, ...LANGUAGES])].map((language) => ({
  name: language.name,
  title: language.title,
  extension: language.sourceExtension,
  ownsExtension: languageOf(new SourceFile(`empty${language.sourceExtension}`, "")) === language,
  lineComment: language.lexicon().lineComment,
  examples: examplesOf(language),
}));
