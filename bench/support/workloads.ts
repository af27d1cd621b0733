import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { type Invocation, measure, ORRERY } from "./measure";
import type { BenchSettings } from "./section";

/** A size that takes C a short while, and the size that takes `factor` times as long as a given one. */
interface Scaling {
  readonly trial: number;
  scaled(size: number, factor: number): number;
}

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
const linear = (trial: number): Scaling => ({ trial, scaled: (size, factor) => size * factor });

const SCALINGS: Record<string, Scaling> = {
  fib: { trial: 38, scaled: (size, factor) => size + Math.log(factor) / Math.log(GOLDEN_RATIO) },
  sieve: linear(120),
  gcd: linear(3_000_000),
  mandel: { trial: 1200, scaled: (size, factor) => size * Math.sqrt(factor) },
  print: linear(3_000_000),
};

export interface Workload {
  readonly machine: string;
  readonly name: string;
  readonly file: string;
}

/** The files in `bench/workloads/MACHINE/` that have a version in C, as far as the settings choose them. */
export function chosenWorkloads({ machines, workloads }: BenchSettings): Workload[] {
  const chooses = (list: readonly string[], name: string): boolean => list.length === 0 || list.includes(name);
  return readdirSync("bench/workloads")
    .filter((machine) => chooses(machines, machine))
    .flatMap((machine) =>
      readdirSync(join("bench/workloads", machine)).map((file) => ({
        machine,
        name: parse(file).name,
        file: join("bench/workloads", machine, file),
      })),
    )
    .filter(({ name }) => name in SCALINGS && chooses(workloads, name));
}

export function nativeRun(name: string, size: number, scratch: string): Invocation {
  const program = join(scratch, "native");
  if (!existsSync(program))
    execFileSync(process.env.CC ?? "cc", ["-O2", "-fno-tree-vectorize", "bench/native.c", "-o", program]);
  return { command: [program, name], input: `${size}\n` };
}

export function orreryRun(file: string, size: number, flags: readonly string[] = []): Invocation {
  return { command: [...ORRERY, "run", ...flags, file], input: `${size}\n` };
}

const trials = new Map<string, number>();

/** The size at which C takes about this long here. */
export function sizeFor(name: string, seconds: number, scratch: string): number {
  const { trial, scaled } = SCALINGS[name];
  const time = (): number => measure(nativeRun(name, trial, scratch), scratch).seconds;
  const taken = trials.get(name) ?? Math.min(time(), time());
  trials.set(name, taken);
  return Math.max(1, Math.round(scaled(trial, seconds / taken)));
}
