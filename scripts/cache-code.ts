/** Saves V8's bytecode for the commands that run programs, where the time to start counts. */

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { cachePathOf, SAVE_CACHE, scriptPathOf } from "../src/node/cached-module";

const SAMPLES = readdirSync("bench/workloads").flatMap((machine) =>
  readdirSync(join("bench/workloads", machine))
    .filter((name) => name.startsWith("fib."))
    .map((name) => join("bench/workloads", machine, name)),
);

/** Each is a command, the name of one of its caches, and a call whose functions go into that. */
const WARM_UPS: readonly (readonly [string, string, string[]])[] = [
  ...SAMPLES.map((file): [string, string, string[]] => ["run", extname(file), ["dist/cli.js", "run", file]]),
  ...SAMPLES.map((file): [string, string, string[]] => ["run", "", ["dist/cli.js", "run", file]]),
  ...SAMPLES.map((file): [string, string, string[]] => ["debug", "", ["dist/cli.js", "debug", file]]),
  ["pplink", "", ["dist/pplink.js", "bench/workloads/keiko/fib.k", "-o", "dist/sample.x"]],
  ["ppx", "", ["dist/ppx.js", "dist/sample.x"]],
];

for (const [command, profile, args] of WARM_UPS) {
  const bundle = `dist/commands/${command}.js`;
  const text = readFileSync(bundle, "utf8");
  if (/[^\0-\x7f]/.test(text)) throw new Error(`${bundle} is not ASCII`);
  writeFileSync(scriptPathOf(bundle), `(function(module,require,__dirname){var exports=module.exports;${text}\n})`);
  execFileSync(process.execPath, args, {
    input: command === "debug" ? "input 20\nstep\ncontinue\nreverse-step\n" : "20\n",
    env: { ...process.env, [SAVE_CACHE]: cachePathOf(bundle, profile) },
  });
}
rmSync("dist/sample.x");
