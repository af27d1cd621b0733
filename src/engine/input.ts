import type { GuestInput } from "../model/cpu";
import type { Host } from "../model/host";
import { concatenate } from "../source/decode";
import { Suspension } from "./stop";

/** Standard input. It keeps what the current instruction has read, so that the instruction can start again. */
export class Input implements GuestInput {
  /** Never written to, so snapshots can share it. */
  private buffer: Uint8Array = new Uint8Array();
  private position = 0;
  private marked = 0;
  private ended = false;

  constructor(
    private readonly host: Host,
    private readonly beforeRead: () => void,
  ) {}

  peek(): number {
    while (this.position === this.buffer.length) {
      if (this.ended) return -1;
      this.refill();
    }
    return this.buffer[this.position];
  }

  take(): number {
    const byte = this.peek();
    if (byte >= 0) this.position++;
    return byte;
  }

  mark(): void {
    this.marked = this.position;
  }

  rewind(): void {
    this.position = this.marked;
  }

  save(): () => void {
    const { buffer, position, ended } = this;
    return () => Object.assign(this, { buffer, position, marked: position, ended });
  }

  private refill(): void {
    this.beforeRead();
    const chunk = this.host.read();
    if (chunk === "pending") throw new Suspension({ kind: "waiting", for: "input" });
    if (chunk === "end") {
      this.ended = true;
      return;
    }
    const kept = this.buffer.subarray(this.marked);
    this.buffer = kept.length === 0 ? chunk : concatenate([kept, chunk]);
    this.position = kept.length;
    this.marked = 0;
  }
}
