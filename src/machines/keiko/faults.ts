import { Fault } from "../../model/fault";
import { hex, plural, quote } from "../../source/characters";
import { Address, type Image, LIMITS } from "./image";
import { ERROR_NAMES, type ErrorName } from "./isa";

/** Keiko's run-time errors, in words. */

/** An error that the course's interpreter reports too. On the other faults it crashes, or runs wild. */
export class RuntimeError extends Fault {
  /** @param headline What the original says, without the module. */
  constructor(
    code: string,
    readonly headline: string,
    detail?: string,
    hint?: string,
  ) {
    super(code, detail ? `${headline}: ${detail}` : headline, hint);
  }
}

/** Each one's code, and the original's wording, which the kits' tests compare. */
const ERRORS: Record<ErrorName, readonly [code: string, wording: string]> = {
  E_CAST: ["failed-cast", "dynamic type error in cast"],
  E_ASSIGN: ["wrong-record-type", "dynamic type error in record assignment"],
  E_CASE: ["no-matching-case", "no matching label in CASE statement"],
  E_WITH: ["no-matching-guard", "no matching type guard in WITH statement"],
  E_ASSERT: ["failed-assertion", "assertion failed"],
  E_RETURN: ["no-result", "function failed to return a result"],
  E_BOUND: ["index-out-of-range", "array bound error"],
  E_NULL: ["null-pointer", "null pointer error"],
  E_DIV: ["division-by-zero", "DIV or MOD by zero"],
  E_FDIV: ["division-by-zero", "division by zero"],
  E_STACK: ["stack-overflow", "stack overflow"],
  E_GLOB: ["local-procedure-stored", "assignment of local procedure"],
};

export function wordingOf(name: ErrorName): string {
  return ERRORS[name][1];
}

function onLine(wording: string, line: number): string {
  return line > 0 ? `${wording} on line ${line}` : wording;
}

function runtimeError(name: ErrorName, line: number, detail?: string, hint?: string): RuntimeError {
  return new RuntimeError(ERRORS[name][0], onLine(wordingOf(name), line), detail, hint);
}

export function failedCheck(name: ErrorName, line: number): never {
  throw runtimeError(name, line);
}

export function reportedError(code: number, line: number): never {
  const name: ErrorName | undefined = ERROR_NAMES[code - 1];
  if (name) failedCheck(name, line);
  throw new RuntimeError("unknown-error", onLine("the impossible has happened", line), `there is no error ${code}`);
}

export function failedAssertion(line: number, code: number): never {
  throw new RuntimeError(ERRORS.E_ASSERT[0], onLine(`${wordingOf("E_ASSERT")} (${code | 0})`, line));
}

export function outOfBounds(line: number, index: number, bound: number): never {
  throw runtimeError("E_BOUND", line, `the index is ${index | 0}, but the array has ${plural(bound | 0, "element")}`);
}

/** @param wanted The size of the frame or copy that does not fit, if it is a large one. */
export function stackOverflow(stackEnd: number, wanted?: number): RuntimeError {
  const size = `the stack has ${stackEnd - Address.Stack} bytes`;
  const detail = wanted === undefined ? size : `there is no room for ${wanted} more bytes; ${size}`;
  return runtimeError("E_STACK", 0, detail, "is there a recursion that never ends, or a loop that only pushes?");
}

export function divisionByZero(): never {
  throw new Fault(...ERRORS.E_DIV, "a `ZCHECK` before the division would name the line of the source program");
}

export function quotientOverflow(): never {
  throw new Fault("quotient-overflow", "the least integer divided by -1 does not fit");
}

export function ranIntoEnd(procedure: string): never {
  const hint = "`END` does not return; every path needs a `RETURN` of its own";
  throw new Fault("missing-return", `control has run into the \`END\` of ${quote(procedure)}`, hint);
}

export function notAProcedure({ symbols }: Image, verb: "call" | "pack", address: number): never {
  const name = symbols.find((symbol) => symbol.address === address && symbol.kind === "data")?.name;
  const what = name ? `the data ${quote(name)}` : address === 0 ? "null" : `${address | 0} (${hex(address)})`;
  const hint = name
    ? "to use a procedure that a variable holds, load it with `LDGW`"
    : "the procedure's address must be pushed last, after the arguments and the static link";
  throw new Fault("not-a-procedure", `cannot ${verb} ${what}: it is not a procedure`, hint);
}

export function badReturn(target: number): never {
  const hint =
    "the frame head was overwritten: by a store at offsets 0 to 11, past a local array, or after an underflow";
  throw new Fault("bad-return", `a return to ${hex(target)}, which no call leads back to`, hint);
}

export function noInstruction(address: number): never {
  throw new Fault("bad-jump", `control is at ${hex(address)}, where no path of the program leads`);
}

export function badLink(link: number): never {
  const message = `cannot pack the static link ${hex(link)}: it is neither 0 nor in the first 16 MiB of the stack`;
  throw new Fault("bad-static-link", message, "`PACK` takes the static link, and above it the procedure");
}

export function tooManyPacked(): never {
  throw new Fault("too-many-closures", `a run can pack at most ${LIMITS.packed} different procedures`);
}

export function outOfMemory(size: number, used: number): never {
  const message = `the heap has no room for a block of ${size | 0} bytes, with ${used} in use`;
  throw new Fault("out-of-memory", message, "blocks are never reclaimed, not even those from `newgc`");
}

export function noSuchArgument(index: number, count: number): never {
  throw new Fault("no-such-argument", `there is no argument ${index | 0}: \`argc\` is ${count}`);
}

export function unknownPrimitive(host: string): never {
  throw new Fault("unknown-primitive", `there is no built-in ${quote(host)}`);
}
