import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { LANGUAGES } from "../../src/load/registry";
import { ROOT } from "../support/command";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const { contributes, version } = JSON.parse(read("editors/vscode/package.json"));

it("the extension knows every language, with its comments", () => {
  for (const language of LANGUAGES) {
    const known = contributes.languages.find(({ id }) => id === language.name.replace(/\d+$/, ""));
    const { comments } = JSON.parse(read(`editors/vscode/${known.configuration}`));
    expect(comments.lineComment).toBe(language.lexicon().lineComment);
    expect(contributes.languages.flatMap(({ extensions }) => extensions)).toContain(language.sourceExtension);
    expect(contributes.breakpoints).toContainEqual({ language: known.id });
    expect(contributes.debuggers[0].languages).toContain(known.id);
    expect(contributes.configuration.properties["orrery.machine"].enum).toContain(language.name);
  }
});

it("the extension has the project's version, and a lock file that names no registry", () => {
  expect(version).toBe(JSON.parse(read("package.json")).version);
  expect(read("editors/vscode/package-lock.json")).not.toContain('"resolved"');
});
