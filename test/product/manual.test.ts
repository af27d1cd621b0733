import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, ROOT } from "../support/command";

/**
 * Runs the manual. In a `console` block, each `$` line goes to the shell and must print what follows it. A `js` block
 * that imports the library is run, and each `console.log` must print the comment after it. A block whose first line
 * is a comment that holds only a file name is saved under that name first.
 */

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);

const blocksOf = (text) => [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, tag, body]) => ({ tag, body }));

function workingFolder() {
  const cwd = folderWith();
  cpSync(join(ROOT, "examples"), join(cwd, "examples"), { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/orrery"));
  return cwd;
}

function shell(command, cwd) {
  const bins = Object.entries(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).bin);
  const functions = bins.map(([name, file]) => `${name}() { "${process.execPath}" "${join(ROOT, file)}" "$@"; }`);
  return spawnSync("sh", ["-c", `${functions.join("\n")}\n{ ${command}\n} 2>&1`], { cwd, input: "", encoding: "utf8" })
    .stdout;
}

const trimmed = (text) => text.replace(/[ \t]+$/gm, "").trimEnd();

function anchorsOf(text) {
  const headings = [...text.replace(/^```.*?^```$/gms, "").matchAll(/^#+ (.*)$/gm)];
  return headings.map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

describe.each(PAGES)("%s", (page) => {
  const text = readFileSync(join(ROOT, page), "utf8");

  test("its examples print what it says, and its links lead somewhere", () => {
    const cwd = workingFolder();
    for (const { tag, body } of blocksOf(text)) {
      const savedAs = /^(?:#|!|\/\/) ([\w-]+\.\w+)\n/.exec(body)?.[1];
      if (savedAs) writeFileSync(join(cwd, savedAs), body);
      for (const exchange of tag === "console" ? body.split(/^\$ /m).slice(1) : []) {
        const [command, ...printed] = exchange.split("\n");
        expect(trimmed(shell(command, cwd)), command).toBe(trimmed(printed.join("\n")));
      }
      if (tag === "js" && body.includes('from "orrery"')) {
        writeFileSync(join(cwd, "example.mjs"), body);
        const promised = [...body.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map((match) => match[1]);
        expect(trimmed(shell(`"${process.execPath}" example.mjs`, cwd))).toBe(promised.join("\n"));
      }
    }
    for (const [, path, anchor] of text
      .replace(/```.*?```|`[^`\n]*`/gs, "")
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path === "" ? join(ROOT, page) : join(ROOT, dirname(page), path);
      expect(existsSync(target), path).toBe(true);
      if (anchor) expect(anchorsOf(readFileSync(target, "utf8")), path).toContain(anchor);
    }
  });
});
