import { isCall, type Operand, type Routine } from "../code/instruction";
import { allocate } from "./allocate";
import type { Constant } from "./hoist";
import type { FrameLayout, Location } from "./listing";
import { ARGUMENT_REGISTERS, CALLEE_SAVED } from "./registers";
import { register } from "./writer";

/** Where everything of one function is. From `$sp` up: arguments for its calls, saved registers, temps, locals. */
export class Frame implements FrameLayout {
  readonly bytes: number;
  readonly saved = new Map<string, number>();
  private readonly homes: Location[] = [];
  private readonly localsStart: number;

  /**
   * @param constants The temps that only hold a constant.
   * @param returns False for a function that ends the program, and so need save nothing.
   */
  constructor(routine: Routine, constants: ReadonlyMap<number, Constant>, returns: boolean) {
    const registers = allocate(routine, (id) => returns && constants.has(id));
    const calls = routine.code.filter(isCall);
    let top = 4 * calls.reduce((most, { args }) => Math.max(most, args.length - ARGUMENT_REGISTERS.length), 0);
    const nextSlot = (): number => {
      top += 4;
      return top - 4;
    };
    const changed = [...(calls.length > 0 ? ["$ra"] : []), ...CALLEE_SAVED.filter((name) => registers.includes(name))];
    if (returns) for (const name of changed) this.saved.set(name, nextSlot());
    for (const [id, name] of registers.entries()) {
      if (name) this.homes[id] = register(name);
      else if (name === null && !constants.has(id)) this.homes[id] = { kind: "slot", offset: nextSlot() };
    }
    this.localsStart = top;
    this.bytes = top + routine.frameBytes;
    for (const [id, constant] of constants) this.homes[id] ??= this.locate(constant);
  }

  locate(operand: Operand): Location {
    if (typeof operand === "number" || operand.kind === "static") return operand;
    return operand.kind === "temp"
      ? this.homes[operand.id]
      : { kind: "stack", offset: this.localsStart + operand.offset };
  }
}

/**
 * Where a word is passed: in a register, or past those on the stack.
 * @param base The offset at which the caller's `$sp` points.
 */
export function passedAt(index: number, registers: readonly string[], base = 0): Location {
  return index < registers.length
    ? register(registers[index])
    : { kind: "slot", offset: base + 4 * (index - registers.length) };
}
