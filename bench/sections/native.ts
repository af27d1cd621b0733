import { geometricMean, type Invocation, measure, peakMemory, printTable, race } from "../support/measure";
import type { BenchSettings, Peer, Section } from "../support/section";
import { chosenWorkloads, nativeRun, orreryRun, sizeFor, type Workload } from "../support/workloads";

/** A peer that would take longer than this is run at a smaller size, beside C at that size. */
const LONGEST_PEER_SECONDS = 10;

function expectSame(expected: string, actual: string, who: string, { file }: Workload): void {
  if (actual !== expected) throw new Error(`${who} printed something other than C did for ${file}`);
}

function peerRatio({ command }: Peer, workload: Workload, { scratch, seconds, repeats }: BenchSettings): number {
  const pair = (nativeSeconds: number): Invocation[] => {
    const size = sizeFor(workload.name, nativeSeconds, scratch);
    return [
      nativeRun(workload.name, size, scratch),
      { command: ["sh", "-c", command.replaceAll("{}", workload.file)], input: `${size}\n` },
    ];
  };
  const trial = 0.02;
  const affordable = (trial * LONGEST_PEER_SECONDS) / measure(pair(trial)[1], scratch).seconds;
  const [native, peer] = race(pair(Math.min(seconds, affordable)), {
    scratch,
    repeats: affordable < 4 * seconds ? 1 : repeats,
  });
  expectSame(native.output, peer.output, command, workload);
  return peer.seconds / native.seconds;
}

function runMachine(machine: string, workloads: readonly Workload[], settings: BenchSettings): void {
  const { scratch, seconds } = settings;
  const peers = settings.peers.filter((peer) => peer.machine === machine);
  const results = workloads.map((workload) => {
    const size = sizeFor(workload.name, seconds, scratch);
    const run = orreryRun(workload.file, size, ["--engine", settings.engine]);
    const [native, ours] = race([nativeRun(workload.name, size, scratch), run], settings);
    expectSame(native.output, ours.output, "Orrery", workload);
    const ratios = [ours.seconds / native.seconds, ...peers.map((peer) => peerRatio(peer, workload, settings))];
    const peak = peakMemory(run, scratch);
    return {
      ratios,
      cells: [workload.name, String(size), native.seconds.toFixed(2), ours.seconds.toFixed(2), peak.toFixed(0)],
    };
  });
  const means = results[0].ratios.map((_, column) => geometricMean(results.map(({ ratios }) => ratios[column])));
  const rows = [...results, { cells: ["geometric mean", "", "", "", ""], ratios: means }];
  printTable(
    [machine, "size", "C (s)", "Orrery (s)", "peak (MB)", "Orrery / C", ...peers.map((_, at) => `peer ${at + 1} / C`)],
    rows.map(({ cells, ratios }) => [...cells, ...ratios.map((ratio) => ratio.toFixed(2))]),
  );
  for (const [at, { command }] of peers.entries()) console.log(`peer ${at + 1}: ${command}\n`);
}

export const section: Section = {
  title: "Whole processes, against native C",
  run(settings) {
    const workloads = chosenWorkloads(settings);
    for (const machine of new Set(workloads.map((workload) => workload.machine))) {
      runMachine(
        machine,
        workloads.filter((workload) => workload.machine === machine),
        settings,
      );
    }
  },
};
