import { closeSync, fstatSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { type FileReader, NO_SUCH_FILE } from "../source/includes";
import { SOURCE_LIMITS } from "../source/limits";
import { codeOf, FileError, reasonOf } from "./errors";

/** Reads a file or a pipe, but stops just past `limit` bytes, so that the caller can refuse a huge one quickly. */
export function readBounded(path: string, limit: number = SOURCE_LIMITS.fileBytes): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    let bytes = new Uint8Array(Math.min(Math.max(fstatSync(descriptor).size, 1 << 12), limit) + 1);
    let length = 0;
    for (let got = 1; got > 0 && length <= limit; length += got) {
      if (length === bytes.length) {
        const larger = new Uint8Array(Math.min(2 * length, limit + 1));
        larger.set(bytes);
        bytes = larger;
      }
      got = readSync(descriptor, bytes, length, bytes.length - length, null);
    }
    return bytes.subarray(0, length);
  } catch (error) {
    throw new FileError("read", path, reasonOf(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Both paths must have their links resolved. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export interface DiskReaderSettings {
  /** If given, files elsewhere are refused, whatever links lead to them. The paths must have their links resolved. */
  readonly within?: readonly string[];
  readonly maxBytes?: number;
  /** Hears the resolved path of each file that is read. */
  readonly onRead?: (path: string) => void;
}

/** Reads included files from the disk. */
export function diskReader({
  within,
  maxBytes = SOURCE_LIMITS.fileBytes,
  onRead,
}: DiskReaderSettings = {}): FileReader {
  return (path) => {
    try {
      const identity = realpathSync.native(path);
      if (within && !within.some((folder) => isInside(folder, identity)))
        return { failure: "it lies outside the folders that may be read" };
      const stats = statSync(identity);
      if (!stats.isFile()) return { failure: stats.isDirectory() ? "it is a folder" : "it is not an ordinary file" };
      if (stats.size > maxBytes) return { failure: `it is larger than the limit of ${maxBytes / 2 ** 20} MiB` };
      onRead?.(identity);
      return { identity, content: readBounded(identity, maxBytes) };
    } catch (error) {
      return codeOf(error) === "ENOENT" ? NO_SUCH_FILE : { failure: reasonOf(error) };
    }
  };
}
