import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Script } from "node:vm";

type ModuleBody = (module: { exports: unknown }, load: NodeJS.Require, folder: string) => void;

export function cachePathOf(bundle: string): string {
  return `${bundle}.cache`;
}

export function compileBundle(path: string, cachedData?: Buffer): Script {
  return new Script(
    `(function(module,require,__dirname){var exports=module.exports;${readFileSync(path, "utf8")}\n})`,
    { filename: path, cachedData },
  );
}

/**
 * Loads one of our bundles with the bytecode that the build saved for it, which halves the time to start. V8 ignores
 * bytecode from another version of itself.
 */
export function requireCached(path: string): unknown {
  let cachedData: Buffer;
  try {
    cachedData = readFileSync(cachePathOf(path));
  } catch {
    return require(path);
  }
  const loaded = { exports: {} };
  (compileBundle(path, cachedData).runInThisContext() as ModuleBody)(loaded, require, dirname(path));
  return loaded.exports;
}
