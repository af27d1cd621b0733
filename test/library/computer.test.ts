import { expect, test } from "vitest";
import { Computer, load, ProgramError } from "../../src";

const karma = (commands) => load(`main: ${commands.replaceAll("; ", "\n")}\nend main`, { name: "x.krm" });
const square = karma("syscall r0 100; mul r0 r0 0; syscall r0 102; syscall r1 0");

test("a run gives its output, status, steps and registers", async () => {
  const result = await new Computer().run(square, { input: "12" });
  expect(result).toMatchObject({
    outcome: "exit",
    status: 0,
    steps: 4,
    output: "144",
    explanation: "",
    registers: { r0: 144n },
  });
});

test("input may arrive in pieces, even in the middle of a number", async () => {
  async function* pieces() {
    yield* [" ", "1", "", "2"];
  }
  expect((await new Computer().run(square, { input: pieces() })).output).toBe("144");
});

test("load throws all the diagnostics", () => {
  expect(() => karma("jeg main; lc r16 0")).toThrow(ProgramError);
  expect(() => karma("jeg main; lc r16 0")).toThrow(/x\.krm:1:7: error.*x\.krm:2:4: error/s);
});

test("a fault is data as well as text", async () => {
  const result = await new Computer().run(karma("prc 0; calli f; f: divi r0 0"));
  expect(result.fault).toMatchObject({
    code: "division-by-zero",
    line: 3,
    stack: [{ function: "f" }, { function: "main", line: 2 }],
  });
  expect(result.status).toBe(70);
});

test("the stricter of the computer's and the run's configuration holds", async () => {
  const computer = new Computer({ maxStack: 2, blockWrite: ["r5"] });
  const pushes = karma("push r0 0; jmp main");
  expect((await computer.run(pushes, { configuration: { maxStack: 9 } })).steps).toBe(4);
  expect((await computer.run(pushes, { configuration: { maxStack: 1 } })).steps).toBe(2);
  expect((await computer.run(pushes)).steps).toBe(4);
  expect((await computer.run(karma("lc r5 1"), { configuration: { blockWrite: [] } })).outcome).toBe("fault");
  await expect(computer.run(pushes, { configuration: { blockAccess: ["r16"] } })).rejects.toThrow(/cannot block `r16`/);
});

test("runs on one computer leak nothing into each other", async () => {
  const computer = new Computer();
  const counter = karma(
    "load r0 900; load r1 n; add r0 r1 0; add r2 r0 1; store r2 900; store r2 n; syscall r2 0; n: uint32 0",
  );
  const results = [await computer.run(counter), ...(await Promise.all([computer.run(counter), computer.run(counter)]))];
  expect(results.map(({ status }) => status)).toEqual([1, 1, 1]);
});

test("halt waits for a signal if one can come, and ends the run if not", async () => {
  const halting = karma("syscall r0 102; halt r0 0; lc r0 7; syscall r0 0");
  expect(await new Computer().run(halting)).toMatchObject({
    status: 0,
    explanation: expect.stringMatching(/x\.krm:2:1: note/),
  });
  const run = new Computer().start(halting, { onOutput: () => setTimeout(() => run.signal(), 5) });
  expect((await run.result).status).toBe(7);
  expect(await new Computer().start(halting, { timeout: 0.02 }).result).toMatchObject({
    outcome: "limit",
    limit: "time",
    steps: 1,
  });
});

test("an endless run can be stopped, or limited", async () => {
  const endless = karma("syscall r0 102; jmp main");
  const run = new Computer().start(endless, { onOutput: () => run.stop() });
  expect((await run.result).outcome).toBe("interrupted");
  expect(await new Computer().run(endless, { maxSteps: 1001 })).toMatchObject({
    limit: "steps",
    steps: 1001,
    status: 124,
  });
  expect(await new Computer().run(endless, { maxOutput: 3 })).toMatchObject({ limit: "output", output: "000" });
  expect(await new Computer().run(square, { input: "3", maxOutput: 1, maxSteps: 4 })).toMatchObject({
    outcome: "exit",
  });
});
