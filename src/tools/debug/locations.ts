import { contains } from "../../engine/zones";
import { UsageError } from "../../load/usage-error";
import { hex, listOf, quote } from "../../source/characters";
import { normalisePath } from "../../source/paths";
import type { SourceFile } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import type { LineTable, SourceLine } from "./lines";
import type { Scope } from "./scope";
import { addressOf, scalarOf } from "./values";

/** The file with this name, or whose path ends with it. */
export function fileNamed(lines: LineTable, name: string): SourceFile {
  const wanted = normalisePath(name);
  const files = [...lines.files.values()];
  const exact = files.filter((file) => normalisePath(file.name) === wanted);
  const found = exact.length > 0 ? exact : files.filter((file) => normalisePath(file.name).endsWith(`/${wanted}`));
  if (found.length === 1 || exact.length > 0) return found[0];
  if (files.length === 0) throw noSource();
  const names = listOf(
    (found.length > 0 ? found : files).slice(0, 8).map((file) => file.name),
    "or",
  );
  throw new UsageError(
    `${found.length > 0 ? "several files match" : "the program has no file"} ${quote(name)}`,
    `choose ${names}`,
  );
}

function noSource(): UsageError {
  return new UsageError("the program has no source lines", "give an address, as in `*0x10`, or debug the source file");
}

/** `LINE` or `FILE:LINE`. Undefined if the text is neither. */
export function parseLine(text: string, lines: LineTable, usualFile: SourceFile | undefined): SourceLine | undefined {
  const [, name, line] = /^(?:(.+):)?\s*(\d+)$/.exec(text) ?? [];
  if (line === undefined) return undefined;
  const file = name === undefined ? usualFile : fileNamed(lines, name.replace(/^"(.*)"$/, "$1"));
  if (!file) throw noSource();
  return { file, line: Number(line) };
}

export function addressesOfLine(lines: LineTable, { file, line }: SourceLine): number[] {
  const found = lines.from(file.name, line);
  if (found.length === 0) throw new UsageError(`${file.name} has no instruction at or after line ${line}`);
  return found.map(({ start }) => lines.pastPrologue(start));
}

/** The instructions that `LINE`, `FILE:LINE`, `LABEL`, `0xADDRESS` or `*EXPRESSION` stands for. */
export function resolveLocation(text: string, scope: Scope, lines: LineTable, usualFile?: SourceFile): number[] {
  const line = parseLine(text, lines, usualFile);
  if (line) return addressesOfLine(lines, line);
  const { program, layout } = scope.execution;
  const symbol = scope.names.symbol(text);
  if (symbol && !contains(layout.code, symbol.address)) {
    throw new UsageError(`${quote(text)} does not label an instruction`, `to stop when it changes: watch ${text}`);
  }
  if (symbol) return [lines.pastPrologue(symbol.address)];
  if (/^[^\d*][^\s+-]*$/.test(text)) {
    const labels = program.symbols.map(({ name }) => name);
    throw new UsageError(
      `there is no ${program.compiled ? "function" : "label"} ${quote(text)}`,
      didYouMean(text, labels),
    );
  }
  return [instructionAddress(scope, addressOf(scalarOf(scope.cpu, scope.evaluate(text.replace(/^\*/, "")))))];
}

/** Refuses an address that control cannot be at. */
export function instructionAddress({ execution }: Scope, address: number): number {
  const { code, codeArea, instructionSize } = execution.layout;
  const room = codeArea ? { start: codeArea.start, end: codeArea.start + codeArea.size } : code;
  if (contains(room, address) && (address - room.start) % instructionSize === 0) return address;
  throw new UsageError(`no instruction starts at address ${hex(address)}`);
}
