import { isatty } from "node:tty";
import { writeStream } from "../../node/streams";

const WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** Shows on standard error, if that is a terminal, how many submissions are done. */
export class ProgressBar {
  private readonly isShown = isatty(2) && process.env.TERM !== "dumb";
  private done = 0;

  constructor(private readonly total: number) {
    this.draw();
  }

  advance(): void {
    this.done++;
    this.draw();
  }

  clear(): void {
    if (this.isShown) writeStream("stderr", CLEAR_LINE);
  }

  private draw(): void {
    if (!this.isShown || this.total === 0) return;
    const bar = "#".repeat(Math.floor((WIDTH * this.done) / this.total)).padEnd(WIDTH, "-");
    writeStream("stderr", `\r[${bar}] ${this.done}/${this.total} graded`);
  }
}
