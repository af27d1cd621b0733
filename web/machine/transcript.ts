import type { Stream } from "../../src/model/host";
import { printable } from "../../src/source/characters";

export interface Piece {
  readonly kind: Stream | "input" | "gap";
  readonly text: string;
}

interface Typed {
  /** The step that the program was at, and the bytes that it had written. */
  readonly step: number;
  readonly offset: number;
  readonly text: string;
}

const KEPT_BYTES = 1 << 22;
const MOST_SHOWN = { bytes: 1 << 15, lines: 1000 } as const;
/** Laying text out is slow, and while the program runs nobody can read more than the end. */
const BYTES_AT_A_GLANCE = 1 << 13;
const LINE_FEED = 10;

/** The console's content. Output goes round a ring, so an endless loop that prints needs no more room as it runs. */
export class Transcript {
  private readonly ring = new Uint8Array(KEPT_BYTES);
  private readonly isError = new Uint8Array(KEPT_BYTES);
  private written = 0;
  private readonly typed: Typed[] = [];

  write(stream: Stream, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      const at = this.written % KEPT_BYTES;
      const part = bytes.subarray(done, done + KEPT_BYTES - at);
      this.ring.set(part, at);
      this.isError.fill(Number(stream === "stderr"), at, at + part.length);
      done += part.length;
      this.written += part.length;
    }
  }

  echo(step: number, offset: number, text: string): void {
    this.typed.push({ step, offset, text });
  }

  get input(): string {
    return this.typed.map(({ text }) => text).join("");
  }

  /** The end of the console as it stood at a step, by when `end` bytes had been written. */
  upTo(step: number, end: number, isRunning: boolean): Piece[] {
    let from = this.startOfShown(end, isRunning ? BYTES_AT_A_GLANCE : MOST_SHOWN.bytes);
    const pieces: Piece[] = from > 0 ? [{ kind: "gap", text: `${from.toLocaleString("en")} earlier bytes` }] : [];
    const echoes = this.typed.filter((typed) => typed.step <= step && typed.offset >= from);
    for (const { offset, text } of echoes.sort((a, b) => a.offset - b.offset)) {
      pieces.push(...this.output(from, offset), { kind: "input", text });
      from = offset;
    }
    return [...pieces, ...this.output(from, end)];
  }

  private startOfShown(end: number, mostBytes: number): number {
    const floor = Math.max(0, end - mostBytes, this.written - KEPT_BYTES);
    let start = end;
    for (let lines = 0; start > floor; start--) {
      if (this.ring[(start - 1) % KEPT_BYTES] === LINE_FEED && ++lines > MOST_SHOWN.lines) break;
    }
    return start;
  }

  private output(from: number, to: number): Piece[] {
    const pieces: Piece[] = [];
    for (let start = from, end = from; start < to; start = end) {
      const isError = this.isError[start % KEPT_BYTES];
      while (end < to && this.isError[end % KEPT_BYTES] === isError) end++;
      const bytes = new Uint8Array(end - start).map((_, at) => this.ring[(start + at) % KEPT_BYTES]);
      const text = printable(new TextDecoder().decode(bytes).replaceAll("\r", ""));
      pieces.push({ kind: isError ? "stderr" : "stdout", text });
    }
    return pieces;
  }
}
