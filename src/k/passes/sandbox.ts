import { quote } from "../../source/characters";
import { entryOf } from "../../source/maps";
import { lastAtOrBefore } from "../../source/source-file";
import { addressOf } from "../check/objects";
import type { StaticAddress, StaticObject } from "../check/tree";
import { alignUp } from "../check/types";
import { K_LIMITS } from "../limits";

/** Ends an evaluation. With no reason, it has met something whose own error has been reported. */
export class Stop {
  constructor(
    readonly reason?: string,
    readonly hint?: string,
  ) {}
}

const STACK_START = 0x0100_0000;
const OBJECTS_START = 0x1000_0000;
/** Between objects, so that an index a little out of range is caught. */
const GAP = 256;

/** The memory of one evaluation: a stack of its own, and the program's constants, which can only be read. */
export class Sandbox {
  /** Whether any address has been given out. */
  hasAddresses = false;
  private stack = new DataView(new ArrayBuffer(0));
  private top = 0;
  private readonly placed: { readonly object: StaticObject; readonly start: number }[] = [];
  private readonly starts = new Map<StaticObject, number>();
  private nextStart = OBJECTS_START;

  /** @param shift Is added to every address. */
  constructor(private readonly shift: number) {}

  /** Returns the address of a new frame. */
  push(bytes: number): number {
    const start = this.top;
    this.top += bytes;
    if (bytes > 0) this.hasAddresses = true;
    if (this.top > K_LIMITS.stackBytes) throw new Stop("its locals overflow the stack");
    if (this.top > this.stack.byteLength) {
      const grown = new Uint8Array(2 * this.top);
      grown.set(new Uint8Array(this.stack.buffer));
      this.stack = new DataView(grown.buffer);
    }
    return STACK_START + this.shift + start;
  }

  pop(bytes: number): void {
    this.top -= bytes;
  }

  addressOf({ object, offset }: StaticAddress): number {
    this.hasAddresses = true;
    const start = entryOf(this.starts, object, () => {
      const next = this.nextStart;
      this.placed.push({ object, start: next });
      this.nextStart += alignUp(object.type.bytes, 8) + GAP;
      return next;
    });
    return (start + this.shift + offset) | 0;
  }

  /** The object that an address is in or near. */
  locate(address: number): StaticAddress | undefined {
    const { placed } = this;
    const at = (address - this.shift) >>> 0;
    const found = placed[lastAtOrBefore(placed.length, (index) => placed[index].start, at + GAP / 2)];
    return found && addressOf(found.object, at - found.start);
  }

  load(address: number, bytes: 1 | 4): number {
    const at = address - this.shift - STACK_START;
    if (at >= 0 && at + bytes <= this.top) return bytes === 1 ? this.stack.getUint8(at) : this.stack.getInt32(at, true);
    const { object, offset } = this.constantAt(address, bytes);
    let word = 0;
    for (let index = 0; index < bytes; index++) word |= this.byteOf(object, offset + index) << (8 * index);
    return word;
  }

  store(address: number, bytes: 1 | 4, value: number): void {
    const at = address - this.shift - STACK_START;
    if (at < 0 || at + bytes > this.top)
      throw new Stop(`it writes to ${nameOf(this.constantAt(address, bytes).object)}`);
    if (bytes === 1) this.stack.setUint8(at, value);
    else this.stack.setInt32(at, value, true);
  }

  private byteOf({ bytes, pointers }: StaticObject, offset: number): number {
    const pointer = pointers.size > 0 && pointers.get(offset & ~3);
    return pointer ? (this.addressOf(pointer) >> (8 * (offset & 3))) & 0xff : (bytes[offset] ?? 0);
  }

  private constantAt(address: number, bytes: number): StaticAddress {
    const found = this.locate(address);
    if (!found) throw new Stop(address === 0 ? "it follows `nullptr`" : "it uses memory that belongs to no variable");
    const { object, offset } = found;
    if (object.isBroken) throw new Stop();
    if (object.role === "variable" || object.role === "outer") {
      throw new Stop(
        `${nameOf(object)} has its value only at run time`,
        "a `const` variable with a constant value can be used",
      );
    }
    if (offset < 0 || offset + bytes > object.type.bytes) throw new Stop(`it reaches outside ${nameOf(object)}`);
    return found;
  }
}

function nameOf({ role, name }: StaticObject): string {
  return role === "string" ? "a string" : quote(name);
}
