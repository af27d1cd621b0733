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

/** A call whose functions go into one of a command's caches. */
interface WarmUp {
  readonly command: string;
  readonly profile?: string;
  readonly args: readonly string[];
  readonly input?: string;
}

const DEBUGGING = "input 20\nstep\ncontinue\nreverse-step\n";

const WARM_UPS: readonly WarmUp[] = [
  ...SAMPLES.flatMap((file) => [
    { command: "run", profile: extname(file), args: ["dist/cli.js", "run", file] },
    { command: "run", args: ["dist/cli.js", "run", file] },
    { command: "debug", args: ["dist/cli.js", "debug", file], input: DEBUGGING },
  ]),
  { command: "pplink", args: ["dist/pplink.js", "bench/workloads/keiko/fib.k", "-o", "dist/sample.x"] },
  { command: "ppx", args: ["dist/ppx.js", "dist/sample.x"] },
];

for (const { command, profile = "", args, input = "20\n" } of WARM_UPS) {
  const bundle = `dist/commands/${command}.js`;
  const text = readFileSync(bundle, "utf8");
  if (/[^\0-\x7f]/.test(text)) throw new Error(`${bundle} is not ASCII`);
  writeFileSync(scriptPathOf(bundle), `(function(module,require,__dirname){var exports=module.exports;${text}\n})`);
  execFileSync(process.execPath, args, {
    input,
    env: { ...process.env, [SAVE_CACHE]: cachePathOf(bundle, profile) },
  });
}
rmSync("dist/sample.x");
