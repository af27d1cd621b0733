import type { Cpu, GuestMemory } from "../../model/cpu";
import type { StackSlot } from "../../model/debug-info";
import type { Assembly } from "./assemble";
import { wordAt } from "./executable";
import { type Decoded, decode, endsFlow, isCall, resultOf, STACK_TOP, targetOf } from "./isa";
import { GENERAL, preservedRegisters, R, registerNames } from "./registers";

/** How many instructions of a function are read in search of a way to one address. */
const LONGEST_SEARCH = 4096;

/** A number, or the top of the frame (where `$sp` was at the call) plus a number. */
interface Known {
  readonly isInFrame: boolean;
  readonly offset: number;
}

/** What the way from a function's entry to one of its instructions shows of its frame. */
class Shape {
  constructor(
    /** Only registers that have been written are here, and `$sp`. */
    readonly registers = new Map<number, Known | undefined>([[R.Sp, { isInFrame: true, offset: 0 }]]),
    /** By offset from the top, the register whose first value is kept there. */
    readonly saved = new Map<number, number>(),
  ) {}

  copy(): Shape {
    return new Shape(new Map(this.registers), new Map(this.saved));
  }

  get(register: number): Known | undefined {
    return register === R.Zero ? { isInFrame: false, offset: 0 } : this.registers.get(register);
  }

  follow(decoded: Decoded): void {
    const { instruction, a, b, value } = decoded;
    const base = this.get(b);
    if (instruction.name === "sw" && base?.isInFrame) {
      const offset = (base.offset + value) | 0;
      if (a === R.Zero || this.registers.has(a)) this.saved.delete(offset);
      else this.saved.set(offset, a);
    }
    const result = isCall(instruction) ? R.Ra : resultOf(decoded);
    if (result !== undefined) this.registers.set(result, this.resultOf(decoded));
  }

  /** Only what moves `$sp` and `$fp`, or makes a far address, is followed. */
  private resultOf({ instruction: { name }, b, c, value }: Decoded): Known | undefined {
    if (name === "lui") return { isInFrame: false, offset: value << 16 };
    const left = this.get(b);
    const right = /^(addi|ori)/.test(name) ? { isInFrame: false, offset: value } : this.get(c);
    if (!left || !right) return undefined;
    const isInFrame = left.isInFrame || right.isInFrame;
    const isCopy = name === "or" && c === R.Zero;
    if (name.startsWith("add") || isCopy) return { isInFrame, offset: (left.offset + right.offset) | 0 };
    if (name.startsWith("sub") && !right.isInFrame) return { isInFrame, offset: (left.offset - right.offset) | 0 };
    return name === "ori" && !isInFrame ? { isInFrame, offset: left.offset | right.offset } : undefined;
  }
}

function instructionAt(memory: GuestMemory, address: number): Decoded | undefined {
  const word = wordAt(memory, address);
  return word === undefined ? undefined : decode(word, address);
}

function shapeAt(memory: GuestMemory, entry: number, wanted: number): Shape | undefined {
  const seen = new Set<number>();
  const ways = [{ start: entry, shape: new Shape() }];
  for (let way = ways.pop(); way; way = ways.pop()) {
    const { start, shape } = way;
    for (let address = start; !seen.has(address) && seen.size < LONGEST_SEARCH; address += 4) {
      if (address === wanted) return shape;
      seen.add(address);
      const decoded = instructionAt(memory, address);
      if (!decoded) break;
      shape.follow(decoded);
      const target = isCall(decoded.instruction) ? undefined : targetOf(decoded);
      if (target !== undefined) ways.push({ start: target, shape: shape.copy() });
      if (endsFlow(decoded)) break;
    }
  }
  return undefined;
}

/** A call through a register does not show where it went, so then the nearest label that leads here is taken. */
function shapeOfFrame({ symbols }: Assembly, memory: GuestMemory, site: number, pc: number): Shape | undefined {
  const call = instructionAt(memory, site);
  const entry = call && targetOf(call);
  if (entry !== undefined) return shapeAt(memory, entry, pc);
  const isEntry = (address: number): boolean => {
    const before = instructionAt(memory, address - 4);
    return address <= pc && (!before || endsFlow(before) || before.instruction.name === "sys");
  };
  const starts = symbols.map(({ address }) => address).filter(isEntry);
  return shapeAt(
    memory,
    starts.reduce((a, b) => Math.max(a, b), 0),
    pc,
  );
}

/**
 * KASM prescribes no frame, so each one's size and saved registers are read from its function's code. Once that fails,
 * all the rest counts as that frame's.
 */
export function stackSlots(assembly: Assembly, cpu: Cpu, most: number): StackSlot[] {
  const { memory } = cpu;
  const [names, preserved] = [registerNames(assembly.quirks), preservedRegisters(assembly.quirks)];
  const roleOf = (register: number | undefined): string => {
    if (register === undefined) return "local";
    if (register === R.Ra) return "return address";
    if (preserved.includes(register)) return `saved ${names[register]}`;
    return names[register].startsWith("$a") && register !== R.At ? `argument ${register - R.A0 + 1}` : "local";
  };
  const slots: StackSlot[] = [];
  let [pc, bottom, frame] = [cpu.pc, cpu.get(GENERAL[R.Sp]), cpu.get(GENERAL[R.Fp])];
  for (let level = 0; level <= cpu.depth && slots.length < most; level++) {
    const site = level < cpu.depth ? cpu.callSite(cpu.depth - 1 - level) : undefined;
    const shape = site === undefined ? undefined : shapeOfFrame(assembly, memory, site, pc);
    const top = shape && topOf(shape, bottom, frame);
    const end = top ?? STACK_TOP;
    // Counting down from the top keeps words whole above any bytes that were pushed.
    for (let address = bottom + ((end - bottom) % 4); address < end && slots.length < most; address += 4) {
      const word = wordAt(memory, address);
      if (word === undefined) return slots;
      const register = top === undefined ? undefined : shape?.saved.get(address - top);
      if (register === R.Fp) frame = word;
      slots.push({ address, bytes: 4, role: roleOf(register), level });
    }
    if (top === undefined || site === undefined || level > LONGEST_SEARCH) break;
    [pc, bottom] = [site, top];
  }
  return slots;
}

/** `$fp` is the better guide, since a loop may have pushed any amount. */
function topOf(shape: Shape, stack: number, frame: number): number | undefined {
  const [fp, sp] = [shape.get(R.Fp), shape.get(R.Sp)];
  const top = fp?.isInFrame ? frame - fp.offset : sp?.isInFrame ? stack - sp.offset : undefined;
  return top !== undefined && top >= stack ? top : undefined;
}
