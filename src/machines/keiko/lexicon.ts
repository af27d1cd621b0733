import type { Keyword, Lexicon } from "../../model/language";
import { wordingOf } from "./faults";
import { DIRECTIVES, ERROR_NAMES, operations, PREDEFINED, syntaxOf } from "./isa";
import { builtIns } from "./library";
import { isSpelledAsSymbol } from "./literals";

function keywords(): Keyword[] {
  const instructions = Array.from(operations().values(), (operation): Keyword => {
    const { name, summary } = operation;
    return { text: name, kind: name === "END" ? "directive" : "instruction", syntax: syntaxOf(operation), summary };
  });
  const directives = Object.entries(DIRECTIVES).map(
    ([text, [operands, summary]]): Keyword => ({
      text,
      kind: "directive",
      syntax: `${text} ${operands}`.trim(),
      summary,
    }),
  );
  const library = Array.from(
    builtIns(),
    ([text, { parameters, summary }]): Keyword => ({
      text,
      kind: "builtin",
      syntax: `${text}(${parameters.join(", ")})`,
      summary,
    }),
  );
  const numbers = Array.from(PREDEFINED, ([text, value]): Keyword => {
    const error = ERROR_NAMES.find((name) => name === text);
    const summary = error
      ? `Error ${value}: ${wordingOf(error)}.`
      : `The number ${value}, for a garbage collector's map.`;
    return { text, kind: "builtin", summary };
  });
  return [...instructions, ...directives, ...library, ...numbers];
}

export function lexicon(): Lexicon {
  return {
    comment: /!(?<=^[^\S\n]*!).*/my,
    // There are no quoted strings.
    string: /(?!)/y,
    number: /[+-]?\.?\d\S*/y,
    word: /[^\s\d-]\S*/y,
    lineComment: "!",
    ignoresKeywordCase: false,
    keywords: keywords(),
    isValidName: isSpelledAsSymbol,
  };
}
