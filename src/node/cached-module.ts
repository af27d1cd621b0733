import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Script } from "node:vm";

type ModuleBody = (module: { exports: unknown }, load: NodeJS.Require, folder: string) => void;

/** The build sets this to have a run add the functions that it used to the cache that this variable names. */
export const SAVE_CACHE = "ORRERY_SAVE_CACHE";

/** A bundle as a function expression, so that nothing need be joined to it at every start. */
export function scriptPathOf(bundle: string): string {
  return `${bundle}.script`;
}

export function cachePathOf(bundle: string, profile: string): string {
  return `${bundle}${profile}.cache`;
}

/**
 * Loads one of our bundles with the bytecode that the build saved for it. The time to start grows with the bytes that
 * are read, so there is a cache for each kind of work. Any cache is correct, and V8 ignores one from another version.
 * @param profiles The names of the caches that would suit, the best first.
 */
export function requireCached(bundle: string, profiles: readonly string[]): unknown {
  const saveTo = process.env[SAVE_CACHE];
  const cache = (saveTo ? [saveTo] : profiles.map((profile) => cachePathOf(bundle, profile))).find(existsSync);
  if (!cache && !saveTo) return require(bundle);
  // The bundles are ASCII, and Latin-1 is the quickest to decode.
  const source = readFileSync(scriptPathOf(bundle), "latin1");
  const script = new Script(source, { filename: bundle, cachedData: cache ? readFileSync(cache) : undefined });
  if (saveTo) process.on("exit", () => writeFileSync(saveTo, script.createCachedData()));
  const loaded = { exports: {} };
  (script.runInThisContext() as ModuleBody)(loaded, require, dirname(bundle));
  return loaded.exports;
}
