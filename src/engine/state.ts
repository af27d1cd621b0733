import { Slots } from "../ir/evaluate";
import { REGISTER_FILE_BYTES, type Register } from "../ir/value";

/** The words, by slot, that the interpreter and compiled code share. */
export enum Control {
  /** The steps left in this slice of the run. */
  Fuel = 0,
  Pc = 1,
  /** Why compiled code left; a `Reason`. */
  Reason = 2,
  Depth = 3,
  Mode = 4,
  /** The address of the next byte in the output buffer, and how far it may go. */
  OutputAt = 5,
  OutputEnd = 6,
  /** The number of the region that just made a wrong guess, or 0. */
  Missed = 7,
  /** Eight bytes that stay zero. */
  Zero = 8,
}

/** Snapshots work in pages of this size. */
export const PAGE_BYTES = 4096;
export const TEMPORARY_BYTES = 1 << 14;
export const CONSTANT_BYTES = 1 << 20;
export const LOOKUP_ENTRIES = 1 << 14;
export const LOOKUP_ENTRY_BYTES = 16;
export const OUTPUT_BYTES = 1 << 16;
export const CALL_STACK_ENTRIES = 1 << 21;
/** Compiled code does not check the call stack's capacity, but cannot outgrow it by more than this. */
const CALL_STACK_SLACK = 1 << 16;

/** Byte addresses in the WebAssembly memory. Pages that are never touched cost nothing. */
export const REGISTERS = 64;
export const TEMPORARIES = REGISTERS + REGISTER_FILE_BYTES;
export const ZERO_PAGE = Math.ceil((TEMPORARIES + TEMPORARY_BYTES) / PAGE_BYTES) * PAGE_BYTES;
export const SCRATCH_PAGE = ZERO_PAGE + PAGE_BYTES;
export const CONSTANTS = SCRATCH_PAGE + PAGE_BYTES;
export const LOOKUP = CONSTANTS + CONSTANT_BYTES;
export const OUTPUT = LOOKUP + LOOKUP_ENTRIES * LOOKUP_ENTRY_BYTES;
export const CALL_STACK = OUTPUT + OUTPUT_BYTES;
export const GUEST_MEMORY = CALL_STACK + (CALL_STACK_ENTRIES + CALL_STACK_SLACK) * 4;

const WASM_PAGE = 1 << 16;

/** A new memory sets off the garbage collector, which costs far more than clearing an old one. */
const spare: WebAssembly.Memory[] = [];
const SPARE = { most: 4, largest: 48 * 2 ** 20 } as const;

export function slotOf(register: Register): number {
  return (REGISTERS + register.offset) >> 2;
}

/** The one WebAssembly memory that holds all of a run. Growing it replaces the views. */
export class State {
  readonly wasm: WebAssembly.Memory;
  slots!: Slots;
  words!: Int32Array;
  bytes!: Uint8Array;
  view!: DataView;

  constructor(size: number) {
    this.wasm = spare.pop() ?? new WebAssembly.Memory({ initial: Math.ceil(size / WASM_PAGE) });
    this.makeViews();
    if (!this.growTo(size)) throw new RangeError("there is not enough memory for this machine");
  }

  /**
   * Offers the memory to a later run.
   * @param dirty The start and the size of all guest memory.
   */
  recycle(dirty: readonly (readonly [number, number])[]): void {
    if (spare.length >= SPARE.most || this.bytes.length > SPARE.largest) return;
    for (const [start, bytes] of [[0, TEMPORARIES], ...dirty]) this.bytes.fill(0, start, start + bytes);
    spare.push(this.wasm);
  }

  /** False if the host has no more memory to give. */
  growTo(size: number): boolean {
    const pages = Math.ceil((size - this.bytes.length) / WASM_PAGE);
    if (pages <= 0) return true;
    try {
      this.wasm.grow(pages);
    } catch {
      return false;
    }
    this.makeViews();
    return true;
  }

  private makeViews(): void {
    const { buffer } = this.wasm;
    this.slots = new Slots(buffer, buffer.byteLength);
    this.words = this.slots.i32;
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
  }
}
