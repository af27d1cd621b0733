export interface BenchSettings {
  /** Runs of each command; the fastest counts. */
  readonly repeats: number;
  /** The machines and the workloads to run, or all if empty. */
  readonly machines: readonly string[];
  readonly workloads: readonly string[];
  /** How long C should take on each workload. */
  readonly seconds: number;
  /** What Orrery runs the workloads on. */
  readonly engine: string;
  readonly peers: readonly Peer[];
  /** An empty folder that is removed afterwards. */
  readonly scratch: string;
}

/** Another implementation to run beside ours. */
export interface Peer {
  readonly machine: string;
  /** For the shell, with `{}` in place of the workload's file. */
  readonly command: string;
}

/** What each file in `sections/` exports as `section`. */
export interface Section {
  readonly title: string;
  /** Prints its figures. It throws if a program gives the wrong output. */
  run(settings: BenchSettings): void | Promise<void>;
}
