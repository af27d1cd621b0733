import { describe, expect, test, vi } from "vitest";
import * as discovery from "../../src/engine/jit/discover";
import * as emit from "../../src/engine/jit/emit";
import { shapeLoops } from "../../src/engine/jit/loops";
import { analyseUsage } from "../../src/engine/jit/usage";
import { GUEST_MEMORY } from "../../src/engine/state";
import { assemble, expectEnginesAgree, runOn } from "../support/execution";

/** These look at the SSA that the JIT makes, so each fails if its pass stops working, and none measures time. */

const karma = (commands) => assemble(`${commands.replace(/;\s+/g, "\n")}\nend main`, { machine: "karma" });

/** The regions that a run compiles. The engines must agree on it too. */
function regionsOf(commands, choices = {}) {
  const program = karma(commands);
  expectEnginesAgree(program, { maxSteps: 20_000 });
  const emitModule = vi.spyOn(emit, "emitModule");
  const { execution } = runOn(program, { maxSteps: 20_000, hotAfter: 100, ...choices });
  const regions = emitModule.mock.calls.map(([procedure]) => summarise(procedure));
  emitModule.mockRestore();
  return Object.assign(regions, { share: execution.compiledSteps / execution.cpu.steps });
}

/** What a region does on its main path, in all and from its last loop on. */
function summarise(procedure) {
  const { counts } = analyseUsage(procedure);
  const inGuest = ({ place }) => place.check !== undefined || place.offset >= GUEST_MEMORY;
  const count = (blocks) => {
    const statements = blocks.flatMap((block) => block.statements);
    const of = (kind) => statements.filter((statement) => statement.kind === kind);
    return {
      checks: of("check").length,
      loads: of("read").filter((read) => inGuest(read) && counts.has(read.result)).length,
      stores: of("write").filter(inGuest).length,
      invoked: of("invoke").map(({ callee }) => callee),
      phiTypes: [...new Set(of("assign").flatMap(({ phis }) => phis.filter((phi) => counts.has(phi))))].map(
        (phi) => phi.type,
      ),
    };
  };
  const header = procedure.blocks.findLastIndex((block) => block.isLoopHeader);
  return { all: count(procedure.blocks), loop: header < 0 ? undefined : count(procedure.blocks.slice(header)) };
}

const repeated = (body) => `main: la r11 5000; cmpi r0 0; again: ${body}; jmp again`;

describe("memory", () => {
  test("the accesses to one frame share one bounds check, which is made before the loop", () => {
    const [{ all, loop }] = regionsOf(repeated("loadr r0 r11 3; storer r0 r11 -2; loadr2 r2 r11 7"));
    expect([all.checks, loop.checks]).toEqual([1, 0]);
  });

  test("a stored word is forwarded to a later load, round the loop too", () => {
    for (const body of ["addi r0 1; push r0 0; pop r1 0; add r2 r1 0", "loadr r0 r11 0; addi r0 1; storer r0 r11 0"]) {
      expect(regionsOf(repeated(body))[0].loop.loads).toBe(0);
    }
  });

  test("but not past a store that may have changed it", () => {
    const [{ loop }] = regionsOf(repeated("addi r1 1; andi r1 3; storer r0 r11 0; storer r1 r1 5000; loadr r0 r11 0"));
    expect(loop.loads).toBeGreaterThan(0);
  });

  test("an unrolled loop checks several elements of an array at once", () => {
    const [{ loop }] = regionsOf(repeated("storer r0 r11 0; addi r11 1"));
    expect([loop.checks, loop.stores]).toEqual([1, 4]);
  });

  test("a region that guesses the wrong zone is compiled again, and then stays compiled", () => {
    const regions = regionsOf(
      "main: la r1 5000; again: loadr r0 r1 0; addi r2 1; cmpi r2 300; jl again; xori r1 5000; jmp again",
      { maxSteps: 1e6 },
    );
    expect(regions.length).toBeGreaterThan(1);
    expect(regions.share).toBeGreaterThan(0.99);
  });
});

test("doubles stay in f64 locals, even when they are copied as two words", () => {
  const [{ loop }] = regionsOf(
    repeated("load2 r2 x; addd r0 r2 0; mov r4 r0 0; mov r5 r1 0; muld r4 r4 0; x: double 0.5"),
  );
  expect(loop.phiTypes.filter((type) => type === "f64").length).toBeGreaterThanOrEqual(2);
  // Fuel is the only integer that changes.
  expect(loop.phiTypes.filter((type) => type === "i32")).toHaveLength(1);
});

test("a NaN keeps its bits if only some iterations bring it into a loop", () => {
  const body =
    "addi r8 1; andi r8 7; store2 r0 6000; load r9 6000; add r10 r9 0; cmpi r8 5; jeq odd; itod r0 r8 0; addd r0 r0 0; jmp again; odd: load2 r0 nan";
  const { registers } = expectEnginesAgree(karma(`nan: uint64 0x7ff8000000000001; ${repeated(body)}`), {
    maxSteps: 9000,
  });
  expect(registers.r10).toBeGreaterThan(90n);
});

describe("calls", () => {
  const call = "prc 0; push r0 0; calli f";

  test("a small callee is inlined, and its frame is never read back", () => {
    const regions = regionsOf(`f: loadr r0 r14 3; addi r0 1; ret 0; ${repeated(call)}`);
    expect(regions.find(({ loop }) => loop).loop).toMatchObject({ invoked: [], loads: 0 });
  });

  test("a large callee is a real call, across which the caller's frame needs no new check", () => {
    const regions = regionsOf(`f: ${"addi r0 1; ".repeat(100)}ret 0; ${repeated(`${call}; ${call}; ${call}`)}`, {
      maxSteps: 1e5,
    });
    expect(regions.find(({ loop }) => loop).loop).toMatchObject({ invoked: [0, 0, 0], checks: 1 });
  });

  test.each([
    ["returns past the next command", "loadr r1 r14 2; addi r1 1; storer r1 r14 2"],
    ["changes its caller's frame pointer", "loadr r1 r14 4; subi r1 1; storer r1 r14 4"],
  ])("a callee that %s gets what it asked for, inlined or not", (_, mischief) => {
    for (const padding of ["", "addi r2 1; ".repeat(100)]) {
      const state = expectEnginesAgree(karma(`f: ${padding}${mischief}; ret 0; ${repeated(`${call}; addi r5 1`)}`), {
        maxSteps: 50_000,
      });
      expect(state.stop.kind).toBe("paused");
    }
  });
});

test("printing does not leave WebAssembly", () => {
  const regions = regionsOf(repeated("addi r0 1; syscall r0 102; lc r1 10; syscall r1 105"), { maxSteps: 1e6 });
  expect(new Set(regions[0].loop.invoked)).toEqual(new Set(["printUnsigned"]));
  expect(regions.share).toBeGreaterThan(0.99);
});

test("a loop with two ways in is compiled", () => {
  const regions = regionsOf(
    "main: cmpi r0 0; top: xori r1 1; lc r2 50; cmpi r1 0; jeq b; a: addi r0 1; b: subi r2 1; cmpi r2 0; jne a; jmp top",
    { maxSteps: 1e6 },
  );
  expect(regions.share).toBeGreaterThan(0.98);
});

test("an instruction that keeps changing is interpreted from inside compiled code", () => {
  const regions = regionsOf(repeated("load r1 patched; xori r1 1; store r1 patched; patched: addi r0 2"), {
    maxSteps: 1e5,
  });
  expect(regions.at(-1).all.invoked).toContain("serve");
  expect(regions.length).toBeLessThan(8);
});

test("a large program that has only just got warm is not all compiled at once", () => {
  const functions = Array.from({ length: 400 }, (_, n) => `f${n}: addi r0 ${n}; ret 0`).join("; ");
  const calls = Array.from({ length: 400 }, (_, n) => `prc 0; calli f${n}`).join("; ");
  expect(regionsOf(`${functions}; ${repeated(calls)}`, { maxSteps: 200_000 }).length).toBeLessThan(60);
});

test("a short loop is compiled with its function, and a long one by itself", () => {
  const regionsFor = (iterations) =>
    regionsOf(
      `f: lc r1 ${iterations}; l: subi r1 1; cmpi r1 0; jg l; ${"addi r0 1; ".repeat(100)}ret 0; ${repeated("prc 0; calli f")}`,
      { maxSteps: 200_000 },
    );
  expect(regionsFor(40).length - regionsFor(3).length).toBe(1);
});

test("a long row of calls is compiled only as far as a part that has a region", () => {
  const discover = vi.spyOn(discovery, "discover");
  runOn(karma(`f: ${"addi r0 1; ".repeat(100)}ret 0; ${repeated("prc 0; calli f; ".repeat(60).concat("addi r1 1"))}`), {
    maxSteps: 1e5,
    hotAfter: 2,
  });
  const [root, surroundings] = discover.mock.calls.find(([site]) => !site.called);
  discover.mockRestore();
  const callsWhen = (hasRegion) =>
    shapeLoops(discovery.discover(root, { ...surroundings, hasRegion }), false).filter((node) => node.callsOut).length;
  expect([callsWhen(() => false), callsWhen(() => true)]).toEqual([60, 17]);
});
