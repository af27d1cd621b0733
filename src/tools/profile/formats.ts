import { plural, printable } from "../../source/characters";
import { entryOf } from "../../source/maps";
import { textOf } from "../../source/source-file";
import type { LineProfile, Profile } from "./profiler";

export const PROFILE_FORMATS = ["text", "listing", "json"] as const;
export type ProfileFormat = (typeof PROFILE_FORMATS)[number];

const PROFILE_VERSION = 1;
const WIDEST_SOURCE = 60;

/** @param most How many functions and lines the text shows. */
export function formatProfile(profile: Profile, format: ProfileFormat, most: number): string {
  if (format === "json") return json(profile);
  const sections = format === "text" ? summary(profile, most) : listing(profile);
  return printable(`${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`);
}

function json({ program, steps, functions, lines }: Profile): string {
  const plainLines = lines.map(({ file, line, steps }) => ({ file: file.name, line, steps }));
  return `${JSON.stringify({ version: PROFILE_VERSION, program, steps, functions, lines: plainLines }, null, 2)}\n`;
}

function summary({ program, steps, functions, lines }: Profile, most: number): string[][] {
  const share = (count: number): string => `${((100 * count) / steps).toFixed(1)}%`;
  const byFunction = functions.map(({ name, file, line, self, total, calls }) => [
    ...[String(self), share(self), String(total), share(total), String(calls)],
    file === undefined ? name : `${name} (${file}:${line})`,
  ]);
  const busiest = lines.filter((line) => line.steps > 0).sort((a, b) => b.steps - a.steps);
  const placeOf = ({ file, line }: LineProfile): string => `${file.name}:${line}`;
  const width = busiest.slice(0, most).reduce((widest, line) => Math.max(widest, placeOf(line).length), 0);
  const byLine = busiest.map((line) => [
    String(line.steps),
    share(line.steps),
    `${placeOf(line).padEnd(width)}  ${sourceOf(line)}`,
  ]);
  return [
    [`${program}: ${plural(steps, "step")}`],
    table(["self", "%", "total", "%", "calls", "function"], byFunction, most),
    ...(lines.length === 0 ? [] : [table(["steps", "%", "line"], byLine, most), neverRun(lines)]),
  ];
}

function sourceOf({ file, line }: LineProfile): string {
  const text = textOf(file.lineSpan(line)).trim().replace(/\s+/g, " ");
  return text.length > WIDEST_SOURCE ? `${text.slice(0, WIDEST_SOURCE - 3)}...` : text;
}

/** Every column but the last holds numbers. */
function table(header: readonly string[], rows: readonly (readonly string[])[], most: number): string[] {
  const shown = [header, ...rows.slice(0, most)];
  const widths = header
    .slice(0, -1)
    .map((_, column) => shown.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const lines = shown.map((row) => row.map((cell, column) => cell.padStart(widths[column] ?? 0)).join("  "));
  return rows.length > most ? [...lines, `... and ${rows.length - most} more`] : lines;
}

function byFile(lines: readonly LineProfile[]): LineProfile[][] {
  const files = new Map<string, LineProfile[]>();
  for (const line of lines) entryOf(files, line.file.name, () => []).push(line);
  return [...files.values()];
}

function neverRun(lines: readonly LineProfile[]): string[] {
  const count = lines.filter(({ steps }) => steps === 0).length;
  if (count === 0) return ["Every line of code ran."];
  const files = byFile(lines).filter((file) => file.some(({ steps }) => steps === 0));
  return [
    `Never run, ${count} of ${plural(lines.length, "line")} of code:`,
    ...files.map((file) => `  ${file[0].file.name}: ${unrunRanges(file).join(", ")}`),
  ];
}

/** A range goes on over comments and blank lines. */
function unrunRanges(lines: readonly LineProfile[]): string[] {
  const ranges: string[] = [];
  let first = 0;
  for (const [at, { line, steps }] of lines.entries()) {
    if (steps > 0) continue;
    if (lines[at - 1]?.steps !== 0) first = line;
    if (lines[at + 1]?.steps !== 0) ranges.push(first === line ? `${line}` : `${first}-${line}`);
  }
  return ranges;
}

/** Each file whole, with the steps beside each line of code. */
function listing({ program, steps, lines }: Profile): string[][] {
  const width = Math.max(String(steps).length, "never".length);
  const files = byFile(lines).map((counted) => {
    const [{ file }] = counted;
    const counts = new Map(counted.map(({ line, steps }) => [line, steps === 0 ? "never" : String(steps)]));
    const rows = file.text.trimEnd().split("\n");
    return [
      `${file.name}:`,
      ...rows.map((text, at) =>
        `${(counts.get(at + 1) ?? "").padStart(width)} ${String(at + 1).padStart(5)} | ${text}`.trimEnd(),
      ),
    ];
  });
  return [[`${program}: ${plural(steps, "step")}`], ...files];
}
