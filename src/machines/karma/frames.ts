import type { Cpu } from "../../model/cpu";
import type { StackSlot } from "../../model/debug-info";
import type { Image } from "./executable";
import { type Decoded, decode, type Revision } from "./isa";
import { FRAME, GENERAL, STACK } from "./registers";

type Meaning = Pick<StackSlot, "role" | "level">;

/** How far past an address its function's `ret` is looked for. */
const LONGEST_FUNCTION = 4096;

export function wordAt(cpu: Cpu, address: number): number | undefined {
  return cpu.memory.peek(address, 4)?.getUint32(0, true);
}

export function commandAt(cpu: Cpu, revision: Revision, address: number): Decoded | undefined {
  const word = wordAt(cpu, address);
  return word === undefined ? undefined : decode(revision, word);
}

export function stackSlots({ revision, stack }: Image, cpu: Cpu, most: number): StackSlot[] {
  const first = cpu.get(GENERAL[STACK]) + 1;
  const meanings = revision === 2 ? linkedFrames(cpu, first) : plainFrames(cpu, first);
  const slots: StackSlot[] = [];
  for (let address = first; address <= stack && slots.length < most && wordAt(cpu, address) !== undefined; address++) {
    slots.push({ address, bytes: 4, ...meanings.next().value });
  }
  return slots;
}

function returnAddress(cpu: Cpu, level: number): number | undefined {
  return level < cpu.depth ? cpu.callSite(cpu.depth - 1 - level) + 1 : undefined;
}

/** Revision 2 chains its frames through r13. Each link was pushed by a call, or by a `prc` that awaits or has had one. */
function* linkedFrames(cpu: Cpu, first: number): Generator<Meaning, never> {
  let link = cpu.get(GENERAL[FRAME]) + 1;
  /** The number of the next argument, while those of a call that has been made are being listed. */
  let argument = 0;
  for (let address = first, level = 0; ; address++) {
    const isCall = (): boolean => level < cpu.depth && wordAt(cpu, link + 1) === returnAddress(cpu, level);
    if (address !== link) {
      const awaitsCall = link > address && wordAt(cpu, link) !== undefined && !isCall();
      yield {
        role: argument > 0 ? `argument ${argument++}` : awaitsCall ? "argument of the next call" : "local",
        level,
      };
      continue;
    }
    if (argument === 0 && isCall()) {
      yield { role: "r13 saved by the call", level };
      yield { role: "return address", level };
      address++;
      argument = 1;
    } else {
      yield { role: "r13 saved by prc", level: argument > 0 ? level++ : level };
      argument = 0;
    }
    link = (wordAt(cpu, link) ?? 0) + 1;
  }
}

/** Revision 1 has only return addresses, and only a function's `ret` says how many arguments it has. */
function* plainFrames(cpu: Cpu, first: number): Generator<Meaning, never> {
  for (let address = first, level = 0; ; address++) {
    if (wordAt(cpu, address) !== returnAddress(cpu, level)) {
      yield { role: "local", level };
      continue;
    }
    yield { role: "return address", level };
    const count = argumentCount(cpu, level === 0 ? cpu.pc : cpu.callSite(cpu.depth - level));
    for (let argument = 1; argument <= count; argument++) yield { role: `argument ${argument}`, level };
    address += count;
    level++;
  }
}

function argumentCount(cpu: Cpu, from: number): number {
  for (let address = from; address < from + LONGEST_FUNCTION; address++) {
    const decoded = commandAt(cpu, 1, address);
    if (decoded?.command.name === "ret") return decoded.operands[0];
  }
  return 0;
}
