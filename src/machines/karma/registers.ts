import { RegisterFile } from "../../ir/value";
import { programCounterView, type RegisterView, viewOf } from "../../model/machine";
import { REGISTER_NAMES } from "./isa";

export const FRAME = 13;
export const STACK = 14;
export const PC = 15;

const file = new RegisterFile();

/** r0 to r14. The engine's program counter is r15. */
export const GENERAL = REGISTER_NAMES.slice(0, PC).map((name) => file.add(name, "i32"));

/** The flags are kept as two numbers that compare as the last comparison did, so that a jump tests them directly. */
export const COMPARED_LEFT = file.add("left", "i32");
export const COMPARED_RIGHT = file.add("right", "i32");

/** No two numbers give the flags that the machine starts with, so that state is a mode. */
export enum Mode {
  NeverCompared = 0,
  Compared = 1,
}

const FLAGS = { equal: 0b110001n, greater: 0b010110n, less: 0b101010n };

const flagsView: RegisterView = {
  name: "flags",
  bits: 32,
  role: "flags",
  holders: [COMPARED_LEFT, COMPARED_RIGHT],
  read(cpu) {
    if (cpu.mode === Mode.NeverCompared) return 0n;
    const [left, right] = [cpu.get(COMPARED_LEFT), cpu.get(COMPARED_RIGHT)];
    return left === right ? FLAGS.equal : left > right ? FLAGS.greater : FLAGS.less;
  },
  write(cpu, value) {
    if (value !== 0n && !Object.values(FLAGS).includes(value)) return false;
    cpu.mode = value === 0n ? Mode.NeverCompared : Mode.Compared;
    cpu.set(COMPARED_LEFT, Number(value === FLAGS.greater));
    cpu.set(COMPARED_RIGHT, Number(value === FLAGS.less));
    return true;
  },
};

export const REGISTER_VIEWS: readonly RegisterView[] = [
  ...GENERAL.slice(0, FRAME).map((register) => viewOf(register)),
  viewOf(GENERAL[FRAME], { role: "frame", aliases: ["fp"] }),
  viewOf(GENERAL[STACK], { role: "stack", aliases: ["sp"] }),
  programCounterView(REGISTER_NAMES[PC], ["pc"]),
  flagsView,
];
