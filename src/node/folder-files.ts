import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { FileMode, HostFiles } from "../model/host";
import { codeOf, FileError, reasonOf } from "./errors";
import { isInside } from "./read-files";

const MOST_OPEN = 256;

const FLAGS: Record<FileMode, number> = {
  read: constants.O_RDONLY,
  write: constants.O_WRONLY | constants.O_CREAT | constants.O_TRUNC,
  update: constants.O_RDWR,
};

/** The files of one folder, which no name and no symbolic link can lead out of. */
export class FolderFiles implements HostFiles {
  private readonly root: string;
  private readonly descriptors = new Set<number>();

  constructor(
    folder: string,
    private readonly writable: boolean,
  ) {
    try {
      this.root = realpathSync.native(folder);
    } catch (error) {
      throw new FileError("read", folder, reasonOf(error));
    }
    if (!statSync(this.root).isDirectory()) throw new FileError("read", folder, "it is not a folder");
  }

  open(name: string, mode: FileMode): { handle: number } | { failure: string; refused: boolean } {
    const refuse = (failure: string): { failure: string; refused: boolean } => ({ failure, refused: true });
    const outside = refuse(`it lies outside ${this.writable ? "the folder given with --dir" : "the working folder"}`);
    if (mode !== "read" && !this.writable) return refuse("a program may write files only in a folder given with --dir");
    if (this.descriptors.size >= MOST_OPEN) return refuse(`at most ${MOST_OPEN} files can be open`);
    const asNamed = resolve(this.root, name);
    try {
      const path = resolveLinks(asNamed);
      if (!isInside(this.root, path)) return outside;
      const existing = lstatSync(path, { throwIfNoEntry: false });
      if (existing?.isSymbolicLink()) return refuse("it is a link to a file that does not exist");
      if (existing && !existing.isFile()) return { failure: "it is not an ordinary file", refused: false };
      const handle = openSync(path, FLAGS[mode] | (constants.O_NOFOLLOW ?? 0));
      this.descriptors.add(handle);
      return { handle };
    } catch (error) {
      return isInside(this.root, asNamed) ? { failure: reasonOf(error), refused: false } : outside;
    }
  }

  read(handle: number, position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size(handle) - position)));
    return bytes.subarray(
      0,
      this.attempt(handle, 0, () => readSync(handle, bytes, 0, bytes.length, position)),
    );
  }

  write(handle: number, position: number, bytes: Uint8Array): number {
    return this.attempt(handle, -1, () => writeSync(handle, bytes, 0, bytes.length, position));
  }

  size(handle: number): number {
    return this.attempt(handle, 0, () => fstatSync(handle).size);
  }

  close(handle: number): void {
    if (this.descriptors.delete(handle)) closeSync(handle);
  }

  private attempt(handle: number, onFailure: number, action: () => number): number {
    try {
      return this.descriptors.has(handle) ? action() : onFailure;
    } catch {
      return onFailure;
    }
  }
}

/** The last part of the path need not exist. */
function resolveLinks(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    return join(realpathSync.native(dirname(path)), basename(path));
  }
}
