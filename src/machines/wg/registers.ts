import { type Register, RegisterFile } from "../../ir/value";
import type { Cpu } from "../../model/cpu";
import { programCounterView, type RegisterView, viewOf } from "../../model/machine";
import { REGISTER_NAMES, type RegisterName } from "./isa";
import { pageStart } from "./memory-map";

const file = new RegisterFile();

type PointerName = "sp" | "hp" | "cp";
const POINTER_NAMES: readonly string[] = ["sp", "hp", "cp"];

/** By number. The stack pointers are held as addresses; each names the word that the next push fills. */
export const REGISTERS: readonly (Register<"i64"> | Register<"i32">)[] = REGISTER_NAMES.map((name) =>
  POINTER_NAMES.includes(name) ? file.add(name, "i32") : file.add(name, "i64"),
);

export const R = Object.fromEntries(REGISTERS.map((register) => [register.name, register])) as {
  readonly [Name in RegisterName]: Register<Name extends PointerName ? "i32" : "i64">;
};

/** The last comparison is kept as two numbers that compare as it did, so that a condition tests them directly. */
export const COMPARED_LEFT = file.add("left", "i64");
export const COMPARED_RIGHT = file.add("right", "i64");

/** The bounds of the stacks' mapped pages; see `Mapping`. */
export const DATA_END = file.add("data end", "i32");
export const HIGH_START = file.add("high start", "i32");
export const CALLS_END = file.add("calls end", "i32");

/** With [cp] here, `return` is no plain one: it leaves a page, a system call or a handler. */
export const RETURN_FLOOR = file.add("return floor", "i32");

export const ALL_REGISTERS: readonly Register[] = file.all;

export enum Mode {
  Privileged = 1,
  NoSelfModify = 2,
  /** The last comparison was of a NaN, which no two integers can stand for. */
  Unordered = 4,
  /** The bits above these tell which traps are masked while an instruction runs again; see `Masks`. */
  Lasting = 7,
}

export function withBit(mode: number, bit: Mode, isSet: boolean): number {
  return isSet ? mode | bit : mode & ~bit;
}

const UNORDERED = 16n;

/** For each outcome of a comparison, two numbers that have it. Its bits are 1 less, 2 greater, 4 below and 8 above. */
const OUTCOMES = new Map<bigint, readonly [bigint, bigint]>([
  [0n, [0n, 0n]],
  [5n, [0n, 1n]],
  [10n, [1n, 0n]],
  [9n, [-1n, 0n]],
  [6n, [0n, -1n]],
  [UNORDERED, [0n, 0n]],
]);

export function readComparison(cpu: Cpu): bigint {
  if (cpu.mode & Mode.Unordered) return UNORDERED;
  const [left, right] = [cpu.get64(COMPARED_LEFT), cpu.get64(COMPARED_RIGHT)];
  if (left === right) return 0n;
  return (BigInt.asIntN(64, left) < BigInt.asIntN(64, right) ? 1n : 2n) | (left < right ? 4n : 8n);
}

/** False, with nothing changed, if no comparison has that outcome. */
export function writeComparison(cpu: Cpu, outcome: bigint): boolean {
  const pair = OUTCOMES.get(outcome);
  if (!pair) return false;
  cpu.set64(COMPARED_LEFT, pair[0]);
  cpu.set64(COMPARED_RIGHT, pair[1]);
  cpu.mode = withBit(cpu.mode, Mode.Unordered, outcome === UNORDERED);
  return true;
}

/** Only the operating system can take a stack to another page. */
function pointerView(register: Register<"i32">): RegisterView {
  const write = (cpu: Cpu, value: bigint): boolean => {
    const floor = register === R.cp ? cpu.get(RETURN_FLOOR) : 0;
    if (value < floor || pageStart(Number(value)) !== pageStart(cpu.get(register))) return false;
    cpu.set(register, Number(value));
    return true;
  };
  return viewOf(register, register === R.sp ? { write, role: "stack" } : { write });
}

export const REGISTER_VIEWS: readonly RegisterView[] = [
  ...REGISTERS.map((register) => (register.type === "i32" ? pointerView(register) : viewOf(register))),
  programCounterView("pc"),
  {
    name: "cond",
    aliases: ["flags"],
    bits: 32,
    role: "flags",
    holders: [COMPARED_LEFT, COMPARED_RIGHT],
    read: readComparison,
    write: writeComparison,
  },
];
