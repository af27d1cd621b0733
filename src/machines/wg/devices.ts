import type { Cpu, GuestInput } from "../../model/cpu";
import { whatComesNext } from "../../model/scan";
import { decodeText } from "../../source/decode";
import { Raised, Trap } from "./traps";

export enum Device {
  StandardInput = 1,
  StandardOutput = 2,
  StandardError = 3,
  FirstFile = 4,
  Last = 63,
}

/** The bits of `$comstatus`. */
enum Status {
  Open = 1,
  HasInput = 2,
  AcceptsOutput = 4,
}

const FAILURE = -1;
const READ_AHEAD = 4096;

/** A file is a serial device: input goes through it from the start, and output is added at its end. */
interface OpenFile {
  readonly handle: number;
  readonly isWritable: boolean;
  readonly size: number;
  readonly position: number;
  /** Bytes that were read ahead, and where in the file they start. */
  readonly buffer: Uint8Array;
  readonly bufferStart: number;
}

/** The standard streams and the open files, by device number. */
export class Devices {
  /** Its values are replaced, never changed. */
  private files = new Map<number, OpenFile>();

  constructor(private readonly cpu: Cpu) {}

  save(): () => void {
    const files = new Map(this.files);
    return () => Object.assign(this, { files: new Map(files) });
  }

  status(device: number): number {
    const input = this.inputOf(device);
    const accepts =
      device === Device.StandardOutput || device === Device.StandardError || this.files.get(device)?.isWritable;
    if (!input && !accepts) return 0;
    return Status.Open | (input && input.peek() >= 0 ? Status.HasInput : 0) | (accepts ? Status.AcceptsOutput : 0);
  }

  /** @param take Gives undefined if the input does not hold what is `wanted`. */
  read(device: number, wanted: string, take: (input: GuestInput) => bigint | undefined): bigint {
    const input = this.inputOf(device);
    if (!input) throw new Raised(Trap.NoInput, 0, `device ${device} is not open for input`);
    try {
      const value = input.peek() < 0 ? undefined : take(input);
      if (value !== undefined) return value;
      throw new Raised(Trap.NoInput, 0, `expected ${wanted} from device ${device}, but ${whatComesNext(input)}`);
    } catch (error) {
      // An instruction that traps changes nothing.
      input.rewind();
      throw error;
    }
  }

  write(device: number, bytes: Uint8Array): void {
    if (device === Device.StandardOutput || device === Device.StandardError) {
      this.cpu.write(device === Device.StandardOutput ? "stdout" : "stderr", bytes);
      return;
    }
    const file = this.files.get(device);
    if (!file?.isWritable) {
      const why = file ? "is a file that can only be read; --dir names a folder to write in" : "is not open for output";
      throw new Raised(Trap.NoOutput, 0, `device ${device} ${why}`);
    }
    if (this.cpu.host.files.write(file.handle, file.size, bytes) !== bytes.length)
      throw new Raised(Trap.NoOutput, 0, `the file on device ${device} could not be written`);
    this.files.set(device, { ...file, size: file.size + bytes.length });
  }

  open(name: Uint8Array): number {
    let device: number = Device.FirstFile;
    while (this.files.has(device)) device++;
    const opened = device <= Device.Last && this.openAsFullyAsAllowed(name);
    if (!opened) return FAILURE;
    const size = this.cpu.host.files.size(opened.handle);
    this.files.set(device, { ...opened, size, position: 0, buffer: new Uint8Array(), bufferStart: 0 });
    return device;
  }

  close(device: number): number {
    const file = this.files.get(device);
    if (!file) return FAILURE;
    this.cpu.host.files.close(file.handle);
    this.files.delete(device);
    return 0;
  }

  /** `$fopen` takes no mode. Only the refusal that settles the matter goes through `openFile`, which reports it. */
  private openAsFullyAsAllowed(name: Uint8Array): Pick<OpenFile, "handle" | "isWritable"> | undefined {
    const { cpu } = this;
    const { files } = cpu.host;
    const forUpdate = files.open(decodeText(name), "update");
    if ("handle" in forUpdate) return { handle: forUpdate.handle, isWritable: true };
    const forReading = files.open(decodeText(name), "read");
    if ("handle" in forReading) return { handle: forReading.handle, isWritable: false };
    const created = cpu.openFile(name, forReading.refused ? "read" : "write");
    if (created === undefined) return undefined;
    files.close(created);
    const handle = cpu.openFile(name, "update");
    return handle === undefined ? undefined : { handle, isWritable: true };
  }

  private inputOf(device: number): GuestInput | undefined {
    if (device === Device.StandardInput) return this.cpu.input;
    const file = this.files.get(device);
    return (
      file && {
        peek: () => this.next(device, 0),
        take: () => this.next(device, 1),
        rewind: () => this.files.set(device, file),
      }
    );
  }

  private next(device: number, advance: 0 | 1): number {
    const file = this.files.get(device);
    if (!file) return -1;
    let { buffer, bufferStart, position } = file;
    if (position >= bufferStart + buffer.length) {
      [buffer, bufferStart] = [this.cpu.host.files.read(file.handle, position, READ_AHEAD), position];
    }
    const byte = buffer[position - bufferStart] ?? -1;
    if (byte >= 0) position += advance;
    this.files.set(device, { ...file, buffer, bufferStart, position });
    return byte;
  }
}
