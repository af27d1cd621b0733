import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { start } from "../support/execution";
import { checkProperty } from "../support/properties";
import { build, RANDOM_PROGRAMS, someRegister } from "./random-programs";
import { openSession } from "./support";

const input = "12 -3 7\n45 x\n";
const STEPS = 1500;

/** The place, the depth and one register's value at every step of a plain run. */
function traceOf(program, view) {
  const { execution } = start(program, { input, engine: "interpreter" });
  const { cpu } = execution;
  const trace = [];
  while (trace.length === cpu.steps && cpu.steps <= STEPS) {
    trace.push({ pc: cpu.pc, depth: cpu.depth, value: view.read(cpu) });
    execution.run(1);
  }
  execution.dispose();
  return trace;
}

describe.each(Object.entries(RANDOM_PROGRAMS))("%s", (_, programs) => {
  const engines = fc.constantFrom("auto", "jit");

  test("moves backwards land where a trace of the run says", async () => {
    const property = fc.asyncProperty(programs, engines, fc.nat(), fc.nat(), async (random, engine, first, second) => {
      const program = build(random);
      const view = someRegister(program, first);
      const trace = traceOf(program, view);
      const origin = trace.length - 1 - (first % trace.length);
      const { session } = openSession(program, { input, engine });
      const expectLanding = async (kind, isLanding) => {
        await session.move({ kind: "goto", step: origin });
        await session.move({ kind, reverse: true });
        expect(session.step, kind).toBe(Math.max(0, trace.slice(0, origin).findLastIndex(isLanding)));
      };

      await expectLanding("nexti", ({ depth }) => depth <= trace[origin].depth);
      if (trace[origin].depth > 0) await expectLanding("finish", ({ depth }) => depth < trace[origin].depth);
      const target = trace[second % trace.length].pc;
      const { id } = session.breakpoints.add([target]);
      await expectLanding("continue", ({ pc }) => pc === target);
      session.breakpoints.remove(id);
      session.breakpoints.watch(view.name, session.scope().evaluate(view.name));
      await expectLanding("continue", ({ value }, step) => value !== trace[step + 1].value);
      await session.dispose();
    });
    await checkProperty(property, 10);
  });

  test("`reverse-step` retraces `step`, and `reverse-next` undoes a `next` that stays in its frame", async () => {
    const property = fc.asyncProperty(programs, engines, fc.nat(60), async (random, engine, skipped) => {
      const { session } = openSession(build(random), { input, engine });
      const { cpu } = session.execution;
      // A move may go on for ever, and this ends it.
      const everywhere = session.lines.stretches.map((stretch) => stretch.start);
      session.breakpoints.add(everywhere, `$step > ${STEPS}`);
      const arrives = async (move) => (await session.move(move)).kind === "arrived";
      const stops = [];
      for (let goesOn = await arrives({ kind: "step", count: skipped + 1 }); goesOn && stops.length < 12; ) {
        stops.push({ step: session.step, depth: cpu.depth });
        goesOn = await arrives({ kind: "step" });
      }
      for (const [at, { step, depth }] of stops.slice(0, -1).entries()) {
        await session.move({ kind: "goto", step: stops[at + 1].step });
        await session.move({ kind: "step", reverse: true });
        expect(session.step).toBe(step);
        // `next` never stops in the middle of a line that a call has returned to.
        if (at === 0 || stops[at - 1].depth > depth) continue;
        if (!(await arrives({ kind: "next" })) || cpu.depth !== depth) continue;
        await session.move({ kind: "next", reverse: true });
        expect(session.step).toBe(step);
      }
      await session.dispose();
    });
    await checkProperty(property, 5);
  });
});
