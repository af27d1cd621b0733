import type { Cpu } from "../../model/cpu";
import type { Program, ProgramSymbol } from "../../model/program";
import { hex } from "../../source/characters";
import { renderPlace } from "../../source/render";
import { lastAtOrBefore, type Span } from "../../source/source-file";

export interface CallFrame {
  /** The next instruction in the innermost frame; the call in the others. */
  readonly address: number;
  readonly function: string | undefined;
  readonly convention?: string | undefined;
  readonly span: Span | undefined;
}

const functionLists = new WeakMap<Program, ProgramSymbol[]>();

/** The function whose start is nearest before an address. A program that shows no functions goes by its labels. */
export function functionAt(program: Program, address: number): ProgramSymbol | undefined {
  let functions = functionLists.get(program);
  if (!functions) {
    const kind = program.symbols.some((symbol) => symbol.kind === "function") ? "function" : "label";
    functions = program.symbols.filter((symbol) => symbol.kind === kind).sort((a, b) => a.address - b.address);
    functionLists.set(program, functions);
  }
  return functions[lastAtOrBefore(functions.length, (at) => functions[at].address, address)];
}

/** @param level 0 is the innermost frame, and `cpu.depth` the outermost. */
export function frameAddress(cpu: Cpu, level: number): number {
  return level === 0 ? cpu.pc : cpu.callSite(cpu.depth - level);
}

export function frameAt(program: Program, address: number): CallFrame {
  const symbol = functionAt(program, address);
  return { address, function: symbol?.name, convention: symbol?.convention, span: program.sourceMap.spanAt(address) };
}

export function describeFrame({ address, function: name, convention, span }: CallFrame): string {
  const place = span ? renderPlace(span) : `address ${hex(address)}`;
  return name ? `${name}${convention ? ` [${convention}]` : ""} (${place})` : place;
}

/** A frame, or the number of frames that are left out at this point. */
export type StackLine = CallFrame | number;

/** The call stack, innermost first, without the middle of a deep one. */
export function shortCallStack(program: Program, cpu: Cpu, innermost = 8, outermost = 4): StackLine[] {
  const count = cpu.depth + 1;
  const frames = (from: number, to: number): CallFrame[] =>
    Array.from({ length: to - from }, (_, at) => frameAt(program, frameAddress(cpu, from + at)));
  if (count <= innermost + outermost + 1) return frames(0, count);
  return [...frames(0, innermost), count - innermost - outermost, ...frames(count - outermost, count)];
}

export function describeStack(stack: readonly StackLine[]): string[] {
  const lines = stack.map((line) => (typeof line === "number" ? `... ${line} more calls ...` : describeFrame(line)));
  return ["call stack, innermost first:", ...lines.map((line) => `  ${line}`)];
}

/** The innermost frame that has a source line, since a built-in routine has none. */
export function blamedFrame(stack: readonly StackLine[]): CallFrame {
  const frames = stack.filter((line) => typeof line !== "number");
  return frames.find(({ span }) => span) ?? frames[0];
}
