import { type Host, type HostFiles, NO_FILES, type Stream } from "../../model/host";
import { seededBytes } from "../run/seeded-bytes";
import { Answers } from "./answers";
import { RecordedFiles } from "./recorded-files";
import { ByteTape } from "./tapes";

export interface Surroundings {
  /**
   * Gets each byte of output once, however often its step is run.
   * @param offset The bytes that came before, on both streams together. It goes back after an edit or a restart.
   */
  readonly write: (stream: Stream, bytes: Uint8Array, offset: number) => void;
  /** Whether `write` is done with the bytes when it returns. */
  readonly borrowsOutput?: boolean | undefined;
  readonly files?: HostFiles | undefined;
  /** Without it, one is drawn from the secure source. */
  readonly seed?: number | undefined;
}

enum NoInput {
  Ended = -1,
  Pending = -2,
}

const LONGEST_READ = 1 << 16;
/** A coarse clock repeats itself, so a program that polls it fills the log slowly. */
const TICKS_PER_MILLISECOND = 10;

/** A host that answers a step in the same way each time that it is run, and lets it act only the first time. */
export class RecordingHost implements Host {
  readonly answers = new Answers();
  readonly files: RecordedFiles;
  readonly borrowsOutput: boolean;
  inputEnded = false;
  /** All that has been given, read or not. An edit leaves it alone. */
  private readonly input = new ByteTape();
  private readonly seed: number;
  private positions = { input: 0, output: 0, random: 0 };
  private furthest = { input: 0, output: 0 };
  /** The clock shows the real time less this, so that it stands still while the program does. */
  private clockLag = 0;
  private stoppedAt = performance.now();

  constructor(private readonly surroundings: Surroundings) {
    this.files = new RecordedFiles(surroundings.files ?? NO_FILES, this.answers);
    this.borrowsOutput = surroundings.borrowsOutput ?? false;
    this.seed = surroundings.seed ?? crypto.getRandomValues(new Int32Array(1))[0];
  }

  write(stream: Stream, bytes: Uint8Array): void {
    const { positions, furthest } = this;
    const offset = furthest.output;
    const fresh = bytes.subarray(offset - positions.output);
    positions.output += bytes.length;
    furthest.output += fresh.length;
    if (fresh.length > 0) this.surroundings.write(stream, fresh, offset);
  }

  /** Even `pending` is recorded: the attempt that it ends may have had other answers, which a replay must use up. */
  read(): Uint8Array | "end" | "pending" {
    const { input, positions, furthest } = this;
    const length = this.answers.number(
      () =>
        Math.min(LONGEST_READ, input.length - positions.input) || (this.inputEnded ? NoInput.Ended : NoInput.Pending),
    );
    if (length < 0) return length === NoInput.Ended ? "end" : "pending";
    positions.input += length;
    furthest.input = Math.max(furthest.input, positions.input);
    return input.read(positions.input - length, length);
  }

  takeSignal(): "never" {
    return "never";
  }

  now(): number {
    const ticks = this.answers.number(() => Math.floor((performance.now() - this.clockLag) * TICKS_PER_MILLISECOND));
    return ticks / TICKS_PER_MILLISECOND;
  }

  random(length: number): Uint8Array {
    this.positions.random += length;
    return seededBytes(this.seed, this.positions.random - length, length);
  }

  addInput(bytes: Uint8Array): void {
    if (!this.inputEnded) this.input.append(bytes);
  }

  /** The input that the program has never asked for. */
  unreadInput(): Uint8Array {
    return this.input.read(this.furthest.input, this.input.length - this.furthest.input);
  }

  startClock(): void {
    this.clockLag += performance.now() - this.stoppedAt;
  }

  stopClock(): void {
    this.stoppedAt = performance.now();
  }

  save(): () => void {
    const positions = { ...this.positions };
    const { cursor } = this.answers;
    const restoreFiles = this.files.save();
    return () => {
      this.positions = { ...positions };
      this.answers.cursor = cursor;
      restoreFiles();
    };
  }

  /** From here on, steps happen for the first time. */
  forgetFuture(): void {
    this.answers.forgetFuture();
    this.files.release();
    this.furthest.output = this.positions.output;
  }
}
