import { decodeSource } from "./decode";

/** A stretch of a file's text, by character offsets. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The decoded text of one file. */
export class SourceFile {
  readonly text: string;
  private starts: number[] | undefined;

  /**
   * @param name The path, as messages show it.
   * @param includedFrom The directive that brought the file in.
   */
  constructor(
    readonly name: string,
    content: Uint8Array | string,
    readonly includedFrom?: Span,
  ) {
    this.text = decodeSource(content);
  }

  span(start: number, end: number): Span {
    return { file: this, start, end };
  }

  get lineCount(): number {
    return this.lineStarts().length;
  }

  /** A whole line, without its line end. */
  lineSpan(line: number): Span {
    const starts = this.lineStarts();
    return this.span(starts[line - 1], line < starts.length ? starts[line] - 1 : this.text.length);
  }

  position(offset: number): Position {
    const starts = this.lineStarts();
    const index = lastAtOrBefore(starts.length, (at) => starts[at], offset);
    return { line: index + 1, column: offset - starts[index] + 1 };
  }

  private lineStarts(): number[] {
    if (!this.starts) {
      this.starts = [0];
      for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) this.starts.push(at + 1);
    }
    return this.starts;
  }
}

export function textOf(span: Span): string {
  return span.file.text.slice(span.start, span.end);
}

export function lineOf(span: Span): number {
  return span.file.position(span.start).line;
}

/** Binary search: the last index whose key is at most `wanted`, or -1. Keys must not decrease. */
export function lastAtOrBefore(count: number, keyAt: (index: number) => number, wanted: number): number {
  let low = -1;
  let high = count - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (keyAt(middle) <= wanted) low = middle;
    else high = middle - 1;
  }
  return low;
}
