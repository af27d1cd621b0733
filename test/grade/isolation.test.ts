import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gradeAll } from "../../src/cli/grade/pool";
import { folderWith, orrery } from "../support/command";
import { DOUBLE, DOUBLING, ENDLESS, grade, statuses } from "./support";

test("a submission reads only its own folder and the library", () => {
  const including = (path) => `include ${path}\n${DOUBLE}`;
  const cwd = folderWith({
    "a.yaml": `library: lib\n${DOUBLING}`,
    "lib/shared.krm": "shared: uint32 1\n",
    "private.krm": "PRIVATE TEXT\n",
    "own/main.krm": including("sub/mine.krm"),
    "own/sub/mine.krm": "include ../shared.krm\ninclude ../lib/shared.krm\ninclude ../../lib/shared.krm\n",
    "own/shared.krm": "the library's comes first\n",
    "up/main.krm": including("../private.krm"),
    "home/main.krm": including("private.krm"),
    "file-link/main.krm": including("link.krm"),
    "folder-link/main.krm": including("link/private.krm"),
    "neighbour.krm": including("private.krm"),
  });
  mkdirSync(join(cwd, "main-link"));
  symlinkSync("../private.krm", join(cwd, "main-link/main.krm"));
  symlinkSync("../private.krm", join(cwd, "file-link/link.krm"));
  symlinkSync("..", join(cwd, "folder-link/link"));
  symlinkSync("private.krm", join(cwd, "link.krm"));
  const refused = ["link.krm", "up", "home", "file-link", "folder-link", "main-link", "neighbour.krm"];
  const marks = grade(cwd, "own", ...refused);
  expect(statuses(marks)).toEqual({
    own: "passed passed",
    ...Object.fromEntries(refused.map((name) => [name, "rejected rejected"])),
  });
  expect(JSON.stringify(marks)).not.toContain("PRIVATE");
});

test("a submission named as a file of the library does not replace it", () => {
  const cwd = folderWith({
    "a.yaml": `library: lib\ndriver: driver.krm\n${DOUBLING}`,
    "driver.krm": `include main.krm\ninclude shared.krm\n${DOUBLE.replace("main:", "main: la r2 shared")}`,
    "lib/shared.krm": "shared: uint32 1\n",
    "shared.krm": "mine: uint32 2\n",
  });
  expect(statuses(grade(cwd, "shared.krm"))).toEqual({ "shared.krm": "passed passed" });
});

test("the library cannot hold the submissions", () => {
  const cwd = folderWith({ "a.yaml": `library: lib\n${DOUBLING}`, "lib/class/ann.krm": DOUBLE });
  expect(orrery(["grade", "a.yaml", "lib/class/ann.krm"], { cwd })).toMatchObject({
    status: 64,
    stderr: expect.stringContaining("lies in the library"),
  });
});

test("time, output and the size of the source have limits", () => {
  const cwd = folderWith({
    "a.yaml": "cases:\n  - { name: x, stdout: x, limits: { steps: 1e15, seconds: 0.2, output: 99 } }\n",
    "slow.krm": ENDLESS,
    "loud.krm": "main: syscall r0 102\njmp main\nend main\n",
    "huge.krm": `${"#\n".repeat(2 ** 21)}${DOUBLE}`,
  });
  const ends = Object.values(grade(cwd, "slow.krm", "loud.krm", "huge.krm")).map(
    ({ cases: [only] }) => only.limit ?? only.message,
  );
  expect(ends).toEqual(["time", "output", "cannot read huge.krm: it is larger than the limit of 4 MiB"]);
});

/** Stands in for the real worker, and goes wrong as its job's path says. */
const UNRELIABLE_WORKER = `
const { parentPort } = require("node:worker_threads");
const troubles = {
  hang() { for (;;); },
  exhaust() { for (const kept = []; ; ) kept.push(new Array(1e5).fill(0.5)); },
  fail() { throw new Error("oops"); },
};
parentPort.on("message", ({ path, firstCase }) => {
  const [trouble, when] = path.split(" ");
  if (when === "building") troubles[trouble]();
  parentPort.postMessage({ kind: "built", filesRead: [] });
  for (let index = firstCase; index < 3; index++) {
    if (when === String(index)) troubles[trouble]();
    parentPort.postMessage({ kind: "judged", verdict: { status: "passed" } });
  }
});
parentPort.postMessage({ kind: "ready" });`;

test.each([
  [0.5, { "hang building": "time time time", "hang 1": "passed time passed" }],
  [60, { "exhaust building": "memory memory memory", "exhaust 0": "memory passed passed" }],
  [60, { "fail building": "rejected rejected rejected", "fail 2": "passed passed fault" }],
])("a worker that is lost costs only what it was doing (%#)", async (seconds, troubled) => {
  const expected = { ...troubled, fine: "passed passed passed" };
  const limits = { seconds };
  const script = join(folderWith({ "worker.cjs": UNRELIABLE_WORKER }), "worker.cjs");
  const assignment = { limits, cases: [{ limits }, { limits }, { limits }] };
  const verdicts = await gradeAll(
    Object.keys(expected),
    { assignment },
    { script, workers: 2, onRead() {}, onSubmissionDone() {} },
  );
  expect(verdicts.map((cases) => cases.map(({ status, limit }) => limit ?? status).join(" "))).toEqual(
    Object.values(expected),
  );
});
