import { bitsOfDouble } from "../../ir/doubles";
import type { PrintFormat } from "../../ir/instruction";
import type { I64 } from "../../ir/value";
import type { GuestInput } from "../../model/cpu";
import { scanDouble, scanInteger } from "../../model/scan";
import { encodeText } from "../../source/decode";
import { Device } from "./devices";
import { fitsInWord, formatDouble } from "./literals";
import { WORD_BYTES } from "./memory-map";
import type { Meaning, Place } from "./operands";
import { Mode, R, withBit } from "./registers";
import type { Environment, Step } from "./step";
import { Raised, Trap } from "./traps";

/** The instructions that reach the world outside: devices, timers, and the end of the run. */

function deviceNumber(word: bigint): number {
  return Number(BigInt.asIntN(64, word));
}

/** An instruction whose register takes what `give` makes of its second operand, if it has one. */
const giving =
  (give: (run: Environment, argument: bigint) => bigint | number): Meaning =>
  (step, { register }, b?: Place) => {
    const { m, run } = step;
    step.serve((argument) => run.cpu.set64(register, BigInt(give(run, argument))), b?.get() ?? m.i64(0));
  };

function reading(wanted: string, take: (input: GuestInput) => bigint | undefined): Meaning {
  return giving(({ cpu, devices }) => devices.read(deviceNumber(cpu.get64(R.in)), wanted, take));
}

function takeInteger(input: GuestInput): bigint | undefined {
  const value = scanInteger(input);
  if (value === undefined || fitsInWord(value)) return value;
  throw new Raised(Trap.NoInput, 0, "the integer in the input does not fit in 64 bits");
}

function takeDouble(input: GuestInput): bigint | undefined {
  const value = scanDouble(input);
  return value === undefined ? undefined : bitsOfDouble(value);
}

function send({ cpu, devices }: Environment, bytes: Uint8Array): void {
  devices.write(deviceNumber(cpu.get64(R.out)), bytes);
}

function bytesOf(format: PrintFormat, word: bigint): Uint8Array {
  if (format === "byte") return Uint8Array.of(Number(word & 0xffn));
  return encodeText(String(format === "signed" ? BigInt.asIntN(64, word) : word));
}

function print(step: Step, format: PrintFormat, word: I64): void {
  const { m, run } = step;
  step.when(m.ne(m.get(R.out), Device.StandardOutput), () =>
    step.serveRarely((value) => send(run, bytesOf(format, value)), word),
  );
  m.print(format, format === "byte" ? m.low(word) : word);
}

const output: Meaning = (step, a) => {
  const { run } = step;
  if (a.isMemory) step.serve((pointer) => send(run, run.pages.readString(pointer)), a.pointer());
  else print(step, "byte", a.get());
};

const halt: Meaning = (step) => {
  const { cpu, timers, interrupts } = step.run;
  step.serveRarely(() => {
    if (timers.awaitOne() || cpu.awaitSignal()) interrupts.interrupt(Trap.Resume, step.m.next);
    else cpu.exit(0, "the processor halted, and no timer can resume it");
  });
};

const selfmod: Meaning = (step, a) => {
  const { cpu } = step.run;
  step.serveRarely((allowed) => {
    cpu.mode = withBit(cpu.mode, Mode.NoSelfModify, allowed === 0n);
  }, a.get());
};

function randomWord({ cpu }: Environment): bigint {
  return cpu.host.random(WORD_BYTES).reduceRight((word, byte) => (word << 8n) | BigInt(byte), 0n);
}

export const SERVICES = {
  input: reading("a byte", (input) => BigInt(input.take())),
  scan: reading("an integer", takeInteger),
  fscan: reading("a number", takeDouble),
  output,
  print: (step, a) => print(step, "signed", a.get()),
  uprint: (step, a) => print(step, "unsigned", a.get()),
  fprint: (step, a) => step.serve((bits) => send(step.run, encodeText(formatDouble(bits))), a.get()),

  err: (step) => step.serveRarely((status) => step.run.fail(status & 0xff), step.m.low(step.m.get(R.arg))),
  halt,
  timer: (step, a) => step.serveRarely((milliseconds) => step.run.timers.startClockTimer(milliseconds), a.get()),
  ctimer: (step, a) => step.serveRarely((steps) => step.run.timers.startCycleTimer(steps), a.get()),
  clock: giving(({ cpu }) => Math.floor(cpu.host.now())),
  cycles: giving(({ cpu }) => cpu.steps),
  perms: giving(({ pages }, pointer) => pages.at(Number(BigInt.asUintN(32, pointer))).permissions),

  selfmod,
  random: giving(randomWord),
  open: giving(({ devices, pages }, name) => devices.open(pages.readString(name))),
  close: giving(({ devices }, device) => devices.close(deviceNumber(device))),
  status: giving(({ devices }, device) => devices.status(deviceNumber(device))),
  poweroff: (step, a) => step.serveRarely((status) => step.run.cpu.exit(status & 0xff), step.m.low(a.get())),
} satisfies Record<string, Meaning>;
