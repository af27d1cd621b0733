/** Builds dist/: the commands, the workbench, the library and its type declarations. */

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { buildWeb } from "./build-web";
import { rawText } from "./raw-text";

const COMMON: BuildOptions = { bundle: true, target: "es2023", plugins: [rawText], logLevel: "warning" };
const FOR_NODE: BuildOptions = {
  ...COMMON,
  platform: "node",
  format: "cjs",
  minify: true,
};

function filesIn(folder: string): string[] {
  return (existsSync(folder) ? readdirSync(folder) : []).map((name) => join(folder, name));
}

function writeDeclarations(): void {
  const compiler = join(dirname(require.resolve("typescript/package.json")), "bin", "tsc");
  execFileSync(process.execPath, [compiler, "--project", "tsconfig.declarations.json"], { stdio: "inherit" });
}

async function main(): Promise<void> {
  rmSync("dist", { recursive: true, force: true });
  await Promise.all([
    build({ ...FOR_NODE, entryPoints: filesIn("src/cli/bin"), outdir: "dist", banner: { js: "#!/usr/bin/env node" } }),
    build({ ...FOR_NODE, entryPoints: filesIn("src/cli/commands"), outdir: "dist/commands" }),
    build({ ...FOR_NODE, entryPoints: filesIn("src/cli/workers"), outdir: "dist/workers" }),
    build({ ...COMMON, entryPoints: ["src/index.ts"], format: "cjs", platform: "node", outfile: "dist/index.js" }),
    build({ ...COMMON, entryPoints: ["src/index.ts"], format: "esm", outfile: "dist/index.mjs" }),
    buildWeb(COMMON),
  ]);
  writeDeclarations();
  // scripts/ready.mjs compares the time of this file with the sources'.
  writeFileSync("dist/.built", "");
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
});
