import type { Keyword, Lexicon } from "../model/language";
import { STANDARD_FUNCTIONS } from "./library";
import { NUMBER } from "./syntax/lex";
import { RESERVED_WORDS, type ReservedWord, TYPE_WORDS } from "./syntax/words";

const WORDS: Readonly<Record<ReservedWord, readonly [summary: string, syntax?: string]>> = {
  u8: ["An unsigned integer of 1 byte, from 0 to 255."],
  u16: ["An unsigned integer of 2 bytes, from 0 to 65535."],
  u32: ["An unsigned integer of 4 bytes, from 0 to 4294967295."],
  s8: ["A signed integer of 1 byte, from -128 to 127."],
  s16: ["A signed integer of 2 bytes, from -32768 to 32767."],
  s32: ["A signed integer of 4 bytes, from -2147483648 to 2147483647."],
  f32: ["An IEEE 754 number of 4 bytes, computed in software."],
  f64: ["An IEEE 754 number of 8 bytes, computed in software."],
  void: ["No result. A `void*` converts to and from any pointer."],
  struct: ["Fields that follow each other.", "struct NAME { FIELD : TYPE; ... };"],
  union: ["Fields that share their memory.", "union NAME { FIELD : TYPE; ... };"],
  enum: [
    "Named integer constants, counting up from 0 or from the last given value.",
    "enum NAME [: TYPE] { MEMBER [= VALUE], ... };",
  ],
  const: ["The variable cannot be assigned to.", "const NAME : TYPE = VALUE;"],
  static: ["The variable is in the data segment, and keeps its value between calls.", "static NAME : TYPE [= VALUE];"],
  inline: [
    "Replaces the calls of a function, or those in an expression, by the function's body.",
    "inline FUNCTION | inline VALUE",
  ],
  comptime: ["Works a value out while compiling. It may call functions.", "comptime VALUE"],
  sizeof: ["The bytes of a type, or of a value that is not evaluated, as a `u32`.", "sizeof(TYPE) | sizeof VALUE"],
  kasm: [
    "KASM text. First in a function, it has the arguments in $a0 to $a3; last, it leaves the result in $t0.",
    "kasm { TEXT }",
  ],
  asm: ["Another spelling of `kasm`.", "asm { TEXT }"],
  nullptr: ["The `void*` with the value 0."],
  true: ["The `u8` with the value 1."],
  false: ["The `u8` with the value 0."],
  if: ["Runs a statement if a value is not zero.", "if (TEST) STATEMENT [else STATEMENT]"],
  else: ["What the nearest `if` runs when its test is zero.", "if (TEST) STATEMENT else STATEMENT"],
  while: ["Repeats a statement for as long as a value is not zero.", "while (TEST) STATEMENT"],
  do: ["Runs a statement, and again for as long as a value is not zero.", "do STATEMENT while (TEST);"],
  for: ["A loop with a start, a test before each round and a step after it.", "for (START; TEST; STEP) STATEMENT"],
  switch: ["Jumps to the `case` for an integer.", "switch (VALUE) { case CONSTANT: ... default: ... }"],
  case: ["Where a `switch` goes for one value. It runs on into the next case unless it breaks.", "case CONSTANT:"],
  default: ["Where a `switch` goes when no `case` matches.", "default:"],
  break: ["Leaves the innermost loop or `switch`.", "break;"],
  continue: ["Goes on to the next round of the innermost loop.", "continue;"],
  goto: ["Jumps to a label of this function.", "goto LABEL;"],
  return: ["Leaves the function, with its result.", "return [VALUE];"],
};

export function lexicon(): Lexicon {
  const words = Object.entries(WORDS).map(
    ([text, [summary, syntax]]): Keyword => ({
      text,
      kind: TYPE_WORDS.has(text) ? "type" : "keyword",
      summary,
      ...(syntax && { syntax }),
    }),
  );
  const functions = Array.from(
    STANDARD_FUNCTIONS,
    ([text, [syntax, summary]]): Keyword => ({ text, kind: "builtin", syntax, summary: `${summary} It is in std.k.` }),
  );
  const include: Keyword = {
    text: "%include",
    kind: "directive",
    syntax: '%include "FILE"',
    summary: "Puts a file here, unless the program has it already. std.k is built in.",
  };
  return {
    // `#` is a comment in a `kasm` block, and means nothing outside one.
    comment: /(?:\/\/|#).*|\/\*[\s\S]*?(?:\*\/|$)/y,
    string: /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/y,
    number: new RegExp(NUMBER),
    word: /%include\b|[A-Za-z_]\w*/y,
    lineComment: "//",
    ignoresKeywordCase: false,
    keywords: [...words, include, ...functions],
    isValidName: (name) => /^[A-Za-z_]\w*$/.test(name) && !RESERVED_WORDS.has(name),
  };
}
