import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { LONG_SOURCE_MACHINES, longSource } from "../support/generated";
import { ORRERY, peakMemory, printTable, race } from "../support/measure";
import type { Section } from "../support/section";

export const section: Section = {
  title: "Assembling long sources",
  run(settings) {
    const { scratch, machines } = settings;
    const chosen = LONG_SOURCE_MACHINES.filter((machine) => machines.length === 0 || machines.includes(machine));
    const rows = chosen.flatMap((machine) =>
      [100_000, 1_000_000].map((lines) => {
        const { extension, text } = longSource(machine, lines);
        const file = join(scratch, `long.${extension}`);
        writeFileSync(file, text);
        const invocation = { command: [...ORRERY, "asm", file, "-o", join(scratch, "long.out")] };
        return [
          machine,
          String(lines),
          race([invocation], settings)[0].seconds.toFixed(2),
          peakMemory(invocation, scratch).toFixed(0),
        ];
      }),
    );
    printTable(["machine", "lines", "time (s)", "peak (MB)"], rows);
  },
};
