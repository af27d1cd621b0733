import { readFile } from "node:fs/promises";
import type { Plugin } from "esbuild";

/** Makes `import text from "./file?raw"` work in esbuild as it does in Vitest. */
export const rawText: Plugin = {
  name: "raw-text",
  setup(build) {
    build.onLoad({ filter: /./ }, async ({ path, suffix }) =>
      suffix === "?raw" ? { contents: await readFile(path), loader: "text" } : undefined,
    );
  },
};
