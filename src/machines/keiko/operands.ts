import { explainStrangeCharacter, quote } from "../../source/characters";
import type { Diagnostics } from "../../source/diagnostics";
import { type Span, textOf } from "../../source/source-file";
import { parseBytes, parseInteger, parseLong, parseReal } from "./literals";

const INTEGER_FORMS = "write it in decimal (42) or hexadecimal (0x2a); a leading 0 makes it octal";

/** Reads the operands that are literals. A bad one is reported, and counts as zero. */
export class Literals {
  constructor(private readonly diagnostics: Diagnostics) {}

  integer(span: Span): number {
    return parseInteger(textOf(span)) ?? this.refuse(span, "a whole number", INTEGER_FORMS) ?? 0;
  }

  count(span: Span, most: number): number {
    const value = this.integer(span);
    // The low word of a number that is far too large might be in range.
    const isWhole = span.end - span.start < 10 || !parseLong(textOf(span))?.[1];
    if (value >= 0 && value <= most && isWhole) return value;
    return this.refuse(span, `a number from 0 to ${most}`, undefined) ?? 0;
  }

  /** Low word first. */
  words(span: Span, kind: "long" | "float" | "double"): number[] {
    const text = textOf(span);
    if (kind === "long") return parseLong(text) ?? this.refuse(span, "a whole number", INTEGER_FORMS) ?? [];
    return parseReal(text, kind) ?? this.refuse(span, "a real number", "write it like 1.5, -2e10, inf or nan") ?? [];
  }

  bytes(span: Span): Uint8Array {
    const hint = "`STRING 486900` is the text Hi and a zero byte";
    return parseBytes(textOf(span)) ?? this.refuse(span, "pairs of hexadecimal digits", hint) ?? new Uint8Array();
  }

  private refuse(span: Span, wanted: string, hint: string | undefined): undefined {
    const text = textOf(span);
    // An operand that is missing has been reported already.
    if (text === "") return;
    this.diagnostics.error(span, `expected ${wanted}, but found ${quote(text)}`, {
      hint: explainStrangeCharacter(text) ?? hint,
    });
  }
}
