import { printable } from "../../source/characters";
import { lineOf, type Span, textOf } from "../../source/source-file";
import type { ConstantWord, Variable } from "../check/tree";

/** Where a word is. An offset counts from `$sp` as it is in the function's body. */
export type Location =
  | ConstantWord
  | { readonly kind: "register"; readonly name: string }
  /** A `slot` is the word at that offset; a `stack` is the address itself. */
  | { readonly kind: "slot" | "stack"; readonly offset: number };

/** The variables in scope, innermost first. */
export interface Visible {
  readonly variable: Variable;
  /** Its words, or else its address. A variable in the data segment has none. */
  readonly home: readonly Location[];
  readonly isInMemory: boolean;
  readonly outer: Visible | undefined;
}

export interface FrameLayout {
  readonly bytes: number;
  /** The offset of each register that is kept for the caller. */
  readonly saved: ReadonlyMap<string, number>;
}

/** What the debugger needs to know at one instruction. */
export interface FrameState {
  readonly layout: FrameLayout;
  /**
   * While the frame is `absent` or `reserved`, the caller's registers are still in place. A `kasm` block that moves
   * `$sp` makes it `unknown`.
   */
  readonly phase: "absent" | "reserved" | "complete" | "unknown";
  readonly visible: Visible | undefined;
}

export interface Line {
  readonly text: string;
  readonly span?: Span | undefined;
  /** Set if the text is the span's own, column for column. */
  readonly isVerbatim?: boolean;
  readonly frame?: FrameState | undefined;
}

/** The first line of every listing. */
export const GENERATED_MARK = "# Compiled from K by Orrery.";

const INDENT = " ".repeat(8);
const LONGEST_COMMENT = 110;

/** The KASM text, with what each line came from. */
export class Listing {
  readonly lines: Line[] = [{ text: GENERATED_MARK }];
  private quoted: { readonly span: Span; readonly line: number } | undefined;

  add(line: Line): void {
    this.lines.push(line);
  }

  label(name: string): void {
    this.add({ text: `${name}:` });
  }

  statement(text: string, span?: Span, frame?: FrameState): void {
    this.add({ text: INDENT + text, span, frame });
  }

  instruction(mnemonic: string, operands: readonly (string | number)[], span?: Span, frame?: FrameState): void {
    this.quote(span);
    this.statement(operands.length === 0 ? mnemonic : `${mnemonic.padEnd(5)} ${operands.join(", ")}`, span, frame);
  }

  /** Shows the K line as a comment, unless it is the one that was shown last. */
  quote(span: Span | undefined): void {
    if (!span || span === this.quoted?.span) return;
    const line = lineOf(span);
    const { file } = span;
    const isSameFile = file === this.quoted?.span.file;
    if (!isSameFile || line !== this.quoted?.line) {
      const { start, end } = file.lineSpan(line);
      const text = textOf(file.span(start, Math.min(end, start + 2 * LONGEST_COMMENT))).trim();
      const shown = text.length > LONGEST_COMMENT ? `${text.slice(0, LONGEST_COMMENT)}...` : text;
      this.add({ text: printable(`# ${isSameFile ? "" : `${file.name}:`}${line}: ${shown}`).replaceAll("\n", " ") });
    }
    this.quoted = { span, line };
  }

  /** A blank line. The next quotation names its file. */
  gap(): void {
    this.add({ text: "" });
    this.quoted = undefined;
  }

  text(): string {
    return `${this.lines.map(({ text }) => text).join("\n")}\n`;
  }
}
