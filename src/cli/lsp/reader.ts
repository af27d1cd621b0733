import type { Readable } from "node:stream";
import { AbstractMessageReader, type DataCallback, Disposable, ErrorCodes } from "vscode-languageserver/node";

const HEADER = /content-length: *(\d{1,9})\r?\n(?:[\w-]+:[^\n]*\n)*\r?\n/i;
const LONGEST_HEADER = 1024;

/** Reads messages as the library's reader does, but finds its place again after bytes that are no message. */
export class TolerantReader extends AbstractMessageReader {
  private chunks: Buffer[] = [];
  private held = 0;
  private bodyLength: number | undefined;

  constructor(
    private readonly input: Readable,
    private readonly refuse: (code: number, message: string) => void,
  ) {
    super();
  }

  listen(deliver: DataCallback): Disposable {
    const take = (chunk: Buffer): void => {
      this.chunks.push(chunk);
      this.held += chunk.length;
      for (let body = this.nextBody(); body !== undefined; body = this.nextBody()) this.pass(body, deliver);
    };
    this.input.on("data", take);
    return Disposable.create(() => this.input.off("data", take));
  }

  private nextBody(): string | undefined {
    while (this.bodyLength === undefined) {
      const window = this.joined().toString("latin1", 0, 2 * LONGEST_HEADER);
      const header = HEADER.exec(window);
      if (!header && window.length < 2 * LONGEST_HEADER) return undefined;
      this.cut(header ? header.index + header[0].length : LONGEST_HEADER);
      if (header) this.bodyLength = Number(header[1]);
    }
    if (this.held < this.bodyLength) return undefined;
    const body = this.cut(this.bodyLength);
    this.bodyLength = undefined;
    return body.toString();
  }

  private joined(): Buffer {
    if (this.chunks.length !== 1) this.chunks = [Buffer.concat(this.chunks)];
    return this.chunks[0];
  }

  private cut(length: number): Buffer {
    const bytes = this.joined();
    this.chunks = [bytes.subarray(length)];
    this.held -= length;
    return bytes.subarray(0, length);
  }

  private pass(body: string, deliver: DataCallback): void {
    try {
      const message = JSON.parse(body);
      if (typeof message?.method !== "string" && message?.id === undefined) throw new Error("no method and no id");
      deliver(message);
    } catch (error) {
      if (error instanceof SyntaxError) this.refuse(ErrorCodes.ParseError, "the message is not JSON");
      else this.refuse(ErrorCodes.InvalidRequest, "the message is no valid request, response or notification");
    }
  }
}
