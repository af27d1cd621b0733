/** The calling convention, and the jobs that the generator gives to registers. */

import { SERVICE_NAMES } from "../../machines/kasm/isa";
import type { Instruction } from "../code/instruction";

export const ARGUMENT_REGISTERS: readonly string[] = ["$a0", "$a1", "$a2", "$a3"];
export const RESULT_REGISTERS: readonly string[] = ["$v0", "$v1"];
export const KASM_RESULT_REGISTER = "$t0";
export const SERVICE_REGISTERS: readonly string[] = ["$v0", "$a0"];

/** They never hold a temp. They carry constants, and temps that live in the frame, to an instruction. */
export const SCRATCH = ["$t8", "$t9"] as const;

/** Each in the order in which they are handed out. */
export const CALLER_SAVED: readonly string[] = "$t0 $t1 $t2 $t3 $t4 $t5 $t6 $t7 $v1 $a3 $a2 $a1 $a0 $v0".split(" ");
export const CALLEE_SAVED: readonly string[] = "$s0 $s1 $s2 $s3 $s4 $s5 $s6 $s7 $s8 $s9".split(" ");

/** The registers in which an instruction wants its first arguments, and leaves its first results. */
export function fixedRegisters(step: Instruction): { args: readonly string[]; results: readonly string[] } | undefined {
  switch (step.op) {
    case "receive":
      return { args: [], results: ARGUMENT_REGISTERS };
    case "return":
      return { args: RESULT_REGISTERS, results: [] };
    case "call":
    case "float":
      return { args: ARGUMENT_REGISTERS, results: RESULT_REGISTERS };
    case "kasm":
      return { args: ARGUMENT_REGISTERS, results: [KASM_RESULT_REGISTER] };
    case "system":
      return { args: SERVICE_REGISTERS, results: [step.args[0] === SERVICE_NAMES.indexOf("allocate") ? "$v0" : "$a0"] };
    default:
      return undefined;
  }
}
