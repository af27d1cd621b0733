import type { Cpu } from "../../model/cpu";
import { encodeText } from "../../source/decode";
import { Device } from "./devices";
import { type Image, mainOf, type Placement, PROGRAM_PLACEMENT, scratchStartOf } from "./image";
import { bytesOfWords, packString } from "./literals";
import {
  CALLS,
  FUNCTION_BIT,
  INPUTS,
  PAGE_WORDS,
  SPECIAL_INPUTS,
  STACKS,
  TRAP_COUNT,
  TRAP_NAME_WORDS,
  TRAP_NAMES,
  TRAP_TABLE,
  WORD_BYTES,
} from "./memory-map";
import { LIBRARY_PLACEMENT, libraryAddress, operatingSystem } from "./os";
import { CALLS_END, DATA_END, HIGH_START, R, RETURN_FLOOR } from "./registers";
import { DATA_STACK, HIGH_STACK } from "./stacks";
import { CLASS_COUNT, SYSTEM_CLASS, Trap, trapName } from "./traps";

/** Gives a run the ABI's initial configuration. */
export function boot(cpu: Cpu, image: Image, args: readonly string[]): void {
  const dataStart = scratchStartOf(image.code.length);
  load(cpu, image, PROGRAM_PLACEMENT);
  load(cpu, operatingSystem().image, LIBRARY_PLACEMENT);
  poke(cpu, dataStart, image.data);
  poke(cpu, TRAP_TABLE, initialTrapTable());
  cpu.memory.poke(TRAP_NAMES, trapNames());
  const count = passArguments(cpu, args);
  poke(cpu, SPECIAL_INPUTS, BigUint64Array.from([count, dataStart + image.data.length, TRAP_TABLE], BigInt));

  const entry = mainOf(image)?.address ?? 0;
  cpu.set(R.sp, DATA_STACK.bottom);
  cpu.set(R.hp, HIGH_STACK.bottom);
  cpu.set(R.cp, CALLS.start);
  cpu.set(RETURN_FLOOR, CALLS.start);
  cpu.set(CALLS_END, CALLS.start + PAGE_WORDS);
  cpu.set(DATA_END, STACKS.start + PAGE_WORDS);
  cpu.set(HIGH_START, STACKS.end - PAGE_WORDS);
  cpu.set64(R.err, BigInt(TRAP_TABLE));
  cpu.set64(R.in, BigInt(Device.StandardInput));
  cpu.set64(R.out, BigInt(Device.StandardOutput));
  cpu.set64(R.jump, BigInt(entry));
  cpu.jump(entry);
}

function poke(cpu: Cpu, address: number, words: BigUint64Array): void {
  cpu.memory.poke(address, bytesOfWords(words));
}

function load(cpu: Cpu, { code, rom, pool }: Image, placement: Placement): void {
  poke(cpu, placement.code.start, code);
  poke(cpu, placement.rom.start, rom);
  poke(cpu, placement.rom.end - pool.length, pool.toReversed());
}

function initialTrapTable(): BigUint64Array {
  const handler = (name: string): bigint => libraryAddress(name) | FUNCTION_BIT;
  const table = new BigUint64Array(TRAP_COUNT).fill(handler("__ABI_handler__"), 0, CLASS_COUNT);
  table[SYSTEM_CLASS] = handler("__ABI_sysfault__");
  table[Trap.FloatOverflow] = handler("__ABI_fpe_ovfl__");
  table[Trap.FloatUnderflow] = handler("__ABI_fpe_unfl__");
  return table;
}

function trapNames(): Uint8Array {
  const names = Array.from({ length: TRAP_COUNT }, (_, code) =>
    trapName(code).padEnd(TRAP_NAME_WORDS * WORD_BYTES, "\0"),
  );
  return encodeText(names.join(""));
}

/** The input registers hold a pointer to each argument, a zero, and then their text. Returns how many there are. */
function passArguments(cpu: Cpu, args: readonly string[]): number {
  const strings: BigUint64Array[] = [];
  let room = INPUTS.end - INPUTS.start - 1;
  for (const argument of args) {
    const words = packString(encodeText(argument));
    room -= 1 + words.length;
    if (room < 0) break;
    strings.push(words);
  }
  if (room < 0)
    cpu.write(
      "stderr",
      `orrery: only the first ${strings.length} of the ${args.length} arguments fit in the input registers\n`,
    );
  let next = INPUTS.start + strings.length + 1;
  for (const [index, words] of strings.entries()) {
    poke(cpu, INPUTS.start + index, BigUint64Array.of(BigInt(next)));
    poke(cpu, next, words);
    next += words.length;
  }
  return strings.length;
}
