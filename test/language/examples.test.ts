import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LANGUAGES } from "../../src/load/registry";
import { extensionOf } from "../../src/source/paths";
import { ROOT } from "../support/command";
import { checkProperty } from "../support/properties";
import { editing } from "./support";

function sourcesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) =>
    LANGUAGES.some(({ sourceExtension }) => sourceExtension === extensionOf(name)),
  );
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

const folders = readdirSync(join(ROOT, "examples")).filter((name) => LANGUAGES.some((it) => it.name === name));

describe.each(folders)("the examples of %s", (folder) => {
  const files = sourcesIn(join(ROOT, "examples", folder));
  const names = Object.keys(files);

  it("have no errors, whichever file is opened", () => {
    const { service } = editing(files);
    for (const name of names) {
      expect(service.problems(name).filter(({ severity }) => severity === "error")).toEqual([]);
      expect(service.tokens(name).length).toBeGreaterThan(0);
    }
  });

  it("stay valid when a name is renamed", () => {
    const { service } = editing(files);
    for (const name of names) {
      for (const token of service
        .tokens(name)
        .filter(({ isDefinition }) => isDefinition)
        .slice(0, 3)) {
        const renaming = service.rename(name, token, "fresh_name");
        // A machine may start at a name of its own choosing.
        if (/break the program.*\b(main|entry)\b/i.test(renaming.refusal ?? "")) continue;
        expect(renaming, `${name}:${token.line}`).toHaveProperty("ranges");
        const lines = Object.fromEntries(names.map((it) => [it, files[it].split("\n")]));
        for (const { file, start, end } of renaming.ranges.toReversed()) {
          const line = lines[file][start.line - 1];
          lines[file][start.line - 1] = `${line.slice(0, start.column - 1)}fresh_name${line.slice(end.column - 1)}`;
        }
        const renamed = Object.fromEntries(names.map((it) => [it, lines[it].join("\n")]));
        expect(editing(renamed).service.problems(name)).toHaveLength(service.problems(name).length);
      }
    }
  });

  it("can be asked anything while half typed", () => {
    const junk = fc.constantFrom("", '"', "'", "(", "{", "/*", "\n", "$", ":", "я", "😀", "\\", ".", "0x");
    const { service } = editing(files);
    checkProperty(
      fc.property(fc.constantFrom(...names), fc.nat(), fc.nat(400), junk, (name, seed, removed, typed) => {
        const cut = seed % files[name].length;
        const before = (files[name].slice(0, cut) + typed).split("\n");
        const text = before.join("\n") + files[name].slice(cut + removed);
        const cursor = { line: before.length, column: before.at(-1).length + 1 };
        service.setText(name, text);
        expect(JSON.stringify(service.problems(name))).not.toContain("internal failure");
        for (const question of ["hover", "completions", "definition", "references", "outline"]) {
          service[question](name, cursor);
        }
        service.rename(name, cursor, "fresh_name");
        const lines = text.split("\n");
        const outside = ({ line, column, length }) => column - 1 + length > lines[line - 1].length;
        expect(service.tokens(name).filter(outside)).toEqual([]);
        service.setText(name, files[name]);
      }),
      25,
    );
  });
});
