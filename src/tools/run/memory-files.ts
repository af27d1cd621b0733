import type { FileMode, HostFiles } from "../../model/host";
import { normalisePath } from "../../source/paths";

const MOST_OPEN = 256;
const DEFAULT_CAPACITY = 64 * 2 ** 20;
/** What a file costs beside its content, so that empty files cannot be made without end. */
const FILE_OVERHEAD = 1024;

/** Files that live in a map, which the program's writes change. */
export class MemoryFiles implements HostFiles {
  private readonly names = new Map<number, string>();
  /** The arrays that were made here, and so may be written in place. Others belong to the caller. */
  private readonly owned = new WeakSet<ArrayBufferLike>();
  private nextHandle = 1;
  private room: number;

  /** @param capacity The bytes that the program may add. */
  constructor(
    private readonly contents: Map<string, Uint8Array>,
    capacity = DEFAULT_CAPACITY,
  ) {
    this.room = capacity;
  }

  open(path: string, mode: FileMode): { handle: number } | { failure: string; refused: boolean } {
    const name = normalisePath(path);
    if (this.names.size >= MOST_OPEN) return { failure: `at most ${MOST_OPEN} files can be open`, refused: true };
    if (!this.contents.has(name)) {
      if (mode !== "write" || name === "") return { failure: "there is no such file", refused: false };
      if (this.room < FILE_OVERHEAD) return { failure: "the files are as large as this run allows", refused: true };
      this.room -= FILE_OVERHEAD;
    }
    if (mode === "write") {
      this.room += this.contents.get(name)?.length ?? 0;
      this.contents.set(name, new Uint8Array());
    }
    this.names.set(this.nextHandle, name);
    return { handle: this.nextHandle++ };
  }

  read(handle: number, position: number, length: number): Uint8Array {
    return new Uint8Array(this.contentOf(handle).subarray(position, position + length));
  }

  write(handle: number, position: number, bytes: Uint8Array): number {
    const name = this.names.get(handle);
    let content = this.contentOf(handle);
    const size = Math.max(content.length, position + bytes.length);
    if (name === undefined || size - content.length > this.room) return -1;
    this.room -= size - content.length;
    if (!this.owned.has(content.buffer) || size > content.buffer.byteLength) {
      const larger = new Uint8Array(2 * size);
      larger.set(content);
      this.owned.add(larger.buffer);
      content = larger;
    }
    content = new Uint8Array(content.buffer, 0, size);
    content.set(bytes, position);
    this.contents.set(name, content);
    return bytes.length;
  }

  size(handle: number): number {
    return this.contentOf(handle).length;
  }

  close(handle: number): void {
    this.names.delete(handle);
  }

  private contentOf(handle: number): Uint8Array {
    return this.contents.get(this.names.get(handle) ?? "") ?? new Uint8Array();
  }
}
