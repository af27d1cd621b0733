import { readFileSync } from "node:fs";
import { join } from "node:path";
import { measure, printTable } from "../support/measure";
import type { Section } from "../support/section";
import { chosenWorkloads, orreryRun } from "../support/workloads";

/** Steps do not depend on the computer, so the sizes are fixed. */
const SIZES: Record<string, number> = { fib: 30, sieve: 5, gcd: 200_000 };

function stepsOf(file: string, size: number, scratch: string): { steps: number; output: string } {
  const report = join(scratch, "report.json");
  const { output } = measure(orreryRun(file, size, ["--report", report]), scratch);
  return { steps: JSON.parse(readFileSync(report, "utf8")).steps, output };
}

export const section: Section = {
  title: "The steps of compiled K, against KASM written by hand",
  run(settings) {
    const workloads = chosenWorkloads(settings).filter(({ machine, name }) => machine === "k" && name in SIZES);
    const rows = workloads.map(({ name, file }) => {
      const [compiled, byHand] = [file, `bench/workloads/kasm/${name}.kasm`].map((path) =>
        stepsOf(path, SIZES[name], settings.scratch),
      );
      if (compiled.output !== byHand.output) throw new Error(`K printed something other than KASM did for ${name}`);
      return [name, SIZES[name], compiled.steps, byHand.steps, (compiled.steps / byHand.steps).toFixed(2)].map(String);
    });
    if (rows.length > 0) printTable(["workload", "size", "K", "KASM", "K / KASM"], rows);
  },
};
