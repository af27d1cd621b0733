import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { BenchSettings } from "./section";

export const ORRERY: readonly string[] = [process.execPath, resolve("dist/cli.js")];

export interface Measurement {
  /** Of the whole process. */
  readonly seconds: number;
  /** A digest of standard output. */
  readonly output: string;
}

export interface Invocation {
  readonly command: readonly string[];
  readonly input?: string;
  /** The exit status that it must have. */
  readonly status?: number;
}

/** Runs a command once. Its output goes to a file, so that no reader competes with it. */
export function measure(
  { command: [program, ...args], input = "", status = 0 }: Invocation,
  scratch: string,
): Measurement {
  const outputFile = join(scratch, "output");
  const descriptor = openSync(outputFile, "w");
  const start = performance.now();
  const result = spawnSync(program, args, { input, stdio: ["pipe", descriptor, "pipe"], maxBuffer: 2 ** 28 });
  const seconds = (performance.now() - start) / 1000;
  closeSync(descriptor);
  if (result.status !== status)
    throw new Error(`${program} ${args.join(" ")} failed: ${result.error?.message ?? result.stderr}`);
  return { seconds, output: createHash("sha1").update(readFileSync(outputFile)).digest("hex") };
}

/** The fastest run of each command. They take turns, so that a busy moment does not fall on one alone. */
export function race(
  invocations: readonly Invocation[],
  { repeats, scratch }: Pick<BenchSettings, "repeats" | "scratch">,
): Measurement[] {
  const rounds = Array.from({ length: repeats }, () => invocations.map((invocation) => measure(invocation, scratch)));
  return invocations.map((_, index) =>
    rounds.map((round) => round[index]).reduce((a, b) => (b.seconds < a.seconds ? b : a)),
  );
}

/** The peak resident memory of a Node command, in MB. */
export function peakMemory(invocation: Invocation, scratch: string): number {
  const [probe, result] = [join(scratch, "probe.cjs"), join(scratch, "peak")];
  // Linux's own count for the process starts from its parent's peak; the one in /proc does not.
  writeFileSync(
    probe,
    `const fs = require("node:fs");
    process.on("exit", () => {
      const status = fs.existsSync("/proc/self/status") ? fs.readFileSync("/proc/self/status", "utf8") : "";
      fs.writeFileSync(${JSON.stringify(result)}, /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
    });`,
  );
  const [node, ...args] = invocation.command;
  measure({ ...invocation, command: [node, "--require", probe, ...args] }, scratch);
  return (Number(readFileSync(result, "utf8")) * 1024) / 1e6;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Prints a Markdown table. */
export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const line = (cells: readonly string[]): string =>
    `| ${widths.map((width, column) => (cells[column] ?? "").padEnd(width)).join(" | ")} |`;
  console.log(`${[header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n")}\n`);
}
