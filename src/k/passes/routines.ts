import type { FunctionSymbol } from "../check/tree";
import type { Routine } from "../code/instruction";
import { lowerFunction } from "../lower/statements";
import { simplify } from "./simplify";

/** Each function's code before inlining. It is made when it is first needed, and never changed. */
export class Routines {
  private readonly made = new Map<FunctionSymbol, Routine>();

  /** Undefined if the function has errors, or is being checked. */
  find(symbol: FunctionSymbol): Routine | undefined {
    const known = this.made.get(symbol);
    const body = known ? undefined : symbol.body();
    if (!body) return known;
    const routine = lowerFunction(symbol, body);
    simplify(routine);
    this.made.set(symbol, routine);
    return routine;
  }

  /** For a program that has no errors. */
  get(symbol: FunctionSymbol): Routine {
    const routine = this.find(symbol);
    if (!routine) throw new Error(`\`${symbol.name.text}\` was refused without a reason`);
    return routine;
  }
}
