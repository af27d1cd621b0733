import type { Register } from "../ir/value";
import type { FileMode, Host, Stream } from "./host";
import type { Range } from "./layout";

/** Guest memory. Checked accesses throw the machine's `Fault`, and are seen by watchpoints and run-time checks. */
export interface GuestMemory {
  /** Unsigned. */
  read(address: number, bytes: 1 | 2 | 4): number;
  write(address: number, bytes: 1 | 2 | 4, value: number): void;
  readBytes(address: number, length: number): Uint8Array;
  writeBytes(address: number, bytes: Uint8Array): void;
  /** Throws what the access would, so that a service can check everything before it changes anything. */
  check(address: number, length: number, isWrite: boolean): void;

  /** An unchecked, unseen view, for fetching and for tools. Do not write to it or keep it. */
  peek(address: number, length: number): DataView | undefined;
  /** An unchecked, unseen write, for loading and for tools. False if the memory does not exist. */
  poke(address: number, bytes: Uint8Array): boolean;

  /** The present size of the area that can grow. */
  readonly grownSize: number;
  /** Brings that area to at least `size`. False if the layout or the run's memory limit forbids it. */
  grow(size: number): boolean;
}

/** Standard input. If it runs dry the service is abandoned and later run again, so read before changing anything. */
export interface GuestInput {
  /** The next byte, or -1 at the end. */
  peek(): number;
  take(): number;
  /** Gives back all that the current instruction has taken. */
  rewind(): void;
}

/** What a service did that only it can know. Run-time checks listen for these. */
export type Announcement =
  /** A block starts as zeros. One that the machine has no way to free is `permanent`, and cannot leak. */
  | { readonly kind: "allocate"; readonly range: Range; readonly permanent?: boolean }
  | { readonly kind: "free"; readonly range: Range };

/** The running machine, as services and tools see it. */
export interface Cpu {
  readonly memory: GuestMemory;
  readonly input: GuestInput;
  /** Use `write` and `openFile` below rather than the host's own. */
  readonly host: Host;
  /** The instruction being run, or the next to run. */
  readonly pc: number;
  /** The instructions completed. */
  readonly steps: number;
  /** See `Builder.mode`. */
  mode: number;

  /** Unsigned. */
  get(register: Register<"i32">): number;
  set(register: Register<"i32">, value: number): void;
  /** Unsigned. */
  get64(register: Register<"i64">): bigint;
  set64(register: Register<"i64">, value: bigint): void;

  /** Unless a service says otherwise, control goes on to the next instruction. */
  jump(target: number): void;
  call(target: number): void;
  return(target: number): void;
  /** Ends the run once this instruction is complete. The note is for standard error, and is about `address`, or `pc`. */
  exit(status: number, note?: string, address?: number): void;

  /** Text is written as UTF-8. */
  write(stream: Stream, data: Uint8Array | string): void;
  /** A handle for `host.files`. If a rule refuses the file, standard error says why. */
  openFile(name: Uint8Array, mode: FileMode): number | undefined;
  /** Waits for an external signal, as a read waits for input. False if none can ever come. */
  awaitSignal(): boolean;
  /** Waits until the host's clock shows this time, likewise. */
  awaitTime(time: number): void;
  /** Asks for one call of `System.alarm` when `steps` reaches this count. `Infinity` cancels it. */
  setAlarm(step: number): void;
  announce(announcement: Announcement): void;

  /** The number of calls that have not returned. */
  readonly depth: number;
  /** The address of the instruction that made one of those calls; 0 is the outermost. */
  callSite(level: number): number;
}
