import { expect, test } from "vitest";
import { Debugger, load } from "../../src/index";
import { SUM } from "./programs";

const program = load(SUM, { name: "sum.krm" });

test("a program is stopped, inspected, taken back and changed", async () => {
  let output = "";
  const debug = new Debugger(program, { input: "3", onOutput: (bytes) => (output += Buffer.from(bytes)) });
  const id = debug.addWatchpoint("total", "*total > 3");
  expect(await debug.move("continue")).toMatchObject({ reason: "watchpoint", id, step: 9, location: { line: 9 } });
  expect([debug.evaluate("*total"), debug.print("r0"), debug.registers().r1]).toEqual([5n, "2", 5n]);
  expect(debug.readMemory(10, 4)).toEqual(new Uint8Array([5, 0, 0, 0]));
  expect(await debug.whoWrote("r1")).toMatchObject({ step: 7, location: { file: "sum.krm", line: 7 } });
  debug.remove(id);
  expect(await debug.move("continue")).toMatchObject({ reason: "exit", status: 0 });

  debug.addBreakpoint("loop", "r0 == 3");
  expect((await debug.move("continue", { reverse: true })).text).toContain("Breakpoint 2, main (sum.krm:7), step 2");
  await debug.set("r1", "10");
  await debug.move("until", { location: "13" });
  expect(debug.backtrace()).toMatchObject([{ function: "main", line: 13 }]);
  expect([output, (await debug.goToStep(0)).step, debug.step]).toEqual(["616", 0, 0]);
});

test("input can be given as it is wanted, and is otherwise empty", async () => {
  const debug = new Debugger(program, { input: "1", onInputWanted: () => debug.provideInput("0\n") });
  await debug.move("next");
  expect(debug.evaluate("r0")).toBe(10n);
  const silent = new Debugger(program);
  expect((await silent.move("continue")).reason).toBe("fault");
  expect(() => silent.provideInput("1")).toThrow("the input has ended");
});

test("a wrong call is refused", async () => {
  const debug = new Debugger(program);
  await expect(debug.move("leap")).rejects.toThrow("there is no move `leap`");
  await expect(debug.move("stepi", { count: 0.5 })).rejects.toThrow("count cannot be 0.5");
  await expect(debug.goToStep(-1)).rejects.toThrow("step cannot be -1");
  expect(() => debug.print("r0", 1)).toThrow("there is no frame 1");
});
