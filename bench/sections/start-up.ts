import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ORRERY, peakMemory, printTable, race } from "../support/measure";
import type { Section } from "../support/section";

const RUNS_PER_REPEAT = 7;

export const section: Section = {
  title: "Hello world, against an empty Node process",
  run({ repeats, scratch }) {
    const files = readdirSync("examples")
      .map((folder) => join("examples", folder))
      .flatMap((folder) => (existsSync(`${folder}/`) ? readdirSync(folder).map((name) => join(folder, name)) : []))
      .filter((file) => /[\\/]hello\.\w+$/.test(file));
    const runs = files.map((file) => ({ command: [...ORRERY, "run", file] }));
    const [empty, ...results] = race([{ command: [process.execPath, "-e", "0"] }, ...runs], {
      repeats: repeats * RUNS_PER_REPEAT,
      scratch,
    });
    const rows = results.map(({ seconds }, index) => [
      files[index],
      (seconds * 1000).toFixed(0),
      (seconds / empty.seconds).toFixed(2),
      peakMemory(runs[index], scratch).toFixed(0),
    ]);
    printTable(
      ["program", "time (ms)", "ratio", "peak (MB)"],
      [["node -e 0", (empty.seconds * 1000).toFixed(0)], ...rows],
    );
  },
};
