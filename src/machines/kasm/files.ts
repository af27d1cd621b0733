import type { Cpu } from "../../model/cpu";
import type { FileMode } from "../../model/host";
import * as faults from "./faults";

export interface OpenFile {
  readonly name: Uint8Array;
  readonly mode: FileMode;
  readonly position: number;
  readonly hostHandle: number;
}

/** From mode 1. */
const MODES: readonly FileMode[] = ["read", "write", "update"];

/** The files that a program has open. */
export class Files {
  /** By the program's handles. */
  readonly open = new Map<number, OpenFile>();
  private lastHandle = 0;

  constructor(private readonly cpu: Cpu) {}

  /** A handle, or 0. */
  openFile(name: Uint8Array, modeNumber: number, modeRegister: string): number {
    const mode =
      MODES[modeNumber - 1] ??
      faults.badMode(
        "open_file",
        modeNumber,
        `the mode goes in ${modeRegister}: 1 reads, 2 creates and writes, 3 reads and writes`,
      );
    const hostHandle = this.cpu.openFile(name, mode);
    if (hostHandle === undefined) return 0;
    this.open.set(++this.lastHandle, { name, mode, position: 0, hostHandle });
    return this.lastHandle;
  }

  close(handle: number): void {
    this.cpu.host.files.close(this.fileOf(handle).hostHandle);
    this.open.delete(handle);
  }

  /** As in C, a move to before the start of the file does nothing. */
  seek(handle: number, distance: number, mode: number): void {
    const file = this.fileOf(handle);
    if (mode > 2)
      faults.badMode("seek", mode, "the mode goes in $a2: 0 is from the start, 1 from the end, 2 from here");
    const from = mode === 0 ? 0 : mode === 1 ? this.cpu.host.files.size(file.hostHandle) : file.position;
    if (from + distance >= 0) this.open.set(handle, { ...file, position: from + distance });
  }

  read(handle: number, buffer: number, size: number): number {
    const file = this.fileOf(handle);
    if (file.mode === "write") return -1;
    const bytes = this.cpu.host.files.read(file.hostHandle, file.position, size);
    this.cpu.memory.writeBytes(buffer, bytes);
    return this.advance(handle, file, bytes.length);
  }

  write(handle: number, buffer: number, size: number): number {
    const file = this.fileOf(handle);
    if (file.mode === "read") return -1;
    const bytes = this.cpu.memory.readBytes(buffer, size);
    return this.advance(handle, file, this.cpu.host.files.write(file.hostHandle, file.position, bytes));
  }

  save(): () => void {
    const { lastHandle } = this;
    const entries = [...this.open];
    return () => {
      this.lastHandle = lastHandle;
      this.open.clear();
      for (const [handle, file] of entries) this.open.set(handle, file);
    };
  }

  private advance(handle: number, file: OpenFile, count: number): number {
    if (count > 0) this.open.set(handle, { ...file, position: file.position + count });
    return count;
  }

  private fileOf(handle: number): OpenFile {
    return this.open.get(handle) ?? faults.badHandle(handle);
  }
}
