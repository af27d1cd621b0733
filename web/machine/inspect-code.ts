import { contains } from "../../src/engine/zones";
import type { DecodedInstruction } from "../../src/model/program";
import { lineOf, type Span, textOf } from "../../src/source/source-file";
import type { DebugSession } from "../../src/tools/debug/session";
import { Vocabulary } from "../../src/tools/language/vocabulary";
import type { Line } from "./places";

export interface CurrentInstruction extends DecodedInstruction {
  readonly address: number;
  readonly summary: string | undefined;
}

export interface ListedInstruction {
  readonly address: number;
  readonly text: string;
  readonly word: string;
  /** The line of assembly that a compiler wrote for it, unless the instruction before has the same. */
  readonly assembly: string | undefined;
  readonly isBreakpoint: boolean;
}

/** A line of source, beside the instructions that it became. */
export interface ListedLine {
  readonly label: string | undefined;
  readonly source: (Line & { readonly text: string }) | undefined;
  readonly instructions: ListedInstruction[];
}

export interface Listing {
  readonly pc: number;
  readonly centre: number;
  readonly lines: readonly ListedLine[];
  /** Where to centre the listing to see more, if there is more. */
  readonly earlier: number | undefined;
  readonly later: number | undefined;
}

/** Instructions on each side. */
const REACH = 80;

export function currentInstruction({ program, execution: { cpu } }: DebugSession): CurrentInstruction | undefined {
  const decoded = program.decode(cpu.pc, cpu.memory);
  const vocabulary = Vocabulary.of(program.machine);
  const keywords =
    decoded &&
    vocabulary.split(decoded.text).map(({ start, end }) => vocabulary.keyword(decoded.text.slice(start, end)));
  const summary = keywords?.find((keyword) => keyword?.kind === "instruction")?.summary;
  return decoded && { ...decoded, address: cpu.pc, summary };
}

/** @param around An address or a line. By default it is the next instruction. */
export function listing(session: DebugSession, around: number | Line | undefined): Listing {
  const { cpu, layout } = session.execution;
  const wanted = typeof around === "object" ? session.lines.from(around.file, around.line)[0]?.start : around;
  const centre = wanted ?? cpu.pc;
  const reach = REACH * layout.instructionSize;
  const bounds = contains(layout.code, centre) ? layout.code : { start: centre, end: centre + reach };
  const [start, end] = [Math.max(bounds.start, centre - reach), Math.min(bounds.end, centre + reach)];
  return {
    pc: cpu.pc,
    centre,
    lines: linesBetween(session, start, end),
    earlier: start > bounds.start ? start : undefined,
    later: end < bounds.end ? end : undefined,
  };
}

function linesBetween(session: DebugSession, start: number, end: number): ListedLine[] {
  const { program, execution, breakpoints } = session;
  const { instructionSize } = execution.layout;
  const labels = new Map(program.symbols.map(({ address, name }) => [address, name]));
  const assemblyAt = (address: number): Span | undefined => program.compiled?.assembly.sourceMap.spanAt(address);
  const lines: ListedLine[] = [];
  for (let address = start; address < end; address += instructionSize) {
    const decoded = program.decode(address, execution.cpu.memory);
    if (!decoded) continue;
    const span = program.sourceMap.spanAt(address);
    const source = span && { file: span.file.name, line: lineOf(span), text: lineText(span) };
    const last = lines.at(-1);
    const label = labels.get(address);
    if (!last || label || last.source?.line !== source?.line || last.source?.file !== source?.file) {
      lines.push({ label, source, instructions: [] });
    }
    const assembly = assemblyAt(address);
    const isNew = assembly && assembly.start !== assemblyAt(address - instructionSize)?.start;
    lines[lines.length - 1].instructions.push({
      address,
      text: decoded.text,
      word: wordOf(decoded),
      assembly: isNew ? lineText(assembly) : undefined,
      isBreakpoint: breakpoints.addresses.has(address),
    });
  }
  return lines;
}

function lineText(span: Span): string {
  return textOf(span.file.lineSpan(lineOf(span)))
    .trim()
    .replace(/\s+/g, " ")
    .slice(0, 200);
}

function wordOf({ encoding }: DecodedInstruction): string {
  const bits = encoding?.fields.reduce((sum, { width }) => sum + width, 0) ?? 0;
  return encoding?.word.toString(16).padStart(Math.ceil(bits / 4), "0") ?? "";
}
