/** Builds the workbench: a folder of static files that name each other only by relative paths. */

import { createHash } from "node:crypto";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import type { CatalogueEntry } from "../web/shared/project";

const OUT = "dist/web";

/** The languages import text files, which only the bundler can do. So the code that lists them is bundled, and run. */
async function readCatalogue(common: BuildOptions): Promise<CatalogueEntry[]> {
  const entryPoints = ["scripts/web-catalogue.ts"];
  const { outputFiles } = await build({ ...common, entryPoints, platform: "node", format: "cjs", write: false });
  const module = { exports: { catalogue: [] } };
  new Function("module", "require", outputFiles[0].text)(module, require);
  return module.exports.catalogue;
}

export async function buildWeb(common: BuildOptions): Promise<void> {
  const options: BuildOptions = { ...common, outdir: OUT, format: "iife", minify: true, charset: "utf8" };
  await build({
    ...options,
    entryPoints: { page: "web/page/main.tsx", worker: "web/worker.ts", style: "web/styles/index.css" },
    define: { BUILT_CATALOGUE: JSON.stringify(await readCatalogue(common)) },
  });
  for (const file of ["index.html", "icon.svg"]) copyFileSync(join("web", file), join(OUT, file));

  const files = readdirSync(OUT).sort();
  const hash = files.reduce((sum, file) => sum.update(readFileSync(join(OUT, file))), createHash("sha256"));
  const define = { BUILD: JSON.stringify({ hash: hash.digest("hex").slice(0, 16), files }) };
  await build({ ...options, entryPoints: ["web/offline.ts"], define });
}
