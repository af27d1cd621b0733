export type Stream = "stdout" | "stderr";

/** `write` creates or empties the file; `update` reads and writes one that exists. */
export type FileMode = "read" | "write" | "update";

/** Files by handle. Every call names its position, so a handle has no state that a replay would have to restore. */
export interface HostFiles {
  /** A handle, or the reason why not. `refused` tells a rule of ours from an ordinary failure. */
  open(name: string, mode: FileMode): { handle: number } | { failure: string; refused: boolean };
  read(handle: number, position: number, length: number): Uint8Array;
  /** The number of bytes written, or -1. */
  write(handle: number, position: number, bytes: Uint8Array): number;
  size(handle: number): number;
  close(handle: number): void;
}

/**
 * The world outside a run. Nothing else reaches the guest, so recording the answers is enough to replay it.
 * No call blocks: `pending` pauses the run before the instruction that asked.
 */
export interface Host {
  /** The bytes are the callee's to keep, unless it says that it only borrows them. */
  write(stream: Stream, bytes: Uint8Array): void;
  readonly borrowsOutput?: boolean;
  read(): Uint8Array | "end" | "pending";
  /** Takes one external signal. `never` means that there is no source of any. */
  takeSignal(): "received" | "pending" | "never";
  /** Milliseconds since some fixed moment. */
  now(): number;
  random(length: number): Uint8Array;
  readonly files: HostFiles;
}

/** For a run that is given no files. */
export const NO_FILES: HostFiles = {
  open: () => ({ failure: "this run has no access to files", refused: true }),
  read: () => new Uint8Array(),
  write: () => -1,
  size: () => 0,
  close: () => {},
};
