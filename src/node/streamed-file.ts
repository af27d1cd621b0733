import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { encodeText } from "../source/decode";
import { ClosedPipe, codeOf, FileError, reasonOf } from "./errors";
import { writeAll } from "./streams";

const BUFFERED_CHARACTERS = 1 << 16;

/** Text that is too long to gather first. As with `writeFiles`, an ordinary file is replaced only once it is whole. */
export class StreamedFile {
  private readonly descriptor: number;
  private readonly staged: { readonly temporary: string; readonly target: string } | undefined;
  private pending = "";

  /** @param path `-` is standard output, and none is standard error. */
  constructor(private readonly path: string | undefined) {
    if (path === undefined || path === "-") {
      this.descriptor = path ? 1 : 2;
      return;
    }
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (!existing || existing.isFile()) {
        const target = existing ? realpathSync(path) : path;
        this.staged = { target, temporary: join(dirname(target), `.orrery-${process.pid}-${Date.now()}.tmp`) };
      }
      this.descriptor = this.staged ? openSync(this.staged.temporary, "wx", existing?.mode) : openSync(path, "w");
    } catch (error) {
      throw this.failure(error);
    }
  }

  /** Whether it may be on the same screen as the program's own output. */
  get isShared(): boolean {
    return !this.staged;
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= BUFFERED_CHARACTERS) this.flush();
  }

  flush(): void {
    if (this.pending === "") return;
    const bytes = encodeText(this.pending);
    this.pending = "";
    try {
      writeAll(this.descriptor, bytes);
    } catch (error) {
      throw this.failure(error);
    }
  }

  close(): void {
    this.flush();
    if (!this.staged) return;
    try {
      closeSync(this.descriptor);
      renameSync(this.staged.temporary, this.staged.target);
    } catch (error) {
      throw this.failure(error);
    }
  }

  /** Removes what has been written, unless `close` has put it in place. */
  discard(): void {
    if (this.staged) rmSync(this.staged.temporary, { force: true });
  }

  private failure(error: unknown): Error {
    if (codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET") return new ClosedPipe();
    return new FileError("write", this.path ?? "standard error", reasonOf(error));
  }
}
