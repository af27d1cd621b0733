import { SAVE_CACHE } from "./cached-module";

let tuned = false;

/**
 * Sets V8 up for our compiled code. This affects the whole process, so only the commands do it, not the library.
 * It is put off until code gets hot, because loading `node:v8` takes several milliseconds.
 */
export function tuneV8(): void {
  // Bytecode that is saved under other flags would be refused at the next start.
  if (tuned || process.env[SAVE_CACHE]) return;
  tuned = true;
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  const [major, minor] = process.versions.v8.split(".").map(Number);
  // V8 complains aloud of a flag that it does not know, so each is set only for versions that have it.
  if (major * 100 + minor < 1306) setFlagsFromString("--experimental-wasm-branch-hinting");
  // Compiled code bounds its own stack and running time, so V8's test in every function and loop is not needed.
  if (major <= 13) setFlagsFromString("--no-wasm-stack-checks");
}
