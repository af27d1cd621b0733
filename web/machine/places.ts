import type { Program } from "../../src/model/program";
import { lineOf } from "../../src/source/source-file";
import { frameAt } from "../../src/tools/run/call-stack";

export interface Line {
  readonly file: string;
  readonly line: number;
}

/** An instruction, as the page names it and links to it. */
export interface CodePlace {
  readonly address: number;
  readonly function: string | undefined;
  readonly source: Line | undefined;
}

export function placeOf(program: Program, address: number): CodePlace {
  const { function: name, span } = frameAt(program, address);
  return { address, function: name, source: span && { file: span.file.name, line: lineOf(span) } };
}
