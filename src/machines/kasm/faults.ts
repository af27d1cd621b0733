import { Fault } from "../../model/fault";
import type { BadAccess, Layout } from "../../model/layout";
import { hex } from "../../source/characters";
import { HEAP_END, HEAP_START, STACK_BYTES, STACK_TOP, serviceList } from "./isa";

/** KASM's run-time errors, in words. */

const NEARBY = 0x10000;

export function divisionByZero(): never {
  throw new Fault("division-by-zero", "division by zero");
}

export function badJump(target: number, endOfText: number, isReturn = false): never {
  const problem = target > endOfText ? `outside the text, which ends at ${hex(endOfText)}` : "not a multiple of 4";
  const hint = isReturn ? "$ra was overwritten, or was loaded from the wrong place on the stack" : undefined;
  throw new Fault("bad-jump", `a ${isReturn ? "return" : "jump"} to ${hex(target)}, which is ${problem}`, hint);
}

export function unknownOpcode(word: number, wasOverwritten: boolean): never {
  const hint = wasOverwritten
    ? "the program has overwritten its own text; was there a store through a register that held 0?"
    : "control has run into a `.word`";
  throw new Fault(
    "unknown-instruction",
    `the word ${hex(word, 8)} is not an instruction: there is no opcode ${word >>> 26}`,
    hint,
  );
}

export function unknownService(code: number): never {
  throw new Fault("unknown-system-call", `there is no service ${code | 0}`, `the code goes in $v0: ${serviceList()}`);
}

export function badFree(address: number): never {
  const message = `cannot deallocate ${hex(address)}, which is not a live block`;
  const isInHeap = address >= HEAP_START && address < HEAP_END;
  const hint = isInHeap
    ? "it has been freed already, or is not the start of a block"
    : "$a0 must hold an address that `allocate` gave";
  throw new Fault("bad-free", message, hint);
}

export function badHandle(handle: number): never {
  const hint =
    handle === 0
      ? "`open_file` gives 0 when it fails"
      : "the handle goes in $a0; note that in KASM service 10 closes a file, and service 0 exits";
  throw new Fault("bad-handle", `the file handle ${handle | 0} is not open`, hint);
}

export function badMode(service: string, mode: number, hint: string): never {
  throw new Fault("bad-mode", `\`${service}\` has no mode ${mode | 0}`, hint);
}

export function badAccess({ address, bytes, isWrite }: BadAccess, { areas }: Layout): Fault {
  const what = `${isWrite ? "write" : "read"} ${bytes === 1 ? "the byte" : bytes === 4 ? "the word" : `${bytes} bytes`} at ${hex(address)}`;
  const stackStart = STACK_TOP - STACK_BYTES;
  if (address < stackStart && address >= stackStart - STACK_BYTES) {
    const message = `stack overflow: cannot ${what}, below the ${STACK_BYTES / 2 ** 20} MiB of the stack`;
    return new Fault("stack-overflow", message, "is there a recursion that never ends?");
  }
  if (address + bytes > STACK_TOP && address < STACK_TOP + NEARBY && address >= stackStart) {
    return new Fault(
      "stack-underflow",
      `cannot ${what}, above the top of the stack`,
      "more has been popped than was pushed",
    );
  }
  const passed = areas.find(
    ({ start, size, growsTo }) => address >= start && address < start + (growsTo ?? size + NEARBY),
  );
  let hint = "memory is the text, the data, the heap, the stack and 256 bytes at $gp";
  if (passed?.growsTo) hint = "no block of the heap reaches this far";
  else if (passed) hint = `the ${passed.name} ends at ${hex(passed.start + passed.size)}`;
  return new Fault("bad-address", `cannot ${what}, which is outside memory`, hint);
}
