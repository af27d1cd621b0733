import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { diskReader } from "../../src/node/read-files";
import { check } from "../checks/support";
import { assemble, expectEnginesAgree, runOn } from "../support/execution";

const FOLDER = join(import.meta.dirname, "cases");
const cases = JSON.parse(readFileSync(join(FOLDER, "cases.json"), "utf8"));

function sourceOf(file) {
  const name = join(FOLDER, file);
  return [readFileSync(name), { name, readFile: diskReader({}) }];
}

test.each(cases.filter(({ exit }) => exit !== 65))("$name", ({ file, stdin = "", stdout, exit = 0 }) => {
  const [source, settings] = sourceOf(file);
  const program = assemble(source, settings);
  const input = Buffer.from(stdin);
  const state = expectEnginesAgree(program, { input });
  expect([state.stdout, state.stop.kind === "fault" ? 70 : state.stop.status]).toEqual([stdout, exit]);
  expect(check(source, { ...settings, input, maxSteps: 1e5 }).found).toEqual([]);

  const again = assemble(program.compiled.assembly.file.text, { name: "again.kasm" });
  expect(runOn(again, { input }).state).toMatchObject({ stdout, steps: state.steps });
});

test.each(cases.filter(({ exit }) => exit === 65))("$name", ({ file, stderr }) => {
  expect(() => assemble(...sourceOf(file))).toThrow(stderr[0]);
});
