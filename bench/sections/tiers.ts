import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { flatProgram } from "../support/generated";
import { printTable, race } from "../support/measure";
import type { Section } from "../support/section";
import { orreryRun } from "../support/workloads";

export const section: Section = {
  title: "Programs that are hard for a JIT: auto against the interpreter",
  run(settings) {
    const flat = join(settings.scratch, "flat.krm");
    writeFileSync(flat, flatProgram(600));
    const cases = [
      ["600 functions, flat profile, short", flat, 100],
      ["600 functions, flat profile, medium", flat, 1000],
      ["600 functions, flat profile, long", flat, 5000],
      ["rewrites its own code", "bench/workloads/karma/rewrite.krm", 3_000_000],
    ] as const;
    const rows = cases.map(([name, file, size]) => {
      const [interpreter, auto] = race(
        ["interpreter", "auto"].map((engine) => orreryRun(file, size, ["--engine", engine])),
        settings,
      );
      if (auto.output !== interpreter.output) throw new Error(`the engines disagree on ${file}`);
      return [
        name,
        String(size),
        ...[interpreter.seconds, auto.seconds, auto.seconds / interpreter.seconds].map((n) => n.toFixed(2)),
      ];
    });
    printTable(["program", "size", "interpreter (s)", "auto (s)", "auto / interpreter"], rows);
  },
};
