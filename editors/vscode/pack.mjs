// Packs the extension, with the built commands inside it, into orrery.vsix in the repository's root.
// It is plain JavaScript because it installs what it needs.

import { execSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

const BUNDLED = ["cli.js", "commands/lsp.js", "commands/dap.js"];

const run = (command, cwd = ".") => execSync(command, { cwd, stdio: "inherit" });

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
try {
  run("node scripts/ready.mjs", "../..");
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
  run("npm run --silent typecheck");
  rmSync("dist", { recursive: true, force: true });
  const { build } = await import("esbuild");
  await build({
    entryPoints: ["src/extension.ts"],
    outdir: "dist",
    bundle: true,
    minify: true,
    platform: "node",
    target: "node18",
    external: ["vscode"],
  });
  for (const file of BUNDLED) cpSync(`../../dist/${file}`, `dist/orrery/${file}`);
  cpSync("../../LICENSE", "LICENSE");
  run("npx vsce package --no-dependencies --allow-missing-repository --out ../../orrery.vsix");
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
