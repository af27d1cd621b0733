import { Fault } from "../../model/fault";
import { hex } from "../../source/characters";
import { formatDouble } from "./double-text";
import { LAST_ADDRESS, SYSTEM_CALLS_HINT } from "./isa";

/** Karma's run-time errors, in words. */

function raise(code: string, message: string, hint?: string): never {
  throw new Fault(code, message, hint);
}

/** Karma's numbers are unsigned, but a very large one was usually meant to be negative. */
export function showWord(word: number): string {
  return word >= 2 ** 31 ? `${word} (${word | 0} if signed)` : String(word);
}

export function divisionByZero(): never {
  raise("division-by-zero", "division by zero");
}

export function quotientOverflow(dividend: bigint, divisor: number, high: string): never {
  const hint = `the dividend has 64 bits, with its high half in ${high}; for a 32-bit one, first do \`lc ${high} 0\``;
  raise("quotient-overflow", `the quotient of ${dividend} / ${divisor} does not fit in a register`, hint);
}

export function shiftTooFar(count: number): never {
  raise("shift-too-far", `a shift by ${showWord(count)} bits; the most is 31`);
}

export function doubleOutOfRange(bits: bigint): never {
  const hint = "`dtoi` gives an unsigned number, from 0 to 4294967295";
  raise("conversion-overflow", `the double ${formatDouble(bits)} does not fit in a register`, hint);
}

export function notACharacter(code: number): never {
  raise(
    "bad-character",
    `PUTCHAR cannot print ${showWord(code)}: a character is at most 255`,
    "system call 102 prints a number",
  );
}

export function jumpBeyondMemory(target: number): never {
  raise("bad-jump", `a jump to ${hex(target)}, which is beyond the last address, ${hex(LAST_ADDRESS)}`);
}

export function returnBeyondMemory(target: number): never {
  const hint = "the return address on the stack was overwritten, or the stack is not as the call left it";
  raise("bad-jump", `a return to ${hex(target)}, which is beyond the last address, ${hex(LAST_ADDRESS)}`, hint);
}

export function pairAtLastRegister(): never {
  raise("bad-register-pair", "a pair of registers cannot start at r15, since there is no r16");
}

export function stackOverflow(bound: number): never {
  raise("stack-overflow", `stack overflow: the configuration bounds the stack to ${bound} words`);
}

export function blockedRegister(name: string, isWrite: boolean): never {
  raise("blocked-register", `the configuration blocks ${isWrite ? "writing" : "reading"} ${name}`);
}

export function unknownSystemCall(code: number): never {
  raise("unknown-system-call", `there is no system call ${code}`, SYSTEM_CALLS_HINT);
}

export function unknownOpcode(word: number, hint: string | undefined): never {
  raise("unknown-instruction", `the word ${hex(word, 8)} is not a command: there is no opcode ${word >>> 24}`, hint);
}

export function badInput(call: string, problem: string): never {
  raise("bad-input", `${call} ${problem}`);
}
