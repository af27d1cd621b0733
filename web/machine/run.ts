import { Execution, type ExecutionSettings } from "../../src/engine/execution";
import type { Program } from "../../src/model/program";
import { encodeText } from "../../src/source/decode";
import { normalisePath } from "../../src/source/paths";
import type { Move, Pause } from "../../src/tools/debug/moves";
import { DebugSession } from "../../src/tools/debug/session";
import { Driver } from "../../src/tools/run/driver";
import { explainOutcome } from "../../src/tools/run/explain";
import { LiveHost } from "../../src/tools/run/live-host";
import { MemoryFiles } from "../../src/tools/run/memory-files";
import { settingsFor } from "../../src/tools/run/settings";
import type { Project } from "../shared/project";
import { type CodePlace, placeOf } from "./places";
import { type Results, type Study, WATCHERS } from "./studies";
import { type Piece, Transcript } from "./transcript";

export interface Status {
  readonly step: number;
  readonly earliest: number;
  readonly latest: number;
  readonly depth: number;
  readonly place: CodePlace;
  readonly wantsInput: boolean;
  readonly hasInputEnded: boolean;
  readonly ending: Ended | undefined;
  readonly console: readonly Piece[];
}

export interface Ended {
  readonly kind: "exit" | "fault";
  readonly summary: string;
  /** What the command line would print. */
  readonly explanation: string;
}

/** A browser's tab has less memory to spare than a process has. */
const MAX_MEMORY = 256 * 2 ** 20;

/** One run of a program, with its console. */
export class Run {
  readonly session: DebugSession;
  private readonly transcript = new Transcript();
  private readonly settings: ExecutionSettings;
  private readonly seed = crypto.getRandomValues(new Int32Array(1))[0];
  private wantsInput = false;
  private hasInputEnded = false;
  /** A fault completes no step, so a study must go one further to meet it. */
  private faultStep: number | undefined;
  private readonly studies = new Set<Driver>();

  constructor(
    readonly program: Program,
    private readonly project: Project,
  ) {
    const { quirks, args, configuration } = project.settings;
    this.settings = settingsFor(program, {
      quirks,
      args: Array.from(args.matchAll(/"([^"]*)"|\S+/g), ([whole, quoted]) => quoted ?? whole),
      configurations: program.machine.configurable ? [configuration] : [],
      maxMemory: MAX_MEMORY,
    });
    this.session = new DebugSession(program, {
      execution: this.settings,
      seed: this.seed,
      files: this.copyOfFiles(),
      write: (stream, bytes) => this.transcript.write(stream, bytes),
      onInputWanted: () => {
        this.wantsInput = true;
      },
    });
  }

  async move(move: Move): Promise<Pause["kind"]> {
    this.abandonStudies();
    try {
      const { kind } = await this.session.move(move);
      if (kind === "fault") this.faultStep = this.session.step;
      return kind;
    } finally {
      this.wantsInput = false;
    }
  }

  /** @param text Undefined ends the input. */
  type(text: string | undefined): void {
    const { session } = this;
    this.wantsInput = false;
    if (text === undefined) {
      this.hasInputEnded = true;
      session.endInput();
    } else if (!this.hasInputEnded) {
      this.transcript.echo(session.step, session.execution.bytesWritten, text);
      session.provideInput(text);
    }
  }

  status(): Status {
    const { step, history, execution, ending } = this.session;
    return {
      step,
      earliest: history.earliest,
      latest: history.latest,
      depth: execution.cpu.depth,
      place: placeOf(this.program, ending?.kind === "exit" ? ending.address : execution.cpu.pc),
      wantsInput: this.wantsInput,
      hasInputEnded: this.hasInputEnded,
      ending: this.ended(),
      console: this.transcript.upTo(step, execution.bytesWritten, this.session.isBusy && !this.wantsInput),
    };
  }

  /** Undefined if a move cuts it short. */
  async study<Kind extends keyof Results>(kind: Kind, seconds: number): Promise<Study<Results[Kind]> | undefined> {
    const { seed, transcript, session } = this;
    const host = new LiveHost({ write: () => {}, input: transcript.input, seed, files: this.copyOfFiles() });
    const execution = new Execution(this.program, host, { ...this.settings, engine: "interpreter" });
    const maxSteps = this.faultStep === undefined ? session.history.latest : this.faultStep + 1;
    const driver = new Driver(execution, host, { maxSteps, timeout: seconds });
    this.studies.add(driver);
    try {
      const finish = WATCHERS[kind](execution);
      const outcome = await driver.run();
      if (outcome.kind === "interrupted") return undefined;
      const isComplete = outcome.kind !== "limit" || outcome.limit !== "time";
      return { result: finish(outcome), steps: execution.cpu.steps, isComplete };
    } finally {
      this.studies.delete(driver);
      execution.dispose();
    }
  }

  abandonStudies(): void {
    for (const driver of this.studies) driver.interrupt();
  }

  private ended(): Ended | undefined {
    const { ending, execution } = this.session;
    if (!ending || ending.kind === "output-limit") return undefined;
    const summary = ending.kind === "exit" ? `Exited with status ${ending.status}` : `Fault: ${ending.fault.message}`;
    return { kind: ending.kind, summary, explanation: explainOutcome(execution, ending) };
  }

  /** The program may open the project's files, and what it writes is lost with the run. */
  private copyOfFiles(): MemoryFiles {
    const bytesOf = (content: string | Uint8Array): Uint8Array =>
      typeof content === "string" ? encodeText(content) : content;
    return new MemoryFiles(
      new Map(this.project.files.map(({ name, content }) => [normalisePath(name), bytesOf(content)])),
    );
  }
}
