import { expect, test } from "vitest";
import { assemble } from "../support/execution";
import { SUM } from "./programs";
import { debugging, loadExample } from "./support";

const sum = (input = "3") => debugging(assemble(SUM, { name: "sum.krm" }), { input });
const factorial = () => debugging(loadExample("karma/factorial.krm"), { input: "4" });

async function linesOf({ line }, move, count) {
  const lines = [];
  while (lines.length < count && (await move())) lines.push(line());
  return lines;
}

test("a breakpoint on a blank line or a label moves to the next instruction", () => {
  const { session } = sum();
  for (const location of ["5", "6", "sum.krm:6", "loop", "*2", "0x2", "main + 2"])
    expect(session.locate(location)).toEqual([2]);
  expect(session.locate("1")).toEqual([0]);
});

test.each([
  ["14", "no instruction at or after line 14"],
  ["other.krm:3", "has no file `other.krm`"],
  ["lop", "there is no label `lop`"],
  ["total", "does not label an instruction"],
  ["*0x100000", "no instruction starts at address 0x100000"],
])("the location %s is refused", (location, message) => {
  expect(() => sum().session.locate(location)).toThrow(message);
});

test("a condition is tested in both directions, and one that cannot be tested stops the run", async () => {
  const { go, back, breakAt, print, session } = sum("10");
  const { id } = breakAt("loop", "r0 % 4 == 0");
  const seen = [];
  for (const move of [go, go, back, go]) seen.push([(await move("continue")).kind, print("r0")]);
  expect(seen.map(String)).toEqual(["breakpoint,8", "breakpoint,4", "breakpoint,8", "breakpoint,4"]);
  session.breakpoints.setCondition(id, "1 / (r0 - 2) == 7");
  expect((await go("continue")).problem.message).toBe("division by zero");
  expect(() => breakAt("loop", "r16 == 0")).toThrow("no register or label named `r16`");
});

test("a watchpoint stops after a change going forwards, and before it going back", async () => {
  const { go, back, watch, print, line } = sum();
  watch("total");
  await go("continue");
  await go("continue");
  expect([line(), print("*total")]).toEqual([9, "5"]);
  await back("continue");
  expect([line(), print("*total")]).toEqual([8, "3"]);
});

test("a write of the same value stops no watchpoint, but `who-wrote` finds it", async () => {
  const { session, go, watch, value } = debugging(assemble("main: lc r1 0\nlc r2 0\nsyscall r0 0\nend main"));
  watch("r2");
  expect((await go("continue")).kind).toBe("exit");
  expect(await session.whoWrote(value("r2"))).toMatchObject({ by: "program", step: 1, address: 1 });
  expect(await session.whoWrote(value("r3"))).toBeUndefined();
  expect([session.step, session.ending.kind]).toEqual([3, "exit"]);
});

test("`who-wrote` finds the last of very many writes from far away, and a service's write", async () => {
  const source = `cell: uint32 0
    main: syscall r0 100
    fill: store r1 cell\naddi r1 1\ncmp r1 r0 0\njl fill
    idle: jmp idle\nend main`;
  const { session, go, value } = debugging(assemble(source), { input: "200000" });
  await go("stepi", { count: 5e6 });
  expect(await session.whoWrote(value("cell"))).toMatchObject({ step: 1 + 4 * 199_999 });
  expect(await session.whoWrote(value("r0"))).toMatchObject({ step: 0 });
  expect(await session.whoWrote(value("pc"))).toMatchObject({ step: 5e6 - 1 });
});

test("a register that the machine computes can be watched", async () => {
  const { session, go, back, watch, value } = debugging(loadExample("../bench/workloads/keiko/fib.k"), { input: "3" });
  watch("sp");
  await go("continue");
  await go("continue");
  expect(session.step).toBe(2);
  expect(await session.whoWrote(value("tos"))).toMatchObject({ step: 1 });
  expect([(await back("continue")).kind, session.step]).toEqual(["watch", 1]);
});

test("`next` and `finish` keep to their own frame in a recursion", async () => {
  const run = factorial();
  const { go, back, print, line, session } = run;
  await go("advance", { addresses: session.locate("16") });
  await go("next");
  expect([line(), print("r0")]).toEqual([17, "6"]);
  await back("step", { count: 2 });
  expect([line(), session.execution.cpu.depth]).toEqual([18, 2]);
  await back("finish");
  expect([line(), session.execution.cpu.depth]).toEqual([16, 1]);
  await go("step", { count: 8 });
  await go("finish", { level: 1 });
  expect([line(), print("r0")]).toEqual([17, "6"]);
  await go("finish");
  expect(await linesOf(run, () => back("next"), 5)).toEqual([29, 28, 27, 26, 25]);
  await expect(go("finish")).rejects.toThrow("outermost frame");
});

test("a breakpoint inside a call stops `next` in both directions", async () => {
  const { go, back, breakAt, line, session } = factorial();
  await go("advance", { addresses: session.locate("29") });
  breakAt("11");
  expect([(await go("next")).kind, line()]).toEqual(["breakpoint", 11]);
  await go("advance", { addresses: session.locate("30") });
  expect([(await back("next")).kind, line()]).toEqual(["breakpoint", 11]);
});

test("`until` leaves a loop, or runs to a place that is not in a deeper call", async () => {
  const { go, back, line, print } = sum("50");
  await go("step", { count: 6 });
  await go("until");
  expect([line(), print("r0")]).toEqual([12, "0"]);
  await back("step", { count: 5 });
  await back("until");
  expect([line(), print("r0")]).toEqual([4, "50 (0x32)"]);

  const deep = factorial();
  await deep.go("until", { addresses: deep.session.locate("16") });
  await deep.go("until", { addresses: deep.session.locate("18") });
  expect([deep.line(), deep.print("r2")]).toEqual([18, "4"]);
  await deep.back("until", { addresses: deep.session.locate("9") });
  expect([deep.line(), deep.print("r0")]).toEqual([9, "4"]);
});

test("a line of several instructions is one step, and so is a line that jumps to itself", async () => {
  const run = debugging(assemble("li $t0, 0x12345678\nla $t1, here\nhere: j here", { machine: "kasm" }));
  const steps = [];
  for (const move of [run.go, run.go, run.go, run.back, run.back, run.back]) {
    await move("step");
    steps.push(run.session.step);
  }
  expect(steps).toEqual([2, 4, 5, 4, 2, 0]);
});

test("an executable steps by instructions", async () => {
  const { session, go, back } = debugging(assemble(loadExample("karma/factorial.krm").toExecutable().bytes));
  await go("next", { count: 4 });
  expect(session.step).toBe(27);
  await back("next");
  expect(session.step).toBe(3);
  expect(() => session.locate("3")).toThrow("no source lines");
});

test("an interrupted move forwards stays where it is, and one backwards is undone", async () => {
  const { session, go, back, breakAt } = debugging(assemble("main: addi r0 1\njmp main\nend main"));
  const interrupted = async (...moves) => {
    setTimeout(() => session.interrupt(), 1);
    for (const move of moves) expect(await move).toEqual({ kind: "interrupted" });
  };
  await go("stepi", { count: 5e7 });
  await interrupted(go("continue"), go("goto", { step: 0 }));
  const { step } = session;
  expect(step).toBeGreaterThanOrEqual(5e7);
  breakAt("main", "r1 == 1");
  await interrupted(back("continue"));
  expect([session.step, session.isBusy]).toEqual([step, false]);
});
