import assert from "node:assert/strict";
import fc from "fast-check";
import { loadProgram } from "../../src/load/load";
import { diskReader } from "../../src/node/read-files";
import { Rejection } from "../../src/source/diagnostics";
import { explainOutcome } from "../../src/tools/run/explain";
import { examples } from "../support/examples";
import { runOn } from "../support/execution";

const readFile = diskReader();
const load = (name, content, machine) => loadProgram([{ name, content }], { readFile, machine }).program;

// biome-ignore format: a list of fragments
const FRAGMENTS = [
  "\n", " ", ",", ":", ";", "#", "!", '"', "'", "\\", "(", ")", "[", "]", "{", "}", "*", "$", "%", ".", "-", "/*", "\0", "\u00a0", "\u201c", "é",
  "0", "-1", "0x", "1e999", "65536", "2147483648", "4294967296", "99999999999999999999", "constructor", "__proto__",
].map((text) => Buffer.from(text));
const WORDS = [0, 1, 3, 0xffff, 0x100000, 0x7fffffff, 0x80000000, 0xfffffffc, 0xffffffff].map((word) =>
  Buffer.from(Uint32Array.of(word).buffer),
);

const splice = (bytes, at, removed, inserted = []) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(at + removed)]);

/** The stretches of a text that match, as a start and a length. */
const stretches = (bytes, pattern) =>
  [...bytes.toString("latin1").matchAll(pattern)].map((match) => [match.index, match[0].length]);

/** Each takes two numbers that it may use as it likes. */
const BYTE_EDITS = [
  (bytes, a) => bytes.subarray(0, a % (bytes.length + 1)),
  (bytes, a, b) => splice(bytes, a % (bytes.length + 1), 1, [b % 256]),
  (bytes, a, b) => splice(bytes, a % (bytes.length + 1), 1 + (b % 8)),
];

const EXECUTABLE_EDITS = [
  ...BYTE_EDITS,
  ...Array(3).fill(BYTE_EDITS[1]),
  (bytes, a, b) => splice(bytes, (a % (bytes.length + 1)) & ~3, 4, WORDS[b % WORDS.length]),
  (bytes, a, b) => splice(bytes, a % 48, 4, WORDS[b % WORDS.length]),
];

const withStretches = (pattern, edit) => (bytes, a, b) => {
  const all = stretches(bytes, pattern);
  if (all.length === 0) return bytes;
  const [start, length] = all[b % all.length];
  return edit(bytes, all[a % all.length], bytes.subarray(start, start + length), b);
};

const SOURCE_EDITS = [
  ...BYTE_EDITS,
  (bytes, a, b) => splice(bytes, a % (bytes.length + 1), 0, FRAGMENTS[b % FRAGMENTS.length]),
  withStretches(/\w+/g, (bytes, [at, length], _, b) => splice(bytes, at, length, FRAGMENTS[b % FRAGMENTS.length])),
  ...[/\w+/g, /\w+/g, /-?\b\d+/g, /.*\n/g].map((pattern) =>
    withStretches(pattern, (bytes, [at, length], other) => splice(bytes, at, length, other)),
  ),
  withStretches(/.*\n/g, (bytes, [at], other) => splice(bytes, at, 0, other)),
  withStretches(/.*\n/g, (bytes, [at, length]) => splice(bytes, at, length)),
];

function seeds() {
  return examples().flatMap(({ name, bytes }) => {
    const program = load(name, bytes);
    return [
      { name, bytes, edits: SOURCE_EDITS },
      {
        name: name + program.machine.executableExtension,
        bytes: Buffer.from(program.toExecutable().bytes),
        edits: EXECUTABLE_EDITS,
      },
    ];
  });
}

/** Damaged copies of the examples and of their executables. */
export function mutants() {
  const all = seeds();
  const anyNumber = fc.noBias(fc.nat());
  return fc
    .tuple(anyNumber, fc.array(fc.tuple(anyNumber, anyNumber, anyNumber), { minLength: 1, maxLength: 3 }))
    .map(([pick, changes]) => {
      const { name, bytes, edits } = all[pick % all.length];
      return {
        name,
        content: changes
          .reduce((result, [edit, a, b]) => edits[edit % edits.length](result, a, b), bytes)
          .toString("latin1"),
      };
    });
}

/** A damaged file is rejected with a message, or else runs, is explained and is written out again. Says which. */
export function expectSurvived({ name, content }) {
  let program = null;
  try {
    program = load(name, Buffer.from(content, "latin1"));
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    assert.match(error.message, /: error: \S/);
    return "rejected";
  }
  const { execution } = runOn(program, { maxSteps: 0, input: "5 3 1 4 1 5\n", maxOutput: 1e6, maxMemory: 2 ** 24 });
  const stop = execution.run(2000);
  explainOutcome(execution, stop.kind === "fault" || stop.kind === "exit" ? stop : { kind: "interrupted" });
  execution.system.stackSlots?.(50);
  execution.system.stateTables?.();
  execution.dispose();
  program.disassemble();
  program.toExecutable();
  return "ran";
}
