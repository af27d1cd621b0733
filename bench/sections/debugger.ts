import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type * as Library from "../../src/index";
import { type Invocation, ORRERY, peakMemory, printTable, race } from "../support/measure";
import type { BenchSettings, Section } from "../support/section";
import { chosenWorkloads, orreryRun, sizeFor, type Workload } from "../support/workloads";

const FAR_STEP = 1e9;
const LONG_RUN_STEPS = 2e10;
/** Sizes at which a workload is still running after both of those. */
const ENDLESS: Readonly<Record<string, number>> = { fib: 60, sieve: 1e6 };

/** The built library, since the sources would run without the bundler's inlining. */
function debuggerFor({ file }: Workload, size: number): Library.Debugger {
  const { Debugger, load } = require(resolve("dist/index.js")) as typeof Library;
  return new Debugger(load(readFileSync(file), { name: file }), { input: `${size}\n` });
}

function debugRun({ file }: Workload, size: number, commands: readonly string[], scratch: string): Invocation {
  const input = join(scratch, `input-${size}`);
  writeFileSync(input, `${size}\n`);
  return { command: [...ORRERY, "debug", file, "--stdin", input], input: `${commands.join("\n")}\n` };
}

function expectPrinted(text: string, { file }: Workload, scratch: string): void {
  if (!readFileSync(join(scratch, "output"), "latin1").includes(text))
    throw new Error(`debugging ${file} did not print "${text}"`);
}

/** The breakpoint is on the last instruction, with a condition that never holds. */
async function overhead(workload: Workload, settings: BenchSettings): Promise<string[]> {
  const { scratch, seconds } = settings;
  const probe = debuggerFor(workload, 2);
  await probe.move("continue");
  const { location } = await probe.move("stepi", { reverse: true });
  const size = sizeFor(workload.name, seconds, scratch);
  const commands = [`break *${location.address} if 0`, "continue"];
  const [plain, debugged] = race(
    [orreryRun(workload.file, size), debugRun(workload, size, commands, scratch)],
    settings,
  );
  expectPrinted("exited with status 0", workload, scratch);
  const figures = [plain.seconds, debugged.seconds, debugged.seconds / plain.seconds];
  return [workload.machine, workload.name, ...figures.map((figure) => figure.toFixed(2))];
}

async function millisecondsOf(move: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await move();
  return performance.now() - start;
}

async function goingBack(workload: Workload, { scratch }: BenchSettings): Promise<string[]> {
  const size = ENDLESS[workload.name];
  const session = debuggerFor(workload, size);
  await session.move("stepi", { count: FAR_STEP });
  const first = await millisecondsOf(() => session.move("stepi", { reverse: true }));
  if (session.step !== FAR_STEP - 1) throw new Error(`${workload.file} went back to step ${session.step}`);
  const times = [
    first,
    await millisecondsOf(() => session.move("stepi", { reverse: true })),
    await millisecondsOf(() => session.move("step", { reverse: true })),
    await millisecondsOf(() => session.goToStep((FAR_STEP / 3) | 0)),
  ];
  const peak = (steps: number): number => peakMemory(debugRun(workload, size, [`stepi ${steps}`], scratch), scratch);
  const history = peak(LONG_RUN_STEPS);
  expectPrinted(`step ${LONG_RUN_STEPS}`, workload, scratch);
  return [workload.machine, workload.name, ...[...times, history - peak(1)].map((figure) => figure.toFixed(0))];
}

export const section: Section = {
  title: "The debugger",
  async run(settings) {
    const workloads = chosenWorkloads(settings);
    const rows: string[][] = [];
    for (const workload of workloads) rows.push(await overhead(workload, settings));
    console.log("Whole processes, with a breakpoint that is not hit. The aim is a ratio of at most 1.5.\n");
    printTable(["machine", "workload", "run (s)", "debug (s)", "debug / run"], rows);

    const farRows: string[][] = [];
    for (const workload of workloads) if (workload.name in ENDLESS) farRows.push(await goingBack(workload, settings));
    console.log(
      "Moves from step 10^9, and how much the process's peak memory grows in 2 * 10^10 steps.\n" +
        "The aims are under 100 ms for a step back, and under 256 MB.\n",
    );
    printTable(
      ["machine", "workload", "step back (ms)", "another (ms)", "line back (ms)", "to a third (ms)", "history (MB)"],
      farRows,
    );
  },
};
