import { expect } from "vitest";
import { diagnose } from "../../src/load/load";
import { readerOf } from "../../src/source/includes";
import { renderPlace } from "../../src/source/render";
import { assemble, runOn } from "../support/execution";

export const STD = '%include "std.k"\n';
export const SHOW = `${STD}show(value : s32) : void { print_int(value); print_char(' '); }\n`;

export function compile(source, files = {}) {
  return assemble(source, { name: "test.k", files });
}

export function run(source, choices = {}) {
  const { state, execution } = runOn(compile(source), { engine: "interpreter", maxSteps: 1e8, ...choices });
  execution.dispose();
  return state;
}

/** What a program prints. It must end well. */
export function outputOf(source, choices = {}) {
  const { stop, stdout } = run(source, choices);
  expect(stop).toMatchObject({ kind: "exit", status: 0 });
  return stdout.trimEnd();
}

export function assemblyOf(source) {
  return compile(source).compiled.assembly.file.text;
}

/** The instructions of the generated text, without comments, labels and data. */
export function instructionsOf(source) {
  return assemblyOf(source)
    .split("\n")
    .filter((line) => /^\s+[a-z]/.test(line))
    .map((line) => line.trim().replace(/ +/g, " "));
}

/** Each as `LINE:COLUMN: message`, and then its hint. */
export function problemsIn(source, files = {}) {
  return diagnose([{ name: "test.k", content: source }], { readFile: readerOf(files) }).map(
    ({ place, message, hint }) => `${renderPlace(place).replace("test.k:", "")}: ${message}${hint ? ` (${hint})` : ""}`,
  );
}
