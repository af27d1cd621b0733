import type { Ending } from "../../engine/stop";
import type { Cpu } from "../../model/cpu";
import type { Program } from "../../model/program";
import { functionAt } from "../run/call-stack";
import type { LineTable, Position } from "./lines";
import type { Hit, Lookout } from "./lookout";
import type { Timeline } from "./timeline";

/** gdb's words. All but `run` and `goto` stop for breakpoints and watchpoints on the way, in either direction. */
export type Move =
  /** Starts again unless at the first step, and continues. A breakpoint on the first instruction counts. */
  | { readonly kind: "run" }
  /** Passes all breakpoints. The step may be one that has not been reached yet. */
  | { readonly kind: "goto"; readonly step: number }
  | (DirectedMove & { readonly reverse?: boolean | undefined });

export type DirectedMove =
  | { readonly kind: "continue" }
  /** By lines or by instructions, into calls or over them. */
  | { readonly kind: "step" | "next" | "stepi" | "nexti"; readonly count?: number | undefined }
  /** Out of a frame: to its return, or back to its call. */
  | { readonly kind: "finish"; readonly level?: number | undefined }
  /** To one of these or out of the frame, but not into a recursion. With none, out of the present loop. */
  | { readonly kind: "until"; readonly addresses?: readonly number[] | undefined }
  /** To one of these, in any frame. */
  | { readonly kind: "advance"; readonly addresses: readonly number[] };

/** Why a move ended. */
export type Pause =
  | Ending
  | Hit
  /** It did what was asked. */
  | { readonly kind: "arrived" }
  /** There is nothing further back. */
  | { readonly kind: "start" }
  | { readonly kind: "interrupted" };

export const ARRIVED: Pause = { kind: "arrived" };

/** Addresses to stop at, and which arrivals there count. */
export interface Goal {
  readonly addresses: ReadonlySet<number>;
  accepts(): boolean;
}

/** What moves are made of, in one direction. Each gives `arrived` unless something else stopped it. */
export interface Direction {
  /** 1 or -1. */
  readonly sign: number;
  /** Goes at most this many steps. */
  travel(steps: number, goal?: Goal): Promise<Pause>;
  /** Goes until the call stack is no deeper than this. */
  leave(depth: number, goal?: Goal): Promise<Pause>;
  line(overCalls: boolean): Promise<Pause>;
}

/** What a `Direction` works with. */
export interface Track {
  readonly timeline: Timeline;
  readonly program: Program;
  readonly lines: LineTable;
  lookout(targets?: ReadonlySet<number>): Lookout;
}

export function positionOf({ timeline: { cpu }, lines }: Track): Position {
  return { step: cpu.steps, depth: cpu.depth, pc: cpu.pc, stretch: lines.at(cpu.pc) };
}

export function isAtGoal(cpu: Cpu, goal: Goal | undefined): boolean {
  return goal?.addresses.has(cpu.pc) === true && goal.accepts();
}

/** After this many single steps in one line, it is taken for a loop, and run as compiled code. */
export const LONG_LINE_STEPS = 2000;

/** Every place at which a move by lines must look again, while control is inside one stretch. */
export function edgesOf({ timeline, lines }: Track, { stretch, depth, pc }: Position, overCalls: boolean): Goal {
  const { instructionSize } = timeline.execution.layout;
  const addresses = new Set<number>();
  for (const other of overCalls ? lines.around(pc) : lines.stretches) {
    const end = other === stretch ? other.start + instructionSize : other.end;
    for (let address = other.start; address < end; address += instructionSize) addresses.add(address);
  }
  return { addresses, accepts: () => timeline.cpu.depth <= (overCalls ? depth : depth + 1) };
}

export async function makeMove(track: Track, direction: Direction, move: DirectedMove): Promise<Pause> {
  const { cpu } = track.timeline;
  switch (move.kind) {
    case "continue":
      return direction.travel(Infinity);
    case "stepi":
      return direction.travel(move.count ?? 1);
    case "nexti":
      return repeat(move.count, () => instructionOverCalls(cpu, direction));
    case "step":
    case "next":
      return repeat(move.count, () => line(track, direction, move.kind === "next"));
    case "finish":
      return direction.leave(cpu.depth - (move.level ?? 0) - 1);
    case "until":
      return move.addresses ? until(track, direction, move.addresses) : leaveLoop(track, direction);
    case "advance":
      return direction.travel(Infinity, { addresses: new Set(move.addresses), accepts: () => true });
  }
}

async function repeat(count: number | undefined, once: () => Promise<Pause>): Promise<Pause> {
  let pause = ARRIVED;
  for (let left = count ?? 1; left > 0 && pause === ARRIVED; left--) pause = await once();
  return pause;
}

async function instructionOverCalls(cpu: Cpu, direction: Direction): Promise<Pause> {
  const { depth } = cpu;
  const pause = await direction.travel(1);
  return pause === ARRIVED && cpu.depth > depth ? direction.leave(depth) : pause;
}

/** An executable has no lines, so it goes by instructions. */
function line({ timeline, lines }: Track, direction: Direction, overCalls: boolean): Promise<Pause> {
  if (lines.stretches.length > 0) return direction.line(overCalls);
  return overCalls ? instructionOverCalls(timeline.cpu, direction) : direction.travel(1);
}

function until(
  { timeline: { cpu }, program }: Track,
  direction: Direction,
  addresses: readonly number[],
): Promise<Pause> {
  const { depth } = cpu;
  const own = functionAt(program, cpu.pc);
  const accepts = (): boolean => cpu.depth <= depth || functionAt(program, cpu.pc) !== own;
  return direction.leave(depth - 1, { addresses: new Set(addresses), accepts });
}

/** Like `next`, but a jump against the direction of travel is followed until control has got past where it began. */
async function leaveLoop(track: Track, direction: Direction): Promise<Pause> {
  const { timeline, lines } = track;
  const { cpu } = timeline;
  const origin = positionOf(track);
  const isPast = (address: number): boolean => (address - (origin.stretch?.start ?? origin.pc)) * direction.sign > 0;
  const pause = await line(track, direction, true);
  if (pause !== ARRIVED || cpu.depth < origin.depth || isPast(cpu.pc)) return pause;
  const { code, instructionSize } = timeline.execution.layout;
  const starts =
    lines.stretches.length > 0
      ? lines.around(origin.pc).map(({ start }) => start)
      : Array.from({ length: (code.end - code.start) / instructionSize }, (_, at) => code.start + at * instructionSize);
  const accepts = (): boolean => cpu.depth <= origin.depth;
  return direction.leave(origin.depth - 1, { addresses: new Set(starts.filter(isPast)), accepts });
}
