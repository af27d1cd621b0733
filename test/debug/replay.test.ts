import { expect, test } from "vitest";
import { MemoryFiles } from "../../src/tools/run/memory-files";
import { assemble } from "../support/execution";
import { SUM } from "./programs";
import { debugging, loadExample, wholeState } from "./support";

const kasm = (source) => assemble(source, { machine: "kasm" });
const wg = (source) => assemble(source, { machine: "wg" });
const service = (code) => `li $v0, ${code}\nsys`;

/** Copies the file `in` to the file `out`, a byte at a time. */
const COPY = kasm(`
la $a0, from\nli $a1, 1\n${service(9)}\ncopy $s0, $v0
la $a0, to\nli $a1, 2\n${service(9)}\ncopy $s1, $v0
again: copy $a0, $s0\nla $a1, byte\nli $a2, 1\n${service(12)}\nblez $v0, done
put: copy $a0, $s1\n${service(13)}\nb again
done: copy $a0, $s1\n${service(10)}
.data
from: .asciiz "in"
to: .asciiz "out"
byte: .byte 0
`);

/** Every state up to the end, or up to a step. */
async function stepThrough({ session, go }, most = 400) {
  const states = [wholeState(session.execution)];
  while (!session.ending && session.step < most) {
    await go("stepi", { count: 7 });
    states.push(wholeState(session.execution));
  }
  return states;
}

async function expectSameAgain({ session, go }, states) {
  for (const state of [...states.toReversed(), ...states]) {
    await go("goto", { step: state.steps });
    expect(wholeState(session.execution)).toEqual(state);
  }
}

test("files replay as they were read, and are not written again", async () => {
  const disk = new Map([["in", Buffer.from("abcd")]]);
  const run = debugging(COPY, { files: new MemoryFiles(disk) });
  const states = await stepThrough(run);
  expect(Buffer.from(disk.get("out")).toString()).toBe("abcd");
  disk.clear();
  await expectSameAgain(run, states);
  expect(disk.size).toBe(0);
});

test("after an edit, a file that the old future closed is open again", async () => {
  const disk = new Map([["in", Buffer.from("abcd")]]);
  const { go, back, set, session } = debugging(COPY, { files: new MemoryFiles(disk) });
  await go("continue");
  await back("advance", { addresses: session.locate("put") });
  await set("*(u8*)byte", "'!'");
  expect((await go("continue")).kind).toBe("exit");
  expect(Buffer.from(disk.get("out")).toString()).toBe("abc!");
});

test("the heap replays, as it grows and is freed", async () => {
  const program = kasm(`
    li $s0, 6\nli $s1, 3000
    again: copy $a0, $s1\n${service(7)}\nsw $s0, 2000($v0)\ncopy $s2, $v0\nsll $s1, $s1, 1
    li $a0, 8\n${service(7)}\ncopy $a0, $s2\n${service(8)}\naddi $s0, $s0, -1\nbgtz $s0, again`);
  const run = debugging(program, { checkpointMilliseconds: 0 });
  await expectSameAgain(run, await stepThrough(run));
  expect(run.session.ending.kind).toBe("exit");
});

test("random words, clock readings and timers replay", async () => {
  const program = wg(`
    proc tick intcall
      add [counter] 1
      handle
    end
    proc main
      set *[err]+$__timer_fired__ $tick+$as_function
    again:
      timer 3
      halt
      clock [gp0]
      set [arg] 1
      systransfer $rand
      pop [gp1]
      cmp [counter] 4
      jump.lt $again
    end`);
  const run = debugging(program, { seed: undefined });
  const states = await stepThrough(run);
  expect(run.session.ending).toMatchObject({ kind: "exit", status: 0 });
  for (const name of ["gp0", "gp1"]) expect(new Set(states.map(({ registers }) => registers[name])).size).toBe(5);
  await expectSameAgain(run, states);
});

test("a run that switches tasks on a timer replays", async () => {
  const run = debugging(loadExample("wg/two-tasks.wg"), { engine: "jit" });
  await expectSameAgain(run, await stepThrough(run, 150));
});

test("output is given once, and says where it goes after an edit", async () => {
  const writes = [];
  const write = (_, bytes, offset) => writes.push([offset, Buffer.from(bytes).toString()]);
  const { session, go, back, set } = debugging(loadExample("karma/factorial.krm"), { input: "3", write });
  await go("continue");
  await back("continue");
  expect(session.execution.bytesWritten).toBe(0);
  await go("continue");
  await back("advance", { addresses: session.locate("30") });
  await set("r0", "7");
  await go("continue");
  expect(writes).toEqual([
    [0, "n? "],
    [3, "6\n"],
    [3, "7\n"],
  ]);
});

test("a move waits for input, and an edit made while it is wanted loses none", async () => {
  let wanted = 0;
  const { session, go, back, set, seen } = debugging(assemble(SUM), { onInputWanted: () => wanted++ });
  session.provideInput("1");
  const waiting = go("next");
  await expect.poll(() => wanted).toBe(1);
  session.interrupt();
  expect(await waiting).toEqual({ kind: "interrupted" });
  await set("r5", "9");
  const running = go("continue");
  await expect.poll(() => wanted).toBe(2);
  session.provideInput("0\n");
  expect((await running).kind).toBe("exit");
  await back("continue");
  await go("continue");
  expect([seen.output, wanted]).toEqual(["55", 2]);
});

test("a fault can be mended, and the mend is replayed", async () => {
  const source = "main: lc r0 8\nlc r2 0\ndiv r0 r2 0\nsyscall r0 0\nend main";
  const { session, go, back, set } = debugging(assemble(source));
  expect((await go("continue")).fault.code).toBe("division-by-zero");
  expect((await go("stepi")).kind).toBe("fault");
  await set("r2", "2");
  expect(await go("continue")).toMatchObject({ kind: "exit", status: 4 });
  await expect(set("r2", "1")).rejects.toThrow("the program has ended");
  await back("continue");
  expect(await go("continue")).toMatchObject({ kind: "exit", status: 4 });
  expect(await session.whoWrote(session.scope().evaluate("r2"))).toEqual({ by: "edit", step: 2 });
});

test("an edit before another takes the later one away", async () => {
  const { go, set, seen } = debugging(assemble(SUM), { input: "3" });
  await go("goto", { step: 7 });
  await set("r1", "100");
  await go("goto", { step: 2 });
  await set("r1", "10");
  await go("continue");
  expect(seen.output).toBe("16");
});

test("`run` starts afresh, but keeps what was set before the first step", async () => {
  const { go, set, seen, breakAt, session } = debugging(assemble(SUM), { input: "3" });
  await set("*(main + 1)", "*(main + 1) + 4");
  await go("run");
  breakAt("main");
  expect([(await go("run")).kind, session.history.latest]).toEqual(["breakpoint", 0]);
  await go("continue");
  expect(seen.output).toBe("106");
});

/** Rewrites 64 pages for ever. */
const SCRIBBLE = `main: addi r0 1\nlc r1 65536\nnext: storer r0 r1 4096\nsubi r1 512\ncmpi r1 0\njg next\njmp main\nend main`;

test("checkpoints stay within their room, and every step can still be reached", async () => {
  const historyBytes = 2 ** 22;
  const { session, go } = debugging(assemble(SCRIBBLE), { historyBytes, checkpointMilliseconds: 0 });
  const states = [];
  for (let hop = 0; hop < 60; hop++) {
    await go("stepi", { count: 5000 });
    expect(session.history.bytes).toBeLessThanOrEqual(historyBytes);
    if (hop % 20 === 1) states.push(wholeState(session.execution));
  }
  expect(session.history.bytes).toBeGreaterThan(historyBytes / 2);
  await expectSameAgain({ session, go }, states);
});

test("when the log outgrows its room, the oldest steps are given up", async () => {
  const program = kasm(`
    la $a0, name\nli $a1, 1\n${service(9)}\ncopy $a0, $v0\nla $a1, buffer\nli $a2, 4096
    again: ${service(12)}\nb again
    .data\nname: .asciiz "in"\nbuffer: .space 4096`);
  const disk = new Map([["in", new Uint8Array(2 ** 22).map((_, at) => at % 251)]]);
  const settings = { files: new MemoryFiles(disk), historyBytes: 2 ** 22, checkpointMilliseconds: 0 };
  const { session, go, back } = debugging(program, settings);
  for (let hop = 0; hop < 25; hop++) await go("stepi", { count: 100 });
  const last = wholeState(session.execution);
  const { earliest, bytes } = session.history;
  expect(earliest).toBeGreaterThan(0);
  expect(bytes).toBeLessThan(settings.historyBytes);
  expect([(await back("continue")).kind, session.step]).toEqual(["start", earliest]);
  await go("goto", { step: last.steps });
  expect(wholeState(session.execution)).toEqual(last);
});
