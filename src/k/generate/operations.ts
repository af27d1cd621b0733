/** Chooses the instructions for calculations and branches. */

import type { Condition, Operator } from "../code/operators";
import type { Location } from "./listing";
import { immediateForm, MNEMONICS } from "./mnemonics";
import { SCRATCH } from "./registers";
import type { Writer } from "./writer";

/** Signed tests against 0 and 1, which need no comparison. */
const SIGN_BRANCHES: Partial<Record<Condition, readonly string[]>> = { lt: ["bltz", "blez"], ge: ["bgez", "bgtz"] };

/** For `ge` and `geu` it gives the opposite. */
function calculate(out: Writer, operator: Operator, target: string, left: Location, right: Location): void {
  const first = out.read(left, SCRATCH[0]);
  const immediate = typeof right === "number" && immediateForm(operator, right);
  if (immediate) out.emit(immediate, target, first, right);
  else if (operator === "xor" && right === -1) out.emit("not", target, first);
  else withRegisters(out, operator, target, first, out.read(right, SCRATCH[1]));
}

function withRegisters(out: Writer, operator: Operator, target: string, left: string, right: string): void {
  const { registers: mnemonic, fetch } = MNEMONICS[operator];
  if (fetch) {
    out.emit(mnemonic, left, right);
    out.emit(fetch, target);
  } else if (operator === "sra") {
    // A negative number is inverted, shifted with zeros, and inverted again.
    out.emit("sra", "$at", left, 31);
    out.emit("xor", SCRATCH[0], left, "$at");
    out.emit(mnemonic, SCRATCH[0], SCRATCH[0], right);
    out.emit("xor", target, SCRATCH[0], "$at");
  } else out.emit(mnemonic, target, left, right);
}

export function writeBinary(out: Writer, operator: Operator, result: Location, left: Location, right: Location): void {
  out.produce(result, (target) => {
    calculate(out, operator, target, left, right);
    if (operator === "ge" || operator === "geu") out.emit("xori", target, target, 1);
  });
}

export function writeBranch(out: Writer, condition: Condition, left: Location, right: Location, label: string): void {
  const bySign = typeof right === "number" && SIGN_BRANCHES[condition]?.[right];
  if (bySign) out.emit(bySign, out.read(left, SCRATCH[0]), label);
  else if (condition === "eq" || condition === "ne") {
    out.emit(`b${condition}`, out.read(left, SCRATCH[0]), out.read(right, SCRATCH[1]), label);
  } else {
    calculate(out, condition, "$at", left, right);
    out.emit(condition.startsWith("lt") ? "bne" : "beq", "$at", "$zero", label);
  }
}
