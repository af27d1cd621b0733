const HEADER = /content-length: *(\d{1,9})\r?\n(?:[\w-]+:[^\n]*\n)*\r?\n/i;
const LONGEST_HEADER = 1024;

/** Cuts a stream into the bodies of the editor protocols' messages, and finds its place again after bytes that are none. */
export class MessageBodies {
  private chunks: Buffer[] = [];
  private held = 0;
  private bodyLength: number | undefined;

  /** The bodies that this chunk completes. */
  *take(chunk: Buffer): Generator<string> {
    this.chunks.push(chunk);
    this.held += chunk.length;
    for (let body = this.nextBody(); body !== undefined; body = this.nextBody()) yield body;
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
}
