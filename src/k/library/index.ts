import type { SourceFile } from "../../source/source-file";
import floatText from "./float.k?raw";
import standardText from "./std.k?raw";

export const STANDARD_LIBRARY: string = standardText;
export const FLOAT_LIBRARY: string = floatText;

/** The heading and the summary of each function that std.k offers. */
export const STANDARD_FUNCTIONS: ReadonlyMap<string, readonly [heading: string, summary: string]> = new Map([
  ["print_int", ["print_int(value : s32) : void", "Prints a signed number."]],
  ["print_uint", ["print_uint(value : u32) : void", "Prints an unsigned number."]],
  ["print_char", ["print_char(value : u8) : void", "Prints one byte."]],
  ["print_string", ["print_string(text : u8*) : void", "Prints the bytes up to a zero."]],
  ["print_f64", ["print_f64(value : f64) : void", "Prints a number with six decimals."]],
  ["read_int", ["read_int() : s32", "Reads a number, or gives 0 at the end of input."]],
  ["alloc", ["alloc(size : u32) : void*", "Gives a block of zeros, or `nullptr` if there is no room."]],
  ["free", ["free(block : void*) : void", "Gives back a block from `alloc`."]],
]);

export function isBuiltInFile({ text }: SourceFile): boolean {
  return text === standardText || text === floatText;
}
