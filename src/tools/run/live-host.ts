import { type Host, type HostFiles, NO_FILES, type Stream } from "../../model/host";
import { encodeText } from "../../source/decode";
import { seededBytes } from "./seeded-bytes";

/** All the input at once, or pieces as they come. An iterable is not touched until the program first reads. */
export type InputSource = string | Uint8Array | AsyncIterable<string | Uint8Array>;

export interface LiveHostSettings {
  readonly write: (stream: Stream, bytes: Uint8Array) => void;
  /** Whether `write` is done with the bytes when it returns. */
  readonly borrowsOutput?: boolean;
  readonly input?: InputSource | undefined;
  /** Whether anybody may call `signal`. */
  readonly hasSignals?: boolean | undefined;
  /** Makes the random bytes the same on every run. */
  readonly seed?: number | undefined;
  readonly files?: HostFiles | undefined;
}

/** The host of a run that happens now: input arrives when it does, and the clock is the real one. */
export class LiveHost implements Host {
  readonly write: (stream: Stream, bytes: Uint8Array) => void;
  readonly borrowsOutput: boolean;
  readonly files: HostFiles;
  /** Called when something that the run may be waiting for has happened. */
  onEvent: () => void = () => {};
  private chunk: Uint8Array | undefined;
  private more: AsyncIterable<string | Uint8Array> | undefined;
  private iterator: AsyncIterator<string | Uint8Array> | undefined;
  private isReading = false;
  private readFailure: { readonly error: unknown } | undefined;
  private signals: number | undefined;
  private readonly seed: number | undefined;
  private drawn = 0;

  constructor({ write, borrowsOutput = false, input = "", hasSignals, seed, files = NO_FILES }: LiveHostSettings) {
    this.write = write;
    this.borrowsOutput = borrowsOutput;
    this.files = files;
    this.signals = hasSignals ? 0 : undefined;
    this.seed = seed;
    if (typeof input === "string" || input instanceof Uint8Array) this.chunk = bytesOf(input);
    else this.more = input;
  }

  read(): Uint8Array | "end" | "pending" {
    if (this.readFailure) throw this.readFailure.error;
    const { chunk, more } = this;
    this.chunk = undefined;
    if (chunk) return chunk;
    if (!more) return "end";
    if (!this.isReading) void this.fetch(more);
    return "pending";
  }

  signal(): void {
    if (this.signals !== undefined) this.signals++;
    this.onEvent();
  }

  takeSignal(): "received" | "pending" | "never" {
    if (this.signals === undefined) return "never";
    if (this.signals === 0) return "pending";
    this.signals--;
    return "received";
  }

  now(): number {
    return performance.now();
  }

  random(length: number): Uint8Array {
    this.drawn += length;
    if (this.seed !== undefined) return seededBytes(this.seed, this.drawn - length, length);
    const bytes = new Uint8Array(length);
    // The secure source gives at most this much at a time.
    for (let at = 0; at < length; at += 1 << 16) crypto.getRandomValues(bytes.subarray(at, at + (1 << 16)));
    return bytes;
  }

  private async fetch(source: AsyncIterable<string | Uint8Array>): Promise<void> {
    this.isReading = true;
    try {
      this.iterator ??= source[Symbol.asyncIterator]();
      const next = await this.iterator.next();
      if (next.done) this.more = undefined;
      else this.chunk = bytesOf(next.value);
    } catch (error) {
      this.readFailure = { error };
    }
    this.isReading = false;
    this.onEvent();
  }
}

function bytesOf(data: string | Uint8Array): Uint8Array {
  return typeof data === "string" ? encodeText(data) : new Uint8Array(data);
}
