/** Bundles the long random comparison of the engines, which is much faster that way than under Vitest, and runs it. */

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { rawText } from "./raw-text";

async function main(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "orrery-fuzz-"));
  const outfile = join(folder, "fuzz.cjs");
  await build({ entryPoints: ["test/fuzz/long-run.ts"], bundle: true, platform: "node", plugins: [rawText], outfile });
  process.exitCode = spawnSync(process.execPath, [outfile, ...process.argv.slice(2)], { stdio: "inherit" }).status ?? 1;
  rmSync(folder, { recursive: true });
}

void main();
