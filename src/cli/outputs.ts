import { accessSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { UsageError } from "../load/usage-error";
import { FileError, reasonOf } from "../node/errors";
import type { Workspace } from "./workspace";

/** Refuses, before a long run rather than after it, outputs that are inputs, are named twice or cannot be written. */
export function checkOutputs(workspace: Workspace, paths: readonly (string | undefined)[]): void {
  const places = new Set<string>();
  for (const path of paths) {
    if (path === undefined || path === "-") continue;
    workspace.refuseIfInput(path);
    const place = placeOf(path);
    if (place === undefined) continue;
    if (places.has(place)) throw new UsageError(`${path} is named for two outputs`, "give each its own name");
    places.add(place);
  }
}

/** Where the file will be put, with links resolved. Nothing for a device or a pipe. */
function placeOf(path: string): string | undefined {
  try {
    const existing = existsSync(path) ? statSync(path) : undefined;
    if (existing?.isDirectory()) throw new Error("it is a folder");
    if (existing && !existing.isFile()) return undefined;
    const place = existing ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
    accessSync(dirname(place), constants.W_OK);
    return place;
  } catch (error) {
    throw new FileError("write", path, reasonOf(error));
  }
}
