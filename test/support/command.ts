import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");

/** A folder with these files in it, which is removed after the test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "orrery-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs a built command to its end. No command may ever show a JavaScript stack trace. */
export function orrery(args, { cwd = ROOT, input = "", bin = "cli", encoding = "utf8" } = {}) {
  const result = spawnSync(process.execPath, [join(ROOT, "dist", `${bin}.js`), ...args], {
    cwd,
    input,
    maxBuffer: 2 ** 28,
  });
  const stderr = result.stderr.toString();
  expect(stderr).not.toMatch(/\n\s+at .*\.[cm]?[jt]s:\d+|internal failure/);
  return { status: result.status, stdout: result.stdout.toString(encoding), stderr };
}

/** Starts a built command, for a test that talks to it while it runs. */
export function startOrrery(args, { cwd = ROOT, bin = "cli" } = {}) {
  const child = spawn(process.execPath, [join(ROOT, "dist", `${bin}.js`), ...args], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  const seen = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].on("data", (chunk) => {
      seen[stream] += chunk;
    });
  }
  return {
    child,
    seen,
    printed: (text, stream = "stdout") => expect.poll(() => seen[stream], { timeout: 60_000 }).toContain(text),
    ended: new Promise((done) => child.on("close", (status) => done({ status, ...seen }))),
  };
}
