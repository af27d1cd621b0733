import { fstatSync, readSync, writeSync } from "node:fs";
import type { Stream } from "../model/host";
import { encodeText } from "../source/decode";
import { ClosedPipe, codeOf, FileError, reasonOf } from "./errors";

const CHUNK_BYTES = 1 << 16;

/** Writes everything before it returns, so that nothing is lost when the process exits. */
export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.2);
    }
  }
}

/** A failure to write to standard error is dropped: there is nowhere left to report it. */
export function writeStream(stream: Stream, data: Uint8Array | string): void {
  try {
    writeAll(stream === "stdout" ? 1 : 2, typeof data === "string" ? encodeText(data) : data);
  } catch (error) {
    if (stream === "stderr") return;
    const isClosed = codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET";
    throw isClosed ? new ClosedPipe() : new FileError("write", "standard output", reasonOf(error));
  }
}

/** A terminal or a pipe is read through the event loop, so that Ctrl-C and a timeout work while the program waits. */
export async function* standardInput(): AsyncGenerator<Uint8Array> {
  try {
    if (!fstatSync(0).isFile()) {
      yield* process.stdin;
      return;
    }
    const buffer = new Uint8Array(CHUNK_BYTES);
    for (let length = readSync(0, buffer); length > 0; length = readSync(0, buffer)) yield buffer.slice(0, length);
  } catch (error) {
    if (codeOf(error) !== "EBADF" && codeOf(error) !== "EOF")
      throw new FileError("read", "standard input", reasonOf(error));
  }
}
