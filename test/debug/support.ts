import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { onTestFinished } from "vitest";
import { loadProgram } from "../../src/load/load";
import { diskReader } from "../../src/node/read-files";
import { DebugSession } from "../../src/tools/debug/session";
import { showDatum } from "../../src/tools/debug/show";
import { settingsFor } from "../../src/tools/run/settings";
import { memoryOf, visibleState } from "../support/execution";

export function loadExample(path) {
  const name = `examples/${path}`;
  return loadProgram([{ name, content: readFileSync(name) }], { readFile: diskReader() }).program;
}

/** A session, and all that it has written. The caller disposes of it. */
export function openSession(program, { engine, ...settings } = {}) {
  const seen = { output: "" };
  const write = (_, bytes) => {
    seen.output += Buffer.from(bytes).toString("latin1");
  };
  const session = new DebugSession(program, {
    execution: settingsFor(program, { engine }),
    write,
    seed: 1,
    ...settings,
  });
  return { session, seen };
}

/** A session for the length of a test, with short ways to use it. */
export function debugging(program, settings) {
  const { session, seen } = openSession(program, settings);
  onTestFinished(() => session.dispose());
  const value = (text, level) => session.scope(level).evaluate(text);
  return {
    session,
    seen,
    value,
    print: (text, format, level) => showDatum(session.scope(level), value(text, level), format),
    set: (target, text) => session.assign(value(target), text),
    breakAt: (location, condition) => session.breakpoints.add(session.locate(location), condition),
    watch: (text, condition) => session.breakpoints.watch(text, value(text), condition),
    go: (kind, more) => session.move({ kind, ...more }),
    back: (kind, more) => session.move({ kind, reverse: true, ...more }),
    line: () => session.lines.at(session.execution.cpu.pc)?.line,
  };
}

const ZEROS = Buffer.alloc(1 << 16);

/** Registers, call stack, memory, the machine's own tables and the amount of output. */
export function wholeState(execution) {
  const hash = createHash("sha1");
  for (const { area, bytes } of memoryOf({ execution })) {
    hash.update(`${area.name} ${bytes.length}`);
    for (let at = 0; at < bytes.length; at += ZEROS.length) {
      const part = bytes.subarray(at, at + ZEROS.length);
      if (!part.equals(ZEROS.subarray(0, part.length))) hash.update(`${at}`).update(part);
    }
  }
  const { bytesWritten, system } = execution;
  return { ...visibleState({ execution }), memory: hash.digest("hex"), bytesWritten, tables: system.stateTables?.() };
}
