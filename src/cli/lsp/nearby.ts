import { type Dirent, readdirSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { LANGUAGES } from "../../load/registry";
import { isInside } from "../../node/read-files";
import { extensionOf } from "../../source/paths";

/** The search must stay quick even if the editor was opened on a home folder. */
const MOST_FOLDERS = 400;
const MOST_FILES = 2000;
/** A neighbour may have to be read at every edit, and assembled. */
const LARGEST_BYTES = 2 ** 20;
/** How far up to look from a file that lies outside the editor's folders. */
const FOLDERS_ABOVE = 2;

/** The sources that could include a file: in its folder, in those above it, and then in the rest of its workspace. */
export function sourcesNear(file: string, workspaces: readonly string[]): string[] {
  if (!isAbsolute(file)) return [];
  const workspace = workspaces.find((folder) => isInside(folder, file));
  const folders = new Set([dirname(file)]);
  for (const folder of folders) {
    if (workspace ? isInside(workspace, dirname(folder)) : folders.size <= FOLDERS_ABOVE) folders.add(dirname(folder));
  }
  const extensions = new Set([extensionOf(file), ...LANGUAGES.map(({ sourceExtension }) => sourceExtension)]);
  const sources: string[] = [];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) {
        if (extensions.has(extensionOf(path)) && isSmall(path) && sources.push(path) === MOST_FILES) return sources;
      } else if (workspace && folders.size < MOST_FOLDERS) folders.add(path);
    }
  }
  return sources;
}

function isSmall(path: string): boolean {
  try {
    return statSync(path).size <= LARGEST_BYTES;
  } catch {
    return false;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.filter(({ name }) => !name.startsWith(".") && name !== "node_modules");
  } catch {
    return [];
  }
}
