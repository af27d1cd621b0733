/** Saves V8's bytecode for the commands that run programs, where the time to start counts. */

import { existsSync, writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { cachePathOf, compileBundle } from "../src/node/cached-module";

for (const command of ["run", "kasm", "ppx"]) {
  const path = `dist/commands/${command}.js`;
  if (!existsSync(path)) continue;
  // Every function is compiled now, rather than on its first call. The flags must be as usual again before saving.
  setFlagsFromString("--no-lazy");
  const script = compileBundle(path);
  setFlagsFromString("--lazy");
  writeFileSync(cachePathOf(path), script.createCachedData());
}
