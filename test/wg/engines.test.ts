import fc from "fast-check";
import { expect, test } from "vitest";
import { check } from "../../src";
import { lexicon } from "../../src/machines/wg/lexicon";
import { assemble, expectEnginesAgree, start } from "../support/execution";
import { checkProperty } from "../support/properties";
import { wgProgram } from "./random-programs";

test("random programs, with traps and cycle timers, end in the same state on every engine", () => {
  const endings = new Set();
  let handled = 0;
  checkProperty(
    fc.property(wgProgram, fc.integer({ min: 100, max: 4000 }), (source, maxSteps) => {
      const { stop, registers } = expectEnginesAgree(assemble(source, { machine: "wg" }), {
        maxSteps,
        input: "12 -3.5 x",
      });
      endings.add(stop.kind);
      if (registers.gp7 > 0n) handled++;
    }),
    100,
  );
  expect([...endings]).toEqual(expect.arrayContaining(["exit", "paused"]));
  expect(handled).toBeGreaterThan(30);
});

test("every instruction works with operands that pop, whichever of its paths pops them", () => {
  const operands = ["%P", "*%P", "*[gp0]", "[gp1]"];
  const forms = [...operands, ...operands.flatMap((first) => operands.map((second) => `${first} ${second}`))];
  const lines = lexicon()
    .keywords.filter(({ kind }) => kind === "instruction")
    .flatMap(({ text }) => forms.map((form) => `${text} ${form}`));
  const sourceOf = (body) => `proc main\n${body.join("\n")}\nend`;
  const valid = lines.filter((line) => check(sourceOf([line]), { machine: "wg" }).length === 0);
  expect(valid).toContain("loadu *%P *%P");

  const program = assemble(sourceOf(valid), { machine: "wg" });
  const { execution } = start(program, { engine: "interpreter" });
  const beginning = execution.save();
  const main = program.symbols.find(({ name }) => name === "main").address;
  for (const [offset, line] of valid.entries()) {
    if (offset % 50 === 0 || execution.run(0).kind !== "paused") execution.restore(beginning);
    execution.cpu.jump(main + offset);
    expect(() => execution.run(1), line).not.toThrow();
  }
});
