import { type Span, textOf } from "../../source/source-file";

/** A comment, a string, a character, a word or a brace. */
const PIECE = /#.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^\\\n])'|[$.]?\w+|\}/g;

/** A word in a `kasm` block: a mnemonic, a label, a directive or a register. */
export interface KasmWord {
  readonly text: string;
  readonly span: Span;
  readonly definesLabel: boolean;
}

/** The offset of the `}` that ends a block's text, if it has one. */
export function endOfKasm(text: string, start: number): number | undefined {
  PIECE.lastIndex = start;
  for (let piece = PIECE.exec(text); piece; piece = PIECE.exec(text)) if (piece[0] === "}") return piece.index;
  return undefined;
}

export function wordsOfKasm(block: Span): KasmWord[] {
  const source = textOf(block);
  const colon = /[ \t]*:/y;
  const words: KasmWord[] = [];
  let previousEnd = 0;
  let afterLabel = true;
  for (const { 0: text, index } of source.matchAll(new RegExp(PIECE.source, "g"))) {
    // In `.word name:3` the colon repeats a value.
    const opensStatement: boolean = afterLabel || source.slice(previousEnd, index).includes("\n");
    previousEnd = index + text.length;
    colon.lastIndex = previousEnd;
    afterLabel = opensStatement && /^[A-Za-z_]/.test(text) && colon.test(source);
    if (!/^[$.A-Za-z_]/.test(text)) continue;
    const span = block.file.span(block.start + index, block.start + previousEnd);
    words.push({ text, span, definesLabel: afterLabel });
  }
  return words;
}
