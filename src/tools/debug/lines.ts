import { contains } from "../../engine/zones";
import type { Layout, Range } from "../../model/layout";
import type { Program } from "../../model/program";
import { entryOf } from "../../source/maps";
import { lastAtOrBefore, lineOf, type SourceFile, textOf } from "../../source/source-file";
import { functionAt } from "../run/call-stack";

export interface SourceLine {
  readonly file: SourceFile;
  readonly line: number;
}

/** Neighbouring instructions that came from one line. */
export interface Stretch extends SourceLine, Range {}

export function isSameLine(a: SourceLine, b: SourceLine): boolean {
  return a.line === b.line && a.file.name === b.file.name;
}

/** Which instructions each line of source became. */
export class LineTable {
  /** In order of address. */
  readonly stretches: readonly Stretch[];
  /** By name, with those that hold only data. */
  readonly files = new Map<string, SourceFile>();

  constructor(
    private readonly program: Program,
    private readonly layout: Layout,
  ) {
    const stretches: Stretch[] = [];
    for (const { address, size, span } of program.sourceMap.entries()) {
      entryOf(this.files, span.file.name, () => span.file);
      if (!contains(layout.code, address)) continue;
      const next = { file: span.file, line: lineOf(span), start: address, end: address + size };
      const last = stretches.at(-1);
      if (last?.end === address && isSameLine(last, next)) stretches[stretches.length - 1] = { ...last, end: next.end };
      else stretches.push(next);
    }
    this.stretches = stretches;
  }

  at(address: number): Stretch | undefined {
    const stretch = this.stretches[this.indexAt(address)];
    return stretch && address < stretch.end ? stretch : undefined;
  }

  /** Where to stop for a line, or for the next one that has instructions. Empty if there is none. */
  from(fileName: string, line: number): Stretch[] {
    const later = this.stretches.filter((stretch) => stretch.file.name === fileName && stretch.line >= line);
    const nearest = later.reduce((least, stretch) => Math.min(least, stretch.line), Infinity);
    const found = later.filter((stretch) => stretch.line === nearest);
    if (!this.program.compiled) return found;
    // A compiler scatters a line, as it does the three parts of a `for`. Only copies of the first part count.
    const column = (stretch: Stretch): number | undefined => this.program.sourceMap.spanAt(stretch.start)?.start;
    return found.filter((stretch) => column(stretch) === column(found[0]));
  }

  /** Where to stop for an address. A compiler blames a function's name for making its frame, and that is passed. */
  pastPrologue(address: number): number {
    const { program } = this;
    const own = program.compiled && functionAt(program, address);
    const isPrologue = (at: number): boolean => {
      const span = program.sourceMap.spanAt(at);
      return span !== undefined && textOf(span) === own?.name;
    };
    let body = address;
    while (own?.address === address && isPrologue(body)) body += this.layout.instructionSize;
    return body;
  }

  /** The stretches of the function that holds an address. */
  around(address: number): Stretch[] {
    const own = functionAt(this.program, address);
    const isWhole = own?.kind !== "function";
    return this.stretches.filter(({ start }) => isWhole || functionAt(this.program, start) === own);
  }

  private indexAt(address: number): number {
    return lastAtOrBefore(this.stretches.length, (at) => this.stretches[at].start, address);
  }
}

/** Where a run is at some step. */
export interface Position {
  readonly step: number;
  readonly depth: number;
  readonly pc: number;
  readonly stretch: Stretch | undefined;
}

/**
 * Whether stepping by lines stops at `after`, having come from `before` with nothing in between but calls that were
 * stepped over and code with no source. Both directions use this rule, so they stop at the same places.
 */
export function startsLine(before: Position, after: Position): boolean {
  if (!before.stretch || !after.stretch) return after.stretch !== undefined;
  const loopsOnItself = after.stretch === before.stretch && after.pc === after.stretch.start;
  return before.depth !== after.depth || loopsOnItself || !isSameLine(before.stretch, after.stretch);
}
