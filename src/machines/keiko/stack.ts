import type { Builder } from "../../ir/builder";
import type { I32 } from "../../ir/value";
import { Changes } from "./changes";
import { Head, type Instruction } from "./image";
import { BP, RESULT, SLOTS, SP } from "./registers";

/**
 * The evaluation stack, as one instruction sees it. What it pushes stays pending until it settles the stack in the
 * form that its successor expects:
 *
 * - in `SLOTS`, where the procedure's depths are known. Each word still has its address, at a fixed offset from bp;
 * - in memory under sp, where they are not;
 * - after a call, in memory in either case, with the result in `RESULT`.
 */
export class Stack {
  private pending: I32[] = [];
  /** The address of the top word that is not pending. */
  private top: I32;
  /** How many of the words that are not pending are in `SLOTS`. */
  private held: number;
  private readonly heldAtFirst: number;

  /** @param keepsResult Whether `RESULT` may be read again after a slide. */
  constructor(
    private readonly m: Builder,
    private readonly instruction: Instruction,
    private readonly keepsResult: boolean,
  ) {
    const { procedure, depth, slide } = instruction;
    const results = slide?.results ?? 0;
    this.top = procedure.stackInMemory
      ? m.add(m.get(SP), slide ? Head.Bytes + 4 * slide.args : 0)
      : m.sub(m.get(BP), procedure.frameBytes + 4 * (depth - results));
    this.heldAtFirst = this.held = procedure.stackInMemory || slide ? 0 : depth;
    for (let at = results - 1; at >= 0; at--) this.push(m.get(RESULT[at]));
  }

  /** The address of the top word. */
  get pointer(): I32 {
    return this.m.sub(this.top, 4 * this.pending.length);
  }

  push(word: I32): void {
    this.pending.push(word);
  }

  pop(): I32 {
    const word = this.peek(0);
    this.drop(1);
    return word;
  }

  /** Past the bottom of the stack this reads the frame, as the original does. */
  peek(below: number): I32 {
    const { m, pending, held } = this;
    const resting = below - pending.length;
    if (resting < 0) return pending[-1 - resting];
    return resting < held ? m.get(SLOTS[held - 1 - resting]) : m.load("i32", m.add(this.top, 4 * resting));
  }

  drop(count: number): void {
    const resting = Math.max(0, count - this.pending.length);
    this.pending.length -= count - resting;
    this.top = this.m.add(this.top, 4 * resting);
    this.held = Math.max(0, this.held - resting);
  }

  /** Takes space from a stack that is in memory and has nothing pending. */
  reserve(bytes: I32): void {
    this.top = this.m.sub(this.top, bytes);
  }

  /** Loads a word. A local outside its frame may be one of the pending words, which memory does not show yet. */
  loadWord(address: I32): I32 {
    const { m } = this;
    const loaded = m.load("i32", address);
    if (!this.instruction.procedure.stackInMemory) return loaded;
    return this.pending.reduce((value, word, at) => m.select(m.eq(address, this.addressOf(at)), word, value), loaded);
  }

  /** Runs `body`, and then puts the stack back as it was, for the other arm of a test. */
  aside(body: () => void): void {
    const { pending, top, held } = this;
    this.pending = [...pending];
    body();
    Object.assign(this, { pending, top, held });
  }

  /** The changes that give up the stack, but for so many slots at its bottom. */
  abandon(kept = 0): Changes {
    const changes = new Changes(this.m);
    for (let at = kept; at < this.heldAtFirst; at++) changes.forget(SLOTS[at]);
    if (this.instruction.slide && !this.keepsResult) for (const register of RESULT) changes.forget(register);
    return changes;
  }

  /** The changes that put the whole stack in memory. */
  spill(): Changes {
    const { m, held } = this;
    const changes = this.abandon();
    for (let at = 0; at < held; at++) changes.store(m.add(this.top, 4 * (held - 1 - at)), m.get(SLOTS[at]));
    for (const [at, word] of this.pending.entries()) changes.store(this.addressOf(at), word);
    return changes;
  }

  /** The changes that leave the stack as `successor` expects it. */
  settle({ procedure, slide, depth }: Instruction): Changes {
    if (!slide && !procedure.stackInMemory) return this.intoSlots(depth);
    // A jump to the instruction after a call makes things look as they would after the return.
    const results = Array.from({ length: slide?.results ?? 0 }, () => this.pop());
    const changes = this.spill();
    for (const [at, word] of results.entries()) changes.set(RESULT[at], word);
    if (procedure.stackInMemory) changes.set(SP, this.m.sub(this.pointer, slide ? Head.Bytes + 4 * slide.args : 0));
    return changes;
  }

  private intoSlots(depth: number): Changes {
    const changes = this.abandon(depth);
    for (let at = this.held; at < depth; at++) changes.set(SLOTS[at], this.peek(depth - 1 - at));
    return changes;
  }

  private addressOf(pendingIndex: number): I32 {
    return this.m.sub(this.top, 4 * (pendingIndex + 1));
  }
}
