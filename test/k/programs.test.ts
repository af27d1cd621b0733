import { spawnSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../support/command";
import { expectEnginesAgree } from "../support/execution";
import { checkProperty } from "../support/properties";
import { C_PRELUDE, K_PRELUDE, randomProgram } from "./random-programs";
import { compile, outputOf } from "./support";

const seeds = fc.noShrink(fc.noBias(fc.nat()));
const hasCompilerForC = spawnSync("cc", ["--version"]).status === 0;

test("a random program gives the same at run time, on every engine, and in comptime", () => {
  const property = fc.property(seeds, (seed) => {
    const entry = "entry() : s32 { return main() != comptime main(); }";
    const state = expectEnginesAgree(compile(K_PRELUDE + randomProgram(seed).k + entry), { maxSteps: 1e8 });
    expect(state.stop).toMatchObject({ kind: "exit", status: 0 });
  });
  checkProperty(property, 3);
});

test.skipIf(!hasCompilerForC)("a random program gives what its twin in C does", () => {
  const property = fc.property(fc.noShrink(fc.array(seeds, { minLength: 10, maxLength: 10 })), (batch) => {
    const programs = batch.map((seed, at) => randomProgram(seed, `p${at}_`));
    const prints = programs.map((_, at) => `printf("%u\\n", p${at}_main());`).join("");
    const folder = folderWith({ "twin.c": `${C_PRELUDE}${programs.map(({ c }) => c).join("")}int main() {${prints}}` });
    const built = spawnSync("cc", ["-w", "-fwrapv", "-ffp-contract=off", "twin.c", "-o", "twin"], { cwd: folder });
    expect(built.stderr.toString()).toBe("");
    const expected = spawnSync(join(folder, "twin")).stdout.toString().trim().split("\n");
    const actual = programs.map(({ k }, at) =>
      outputOf(`${K_PRELUDE}${k}entry() : void { print_uint(p${at}_main()); }`),
    );
    expect(actual).toEqual(expected);
  });
  checkProperty(property, 1);
});
