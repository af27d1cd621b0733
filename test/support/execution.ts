import assert from "node:assert/strict";
import { Execution } from "../../src/engine/execution";
import { loadProgram } from "../../src/load/load";
import { readerOf } from "../../src/source/includes";
import { LiveHost } from "../../src/tools/run/live-host";
import { settingsFor } from "../../src/tools/run/settings";

/** @param settings Those of `loadProgram`, and `name` and `files`. */
export function assemble(content, { name = "test", files = {}, ...settings } = {}) {
  return loadProgram([{ name, content }], { readFile: readerOf(files), ...settings }).program;
}

/** @param choices Those of `settingsFor`, and `input`, `files`, `hotAfter` and `now`. */
export function start(program, { input, files, hotAfter, now = () => 0, ...choices } = {}) {
  const written = { stdout: "", stderr: "" };
  const write = (stream, bytes) => {
    written[stream] += Buffer.from(bytes).toString("latin1");
  };
  const host = Object.assign(new LiveHost({ write, input, files, seed: 1 }), { now });
  const execution = new Execution(program, host, { ...settingsFor(program, choices), hotAfter });
  return { execution, written };
}

/** Everything about a run that a user could see, but for memory. */
export function visibleState({ execution, written }, stop) {
  const { cpu, program } = execution;
  return {
    stop: stop?.kind === "fault" ? { kind: "fault", code: stop.fault.code, message: stop.fault.message } : stop,
    steps: cpu.steps,
    pc: cpu.pc,
    mode: cpu.mode,
    registers: Object.fromEntries(program.machine.registers.map((view) => [view.name, view.read(cpu)])),
    calls: Array.from({ length: Math.min(cpu.depth, 500) }, (_, level) => cpu.callSite(cpu.depth - 1 - level)),
    depth: cpu.depth,
    ...written,
  };
}

/** Views of all guest memory. They are good until the run goes on. */
export function memoryOf({ execution: { cpu, layout } }) {
  return layout.areas.map((area) => {
    const bytes = ("growsTo" in area ? cpu.memory.grownSize : area.size) * layout.unit;
    const view = bytes === 0 ? new DataView(new ArrayBuffer(0)) : cpu.memory.peek(area.start, bytes);
    return { area, bytes: Buffer.from(view.buffer, view.byteOffset, view.byteLength) };
  });
}

export function expectSameMemory(actual, expected) {
  for (const [index, { area, bytes }] of actual.entries()) {
    const other = expected[index].bytes;
    if (bytes.equals(other)) continue;
    const at = bytes.findIndex((byte, offset) => byte !== other[offset]);
    assert.fail(`${area.name} differs at byte ${at}: ${bytes[at]}, but expected ${other[at]}`);
  }
}

/** Runs to the end or to `maxSteps`, pausing after every `slice` steps. */
export function runOn(program, { maxSteps = 1e7, slice = maxSteps, ...choices } = {}) {
  const run = start(program, choices);
  const { execution } = run;
  for (;;) {
    const stop = execution.run(Math.min(slice, maxSteps - execution.cpu.steps));
    if (stop.kind !== "paused" || execution.cpu.steps >= maxSteps) return { ...run, state: visibleState(run, stop) };
  }
}

export const VARIANTS = [{ engine: "jit" }, { engine: "auto", hotAfter: 3, slice: 977 }];

/**
 * Runs a program on the interpreter, on the JIT, and on a JIT that has a profile and is paused often. All must end
 * in the same registers, memory, output, fault, call stack and step count. Returns that state.
 */
export function expectEnginesAgree(program, { variants = VARIANTS, ...choices } = {}) {
  const reference = runOn(program, { ...choices, engine: "interpreter" });
  for (const variant of variants) {
    const run = runOn(program, { ...choices, ...variant });
    assert.deepEqual({ ...variant, ...run.state }, { ...variant, ...reference.state });
    expectSameMemory(memoryOf(run), memoryOf(reference));
    run.execution.dispose();
  }
  reference.execution.dispose();
  return reference.state;
}
