import type { Finding } from "../../model/check-rules";
import type { Announcement, Cpu } from "../../model/cpu";
import type { Range } from "../../model/layout";
import { hex, plural } from "../../source/characters";
import { entryOf } from "../../source/maps";
import { frameAddress } from "../run/call-stack";
import { NO_BLOCK } from "./shadow";
import type { ShadowMemory } from "./shadow-memory";

/** An instruction and its nearest callers, innermost first. A program may allocate through a library. */
type Trail = readonly number[];

interface Block extends Range {
  readonly permanent: boolean;
  readonly allocatedAt: Trail;
  freedAt?: Trail;
}

const LONGEST_TRAIL = 3;
const FREED_BLOCKS_KEPT = 1 << 16;
/** An access further than this from every block is not put down to any. */
const NEAR = 4096;

/** The blocks that the machine has announced. */
export class Heap {
  private readonly live = new Map<number, Block>();
  private readonly freed: Block[] = [];
  private readonly trails = new Map<string, Trail>();

  constructor(
    private readonly cpu: Cpu,
    private readonly memory: ShadowMemory,
    private readonly unit: number,
  ) {}

  hear(announcement: Announcement): void {
    const { start, end } = announcement.range;
    if (announcement.kind === "allocate") {
      this.live.set(start, { start, end, permanent: announcement.permanent ?? false, allocatedAt: this.trail() });
      this.memory.fill(announcement.range, 0);
      return;
    }
    const block = this.live.get(start);
    this.memory.fill(block ?? announcement.range, NO_BLOCK);
    if (!block) return;
    this.live.delete(start);
    block.freedAt = this.trail();
    if (this.freed.push(block) > 2 * FREED_BLOCKS_KEPT) this.freed.splice(0, FREED_BLOCKS_KEPT);
  }

  /** What is wrong with an access, by the instruction at `address`, to a place that is in no live block. */
  explain(address: number, place: number, isWrite: boolean): Finding {
    const access = `this ${isWrite ? "writes to" : "reads"} address ${hex(place)}`;
    const nearest = this.nearestTo(place);
    const freed = this.freed.findLast(({ start, end }) => place >= start && place < end);
    // Running just off the end of a live block is the likelier story, even if an older block lay there.
    if (freed && nearest?.end !== place) {
      return {
        code: "use-after-free",
        address,
        message: `${access}, in a block of ${this.sizeOf(freed)} that has been freed`,
        notes: [
          ...notesOf(freed.freedAt ?? [], "it was freed here"),
          ...notesOf(freed.allocatedAt, "it was allocated here"),
        ],
      };
    }
    if (!nearest) return { code: "outside-block", address, message: `${access}, which is in the heap but in no block` };
    const side = place < nearest.start ? "before the start" : "past the end";
    return {
      code: "outside-block",
      address,
      message: `${access}, ${side} of the block of ${this.sizeOf(nearest)} at ${hex(nearest.start)}`,
      notes: notesOf(nearest.allocatedAt, "it was allocated here"),
    };
  }

  /** One finding for each place that allocated blocks which are still live. */
  leaks(): Finding[] {
    const groups = new Map<Trail, Block[]>();
    for (const block of this.live.values())
      if (!block.permanent) entryOf(groups, block.allocatedAt, () => []).push(block);
    return Array.from(groups, ([trail, blocks]) => {
      const size = this.sizeOf({ start: 0, end: blocks.reduce((sum, { start, end }) => sum + end - start, 0) });
      const what =
        blocks.length === 1 ? `a block of ${size} that was` : `${blocks.length} blocks, ${size} in all, that were`;
      return {
        code: "leak",
        address: trail[0],
        message: `memory leak: this allocated ${what} never freed`,
        notes: notesOf(trail, "").slice(1),
      };
    });
  }

  private nearestTo(place: number): Block | undefined {
    let nearest: Block | undefined;
    let least = NEAR;
    for (const block of this.live.values()) {
      const distance = place < block.start ? block.start - place : place - block.end;
      if (distance < least) [nearest, least] = [block, distance];
    }
    return nearest;
  }

  private sizeOf({ start, end }: Range): string {
    return plural(end - start, this.unit === 1 ? "byte" : "word");
  }

  private trail(): Trail {
    const trail: number[] = [];
    for (let level = 0; level <= this.cpu.depth && level < LONGEST_TRAIL; level++)
      trail.push(frameAddress(this.cpu, level));
    return entryOf(this.trails, trail.join(), () => trail);
  }
}

function notesOf(trail: Trail, message: string): { address: number; message: string }[] {
  return trail.map((address, level) => ({ address, message: level === 0 ? message : "in the call made here" }));
}
