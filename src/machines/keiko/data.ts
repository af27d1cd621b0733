import type { Diagnostics } from "../../source/diagnostics";
import type { Span } from "../../source/source-file";
import { Address, LIMITS } from "./image";
import type { Definition } from "./names";

function aligned(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}

/** The data of a program: its constants, and after them its global variables. */
export class DataSegment {
  private bytes = new Uint8Array(256);
  private length = 0;
  private variableBytes = 0;
  private readonly variables: Definition[] = [];

  constructor(private readonly diagnostics: Diagnostics) {}

  /** Pads to a whole word, and gives the address of what comes next. */
  align(): number {
    this.length = aligned(this.length);
    return Address.Data + this.length;
  }

  addBytes(bytes: Uint8Array, span: Span): void {
    const start = this.length;
    this.length += bytes.length;
    this.checkSize(span);
    if (this.length + 4 > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length + 4);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(bytes, start);
  }

  /** Gives their address. */
  addWords(words: readonly number[], span: Span): number {
    const address = this.align();
    this.addBytes(new Uint8Array(Int32Array.from(words).buffer), span);
    return address;
  }

  setWord(address: number, value: number): void {
    new DataView(this.bytes.buffer).setInt32(address - Address.Data, value, true);
  }

  addVariable(variable: Definition, bytes: number): void {
    variable.address = this.variableBytes;
    this.variables.push(variable);
    this.variableBytes += aligned(bytes);
    this.checkSize(variable.span);
  }

  /** Gives the variables their addresses. `setWord` still works afterwards. */
  finish(): { data: Uint8Array; dataBytes: number } {
    const start = this.align();
    for (const variable of this.variables) variable.address += start;
    return { data: this.bytes.subarray(0, this.length), dataBytes: this.length + this.variableBytes };
  }

  private checkSize(span: Span): void {
    if (this.length + this.variableBytes <= LIMITS.dataBytes) return;
    this.diagnostics.fatal(span, `the data is larger than the limit of ${LIMITS.dataBytes / 2 ** 20} MiB in all`);
  }
}
