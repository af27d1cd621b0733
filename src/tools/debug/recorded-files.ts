import type { FileMode, HostFiles } from "../../model/host";
import { decodeText, encodeText } from "../../source/decode";
import type { Answers } from "./answers";

type Opened = ReturnType<HostFiles["open"]>;

interface OpenFile {
  readonly name: string;
  readonly mode: FileMode;
}

const NO_HANDLE = -1;

/**
 * Files that are touched only the first time that a step runs. The handles are our own, because an edit can bring
 * back a time at which a file that has since been closed was open.
 */
export class RecordedFiles implements HostFiles {
  /** What the program has open at the present step. It is replaced, never changed, so that checkpoints share it. */
  private opened: ReadonlyMap<number, OpenFile> = new Map();
  private readonly realHandles = new Map<number, number>();
  private nextHandle = 1;

  constructor(
    private readonly real: HostFiles,
    private readonly answers: Answers,
  ) {}

  open(name: string, mode: FileMode): Opened {
    const recorded = this.answers.bytes(() => encodeText(JSON.stringify(this.openNow(name, mode))));
    const result = JSON.parse(decodeText(recorded)) as Opened;
    if ("handle" in result) this.opened = new Map(this.opened).set(result.handle, { name, mode });
    return result;
  }

  read(handle: number, position: number, length: number): Uint8Array {
    return this.answers.bytes(() => this.real.read(this.realHandle(handle), position, length));
  }

  write(handle: number, position: number, bytes: Uint8Array): number {
    return this.answers.number(() => this.real.write(this.realHandle(handle), position, bytes));
  }

  size(handle: number): number {
    return this.answers.number(() => this.real.size(this.realHandle(handle)));
  }

  close(handle: number): void {
    this.opened = new Map([...this.opened].filter(([other]) => other !== handle));
    this.answers.number(() => {
      this.closeNow(handle);
      return 0;
    });
  }

  save(): () => void {
    const { opened } = this;
    return () => Object.assign(this, { opened });
  }

  /** Closes the real files. One that the program still has open is opened again when it is next used. */
  release(): void {
    for (const handle of this.realHandles.keys()) this.closeNow(handle);
  }

  private openNow(name: string, mode: FileMode): Opened {
    const result = this.real.open(name, mode);
    if (!("handle" in result)) return result;
    this.realHandles.set(this.nextHandle, result.handle);
    return { handle: this.nextHandle++ };
  }

  private closeNow(handle: number): void {
    const real = this.realHandles.get(handle);
    if (real !== undefined) this.real.close(real);
    this.realHandles.delete(handle);
  }

  private realHandle(handle: number): number {
    const file = this.opened.get(handle);
    if (file && !this.realHandles.has(handle)) {
      const result = this.real.open(file.name, file.mode === "read" ? "read" : "update");
      if ("handle" in result) this.realHandles.set(handle, result.handle);
    }
    return this.realHandles.get(handle) ?? NO_HANDLE;
  }
}
