import { fstatSync } from "node:fs";
import type { Stream } from "../model/host";

const NEWLINE = 10;

/** Keeps a tool's lines from continuing one that the program has left unfinished in the same place. */
export class Margin {
  private readonly isOnePlace: boolean;
  private isMidLine = false;

  /** @param stream Where the tool writes, unless that is a file of its own. */
  constructor(private readonly stream: Stream | undefined) {
    const [out, error] = [fstatSync(1), fstatSync(2)];
    this.isOnePlace = stream !== undefined && out.ino !== 0 && out.ino === error.ino && out.dev === error.dev;
  }

  /** Must hear all that the program writes. */
  hear(stream: Stream, bytes: Uint8Array): void {
    if (bytes.length > 0 && (this.isOnePlace || stream === this.stream)) this.isMidLine = bytes.at(-1) !== NEWLINE;
  }

  onNewLine(text: string): string {
    if (!this.isMidLine) return text;
    this.isMidLine = false;
    return `\n${text}`;
  }
}
