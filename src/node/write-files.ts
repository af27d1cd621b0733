import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { encodeText } from "../source/decode";
import { FileError, reasonOf } from "./errors";
import { writeAll, writeStream } from "./streams";

export interface OutputFile {
  /** `-` is standard output. */
  readonly path: string;
  readonly content: Uint8Array | string;
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Whether two paths lead to the same ordinary file, through any kind of link. */
export function isSameFile(a: string, b: string): boolean {
  const [first, second] = [statsOf(a), statsOf(b)];
  return first?.isFile() === true && first.ino === second?.ino && first.dev === second.dev;
}

/**
 * Writes each file beside its place, and renames them only when all are whole. So a full disk or a killed process
 * never leaves a half-written file where a good one was.
 */
export function writeFiles(files: readonly OutputFile[]): void {
  const staged: { temporary: string; target: string; path: string }[] = [];
  let current = "";
  try {
    for (const { path, content } of files) {
      current = path;
      const existing = statsOf(path);
      if (path === "-") {
        writeStream("stdout", content);
      } else if (existing && !existing.isFile()) {
        // A device or a pipe cannot be replaced.
        writeTo(path, "w", content, () => {});
      } else {
        const target = existing ? realpathSync(path) : path;
        const temporary = join(dirname(target), `.orrery-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
        staged.push({ temporary, target, path });
        writeTo(temporary, "wx", content, (descriptor) => {
          if (existing) fchmodSync(descriptor, existing.mode);
          fsyncSync(descriptor);
        });
      }
    }
    for (const { temporary, target, path } of staged) {
      current = path;
      renameSync(temporary, target);
    }
  } catch (error) {
    for (const { temporary } of staged) if (statsOf(temporary)) rmSync(temporary);
    throw current === "-" ? error : new FileError("write", current, reasonOf(error));
  }
}

function writeTo(
  path: string,
  flags: string,
  content: Uint8Array | string,
  finish: (descriptor: number) => void,
): void {
  const descriptor = openSync(path, flags);
  try {
    writeAll(descriptor, typeof content === "string" ? encodeText(content) : content);
    finish(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
