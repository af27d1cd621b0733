import { describe, expect, test } from "vitest";
import { GENERAL } from "../../src/machines/karma/registers";
import {
  assemble,
  expectEnginesAgree,
  expectSameMemory,
  memoryOf,
  runOn,
  start,
  visibleState,
} from "../support/execution";

/** Counts down from r0's first value, by recursion, and stores each value at 5000. */
const countdown = (from) =>
  assemble(`
    down: loadr r0 r14 3
      store r0 5000
      cmpi r0 0
      jeq bottom
      prc 0
      push r0 -1
      calli down
      addi r1 1
    bottom: ret 0
    main: prc 0
      push r0 ${from}
      calli down
      syscall r1 102
      syscall r2 0
    end main`);

test("recursion far deeper than the host's stack is exact", () => {
  expect(expectEnginesAgree(countdown(250_000))).toMatchObject({ stdout: "250000", depth: 0 });
});

test("every engine stops on the same step, for every limit", () => {
  for (let maxSteps = 1; maxSteps < 90; maxSteps++)
    expect(expectEnginesAgree(countdown(9), { maxSteps }).steps).toBe(maxSteps);
});

test("calls that never return do not overflow the call stack", () => {
  const program = assemble("main: calli next\nnext: pop r0 0\njmp main\nend main");
  const { execution, state } = runOn(program, { maxSteps: 2e7 });
  expect(state.steps).toBe(2e7);
  expect(execution.cpu.depth).toBeGreaterThan(1e6);
});

test("code that is patched now and then stays compiled", () => {
  const program = assemble(`
    main: lc r1 0
    patched: addi r0 1
      addi r1 1
      cmpi r1 200000
      jl patched
      load r2 patched
      addi r2 1
      store r2 patched
      addi r3 1
      cmpi r3 4
      jl main
      syscall r0 102
      syscall r4 0
    end main`);
  const { execution, state } = runOn(program);
  expect(state.stdout).toBe("2000000");
  expect(execution.compiledSteps / state.steps).toBeGreaterThan(0.98);
});

describe.each(["interpreter", "jit"])("on the %s", (engine) => {
  test("a breakpoint stops before its instruction, each time, and can be removed", () => {
    const { execution } = start(countdown(50), { engine });
    execution.run(100);
    execution.setBreakpoints([7]);
    for (const returns of [0, 1, 2]) {
      expect(execution.run(1e6)).toEqual({ kind: "breakpoint" });
      expect([execution.cpu.pc, execution.cpu.get(GENERAL[1])]).toEqual([7, returns]);
    }
    execution.setBreakpoints([]);
    expect(execution.run(1e6).kind).toBe("exit");
  });

  test("a watch stops after the write", () => {
    const { execution } = start(countdown(50), { engine });
    execution.run(100);
    execution.setWatches([{ start: 5000, end: 5001 }], []);
    expect(execution.run(1e6)).toEqual({ kind: "watch", range: { start: 5000, end: 5001 } });
    expect(execution.cpu.pc).toBe(2);
    execution.setWatches([], [GENERAL[1]]);
    expect(execution.run(1e6).kind).toBe("watch");
    expect(execution.cpu.get(GENERAL[1])).toBe(1);
  });

  test("a run can stop when a call returns", () => {
    const { execution } = start(countdown(50), { engine });
    execution.run(100);
    const { depth } = execution.cpu;
    expect(execution.run(1e6, depth - 3)).toEqual({ kind: "returned" });
    expect([execution.cpu.depth, execution.cpu.pc]).toEqual([depth - 3, 7]);
  });

  test("a snapshot brings back the whole state, code included", () => {
    const program = assemble("main: addi r0 1\nload r1 main\naddi r1 1\nstore r1 main\npush r0 0\njmp main\nend main");
    const run = start(program, { engine });
    run.execution.run(100);
    const early = run.execution.save();
    run.execution.run(9000);
    run.execution.restore(early);
    const stop = run.execution.run(400);
    const reference = runOn(program, { engine: "interpreter", maxSteps: 500 });
    expect(visibleState(run, stop)).toEqual(reference.state);
    expectSameMemory(memoryOf(run), memoryOf(reference));
  });

  test("an observer sees each instruction's values before it changes anything", () => {
    const { execution } = start(countdown(2), { engine });
    const stored = [];
    execution.setObserver({
      beforeChanges({ address, ending, bitsOf }) {
        if (address === 1) stored.push([execution.cpu.memory.read(5000, 4), bitsOf(ending.stores[0].value)]);
      },
    });
    execution.run(1e6);
    expect(stored).toEqual([
      [0, 2],
      [2, 1],
      [1, 0],
    ]);
  });
});
