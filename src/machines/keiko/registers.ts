import { RegisterFile } from "../../ir/value";

const file = new RegisterFile();

export const BP = file.add("bp", "i32");
/** Kept up only while a procedure has its stack in memory. A return leaves the callee's bp here, for the slide. */
export const SP = file.add("sp", "i32");
export const STATIC_LINK = file.add("sl", "i32");
/** The heap from `HEAP_NEXT` to `HEAP_END` can be handed out with no more ado. */
export const HEAP_NEXT = file.add("heap", "i32");
export const HEAP_END = file.add("heapEnd", "i32");
/** What was the top word of the callee's stack, and the one below. */
export const RESULT = ["result", "resultHigh"].map((name) => file.add(name, "i32"));

/**
 * The evaluation stack, deepest word first. They are declared from the top down, because the low half of a double is
 * the upper word.
 */
export const SLOTS = Array.from({ length: 64 }, (_, at) => file.add(`s${63 - at}`, "i32")).reverse();

export const ALL_REGISTERS = file.all;
