import type { Host, Stream } from "../model/host";
import { Control, OUTPUT, OUTPUT_BYTES, type State } from "./state";

/** The most that one `print` writes: a sign and twenty digits, rounded up. */
export const LONGEST_PRINT = 24;

/** Flushing this early leaves compiled code room to go on after the interpreter has printed for it. */
const FLUSH_MARGIN = 1024;

/** Buffered output. Compiled code appends to the buffer by itself while there is room before `OutputEnd`. */
export class Output {
  /** The bytes that the host has been given, on both streams. */
  private delivered = 0;

  constructor(
    private readonly state: State,
    private readonly host: Host,
    private readonly limit: number,
    private readonly overflowed: () => void,
  ) {
    this.reset();
  }

  /** The bytes written so far, on both streams. */
  get total(): number {
    return this.delivered + this.state.words[Control.OutputAt] - OUTPUT;
  }

  writeByte(byte: number): void {
    const { words, bytes } = this.state;
    if (words[Control.OutputAt] > OUTPUT + OUTPUT_BYTES - FLUSH_MARGIN) this.flush();
    if (words[Control.OutputAt] < words[Control.OutputEnd]) bytes[words[Control.OutputAt]++] = byte;
    else this.overflowed();
  }

  writeAscii(text: string): void {
    for (let at = 0; at < text.length; at++) this.writeByte(text.charCodeAt(at));
  }

  write(stream: Stream, data: Uint8Array): void {
    const { words, bytes } = this.state;
    if (stream === "stdout" && words[Control.OutputAt] + data.length <= words[Control.OutputEnd]) {
      bytes.set(data, words[Control.OutputAt]);
      words[Control.OutputAt] += data.length;
      return;
    }
    this.flush();
    const allowed = data.slice(0, this.limit - this.delivered);
    this.deliver(stream, allowed);
    if (allowed.length < data.length) this.overflowed();
  }

  flush(): void {
    const { words, bytes } = this.state;
    const buffered = bytes.subarray(OUTPUT, words[Control.OutputAt]);
    if (buffered.length > 0) this.deliver("stdout", this.host.borrowsOutput ? buffered : buffered.slice());
  }

  save(): () => void {
    this.flush();
    const { delivered } = this;
    return () => {
      this.delivered = delivered;
      this.reset();
    };
  }

  private deliver(stream: Stream, bytes: Uint8Array): void {
    this.delivered += bytes.length;
    this.reset();
    if (bytes.length > 0) this.host.write(stream, bytes);
  }

  private reset(): void {
    this.state.words[Control.OutputAt] = OUTPUT;
    this.state.words[Control.OutputEnd] = OUTPUT + Math.min(OUTPUT_BYTES, this.limit - this.delivered);
  }
}
