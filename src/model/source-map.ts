import { lastAtOrBefore, type SourceFile, type Span } from "../source/source-file";

/** Where each stretch of a program came from. It holds numbers, not spans, because programs can be large. */
export class SourceMap {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private readonly files: SourceFile[] = [];
  private readonly textStarts: number[] = [];
  private readonly textEnds: number[] = [];
  private byAddress: number[] | undefined;

  /** Stretches may be added in any order, and must not overlap. */
  add(address: number, size: number, span: Span): void {
    if (size === 0) return;
    this.starts.push(address);
    this.ends.push(address + size);
    this.files.push(span.file);
    this.textStarts.push(span.start);
    this.textEnds.push(span.end);
    this.byAddress = undefined;
  }

  spanAt(address: number): Span | undefined {
    const order = this.order();
    const found = lastAtOrBefore(order.length, (at) => this.starts[order[at]], address);
    return found >= 0 && address < this.ends[order[found]] ? this.span(order[found]) : undefined;
  }

  /** In order of address. */
  *entries(): Generator<{ address: number; size: number; span: Span }> {
    for (const index of this.order()) {
      yield { address: this.starts[index], size: this.ends[index] - this.starts[index], span: this.span(index) };
    }
  }

  private span(index: number): Span {
    return this.files[index].span(this.textStarts[index], this.textEnds[index]);
  }

  private order(): number[] {
    this.byAddress ??= [...this.starts.keys()].sort((a, b) => this.starts[a] - this.starts[b]);
    return this.byAddress;
  }
}
