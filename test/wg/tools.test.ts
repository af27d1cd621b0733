import { describe, expect, test } from "vitest";
import { operatingSystem } from "../../src/machines/wg/os";
import { start } from "../support/execution";
import { assembleWg, withMain } from "./support";

function findingsOf(body, rest) {
  const { execution } = start(assembleWg(withMain(body, rest)));
  const codes = [];
  execution.setObserver(execution.system.checkRules(({ code }) => codes.push(code)).conventions);
  execution.run(100_000);
  execution.dispose();
  return codes;
}

describe("calling conventions", () => {
  const CALL = "push 1 / push 2 / set [arg] 2 / transfer $f";

  test.each([
    ["gencall", "hpush [gp3] / pop [gp3] / add %P [gp3] / hpop [gp3] / set [arg] 1 / set [jump] 0", []],
    ["gencall", "set [gp3] 9", ["gencall-register-changed"]],
    ["gencall", "set [counter] 9", ["gencall-register-changed"]],
    ["gencall", "add", ["gencall-stack"]],
    ["gencall", "hpush 1", ["high-stack-garbage"]],
    ["regcall", "set [gp9] 1 / pop [gp0]", []],
    ["regcall", "push 1 / hpush 1", ["high-stack-garbage", "regcall-stack"]],
    ["regcall", "grow 5000 / drop 5000 / ctimer 1 / nop", []],
    ["syscall", "set [gp0] 1 / set [gp1] 1 / set [counter] 1 / set [jump] 1", []],
    ["syscall", "set [gp2] 1 / drop 1", ["syscall-register-changed", "syscall-stack"]],
    ["intcall", "nop", ["intcall-called"]],
    ["", "set [gp2] 1 / hpush 1", []],
  ])("%s: %s", (convention, body, codes) => {
    const rest = `proc f ${convention} / ${body} / end / proc tick intcall / handle / end`;
    expect(findingsOf(`set *[err]+7 $tick+$as_function / ${CALL}`, rest)).toEqual(codes);
  });

  test("a gencall's caller must count its arguments", () => {
    expect(findingsOf("push 1 / set [arg] 3 / transfer $f", "proc f gencall / end")).toEqual([
      "gencall-argument-count",
    ]);
  });

  test.each(["raise 081h", "ctimer 1 / nop / nop"])("a handler of `%s` must handle, and be a function", (cause) => {
    const body = (entry) => `set *[err]+7 ${entry} / set *[err]+8 ${entry} / ${cause}`;
    expect(findingsOf(body("$h+$as_function"), "proc h intcall / handle / end")).toEqual([]);
    expect(findingsOf(body("$h+$as_function"), "proc h intcall / end")).toEqual(["intcall-not-handled"]);
    expect(findingsOf(body("$h"), "proc h intcall / handle / end")).toEqual(["intcall-as-label"]);
  });
});

function pausedAt(label, source) {
  const program = assembleWg(source);
  const { execution } = start(program);
  execution.setBreakpoints([program.symbols.find(({ name }) => name === label).address]);
  execution.run(1000);
  return execution;
}

test("stack slots show all three stacks, and count handlers as frames", () => {
  const rest = "proc f / push 2 / raise 081h / end / proc h / transfer $g / end / proc g / end";
  const { system } = pausedAt("g", withMain("set *[err]+8 $h+$as_function / push 1 / hpush 1 / transfer $f", rest));
  expect(system.stackSlots(10).map(({ address, role, level }) => [address, role, level])).toEqual([
    [38 * 4096 + 1, "data stack", 0],
    [38 * 4096, "data stack", 0],
    [252 * 4096 - 1, "high stack", 0],
    [36 * 4096 + 1, "return address", 0],
    [36 * 4096, "return address", 2],
  ]);
  expect(system.stackSlots(2)).toHaveLength(2);
});

test("the tables show the pages and the handlers as they are now", () => {
  const body = "grow 5000 / set *[err]+010h 1 / set *[err]+081h $here / raise 081h / here:";
  const [pages, traps] = pausedAt("main.here", withMain(body)).system.stateTables();
  expect(pages.rows.map(([numbers, , ...rest]) => [numbers, ...rest].join(" "))).toEqual([
    "0-3 text r---",
    "4 code rwx-",
    "5-35 scratch rwx-",
    "36 call stack rw-p",
    "37 unmapped ----",
    "38-39 data stack rw--",
    "40-250 unmapped ----",
    "251 high stack rw--",
    "252-255 library r-x-",
  ]);
  expect(traps.rows).toEqual(
    expect.arrayContaining([
      ["006h", "__iclass_sys__", "3", "function __ABI_sysfault__", ""],
      ["010h", "__div_by_zero__", "1", "masked", ""],
      ["011h", "__fdiv_by_zero__", "1", "as class 1", ""],
      ["081h", "", "1", "label main.here", "in progress"],
    ]),
  );
});

test("an instruction is decoded into the ABI's fields", () => {
  const execution = pausedAt("main.next", withMain('output.ne *"hi" / next: / set *[gp1]+3 1.5'));
  const [first, second] = [-1, 0].map((at) => execution.program.decode(execution.cpu.pc + at, execution.cpu.memory));
  expect([first.text, second.text]).toEqual(['output.ne *"hi"', "set *[gp1]+3 1.5"]);
  expect(second.encoding.fields.map(({ width }) => width)).toEqual([8, 4, 6, 6, 20, 20]);
  expect(second.encoding.word).toBe((2n << 56n) | (33n << 46n) | (3n << 40n) | (3n << 20n) | 16383n);
});

test("the lexicon explains every predefined name", () => {
  const { keywords } = assembleWg(withMain("nop")).machine.lexicon();
  const builtIn = keywords.filter(({ kind }) => kind === "builtin").map(({ text }) => text);
  expect(builtIn.sort()).toEqual([...operatingSystem().predefined.keys()].sort());
});
