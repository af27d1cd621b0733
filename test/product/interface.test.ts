import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CATALOGUE } from "../../src/cli/catalogue";
import { orrery, ROOT } from "../support/command";

/** What is in these snapshots is promised to users. Lines may be added; none may change or go. */

const declarations = (path) =>
  readFileSync(join(ROOT, "dist/types", path), "utf8")
    .replace(/^ *\/\*\*.*?\*\/\n/gms, "")
    .replace(/^import .*\n/gm, "");

test("the library's declarations", async () => {
  const files = ["index.d.ts", ...readdirSync(join(ROOT, "dist/types/library")).map((name) => `library/${name}`)];
  const borrowed = {
    "model/configuration.d.ts": "Configuration",
    "tools/language/answers.d.ts": "\\w+",
    "tools/run/report.d.ts": "Location|FaultReport|RunReport",
  };
  const interfaces = Object.entries(borrowed).flatMap(([file, names]) =>
    declarations(file).match(new RegExp(`^export interface (${names}) .*?^}\n`, "gms")),
  );
  const text = [...files.map((file) => `// ${file}\n${declarations(file)}`), ...interfaces].join("\n");
  await expect(text).toMatchFileSnapshot("snapshots/library.txt");
});

test("the commands and their options", async () => {
  const lines = Object.keys(CATALOGUE).flatMap((command) => {
    const options = orrery([command, "--help"]).stdout.match(/(?<=^ {2})(-\w, )?--\S+( \S+)?/gm);
    return options.map((option) => `${command} ${option}\n`);
  });
  await expect(lines.join("")).toMatchFileSnapshot("snapshots/commands.txt");
});
