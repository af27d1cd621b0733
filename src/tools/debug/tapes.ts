import { entryOf } from "../../source/maps";
import { lastAtOrBefore } from "../../source/source-file";

/** Sequences that grow at the end, and can be cut at either end. Cutting the start changes no position. */

const BLOCK_BYTES = 1 << 16;

export class ByteTape {
  length = 0;
  private readonly blocks = new Map<number, Uint8Array>();

  get bytesHeld(): number {
    return this.blocks.size * BLOCK_BYTES;
  }

  append(bytes: Uint8Array): void {
    this.visit(this.length, bytes.length, (part, done) => part.set(bytes.subarray(done, done + part.length)));
    this.length += bytes.length;
  }

  read(position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    this.visit(position, length, (part, done) => bytes.set(part, done));
    return bytes;
  }

  /** Keeps only what lies between two positions. */
  keep(start: number, end: number): void {
    this.length = end;
    for (const number of this.blocks.keys()) {
      if ((number + 1) * BLOCK_BYTES <= start || number * BLOCK_BYTES >= end) this.blocks.delete(number);
    }
  }

  private visit(position: number, length: number, use: (part: Uint8Array, done: number) => void): void {
    for (let done = 0; done < length; ) {
      const number = Math.floor((position + done) / BLOCK_BYTES);
      const offset = (position + done) % BLOCK_BYTES;
      const block = entryOf(this.blocks, number, () => new Uint8Array(BLOCK_BYTES));
      const part = block.subarray(offset, offset + length - done);
      use(part, done);
      done += part.length;
    }
  }
}

/** Two doubles, and the slack of arrays that grow. */
const RUN_BYTES = 24;

/** A number that repeats the one before it takes no room. */
export class NumberTape {
  length = 0;
  private values: number[] = [];
  private starts: number[] = [];

  get bytesHeld(): number {
    return this.values.length * RUN_BYTES;
  }

  append(value: number): void {
    if (value !== this.values.at(-1)) {
      this.values.push(value);
      this.starts.push(this.length);
    }
    this.length++;
  }

  read(position: number): number {
    return this.values[this.runAt(position)];
  }

  /** Keeps only what lies between two positions. */
  keep(start: number, end: number): void {
    const [first, last] = [Math.max(0, this.runAt(start)), this.runAt(end - 1)];
    this.values = this.values.slice(first, last + 1);
    this.starts = this.starts.slice(first, last + 1);
    this.length = end;
  }

  private runAt(position: number): number {
    return lastAtOrBefore(this.starts.length, (at) => this.starts[at], position);
  }
}
