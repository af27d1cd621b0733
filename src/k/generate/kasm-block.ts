import { isMnemonic } from "../../machines/kasm/forms";
import { textOf } from "../../source/source-file";
import type { KasmBlock } from "../check/tree";
import type { Writer } from "./writer";

const MOVES_STACK = /^(?:\$sp|\$29|push[bw]|pop[bw]|enter|ret)$/i;
const CALLS = /^(?:jalr?|call|bal)$/i;

/** A label that is a mnemonic is left for the assembler to refuse. */
export function labelsOf({ words }: KasmBlock): string[] {
  return words.filter(({ text, definesLabel }) => definesLabel && !isMnemonic(text)).map(({ text }) => text);
}

/** Copies a block's lines into the listing, with its function's labels under their new names. */
export function writeKasmBlock(out: Writer, block: KasmBlock, renamed: ReadonlyMap<string, string>): void {
  const { file, start, end } = block.span;
  const has = (pattern: RegExp): boolean => block.words.some(({ text }) => pattern.test(text));
  const hidesFrame = has(MOVES_STACK) || (renamed.size > 0 && has(CALLS));
  const frame = hidesFrame ? { ...out.frame, phase: "unknown" as const } : out.frame;
  for (const referent of block.references.values()) out.labels.of(referent);
  const changes = block.words.filter(({ text }) => renamed.has(text)).reverse();

  out.listing.quote(out.span);
  let lineStart = start;
  for (const line of textOf(file.span(start, end)).split("\n")) {
    const span = file.span(lineStart, lineStart + line.trimEnd().length);
    lineStart += line.length + 1;
    let text = "";
    let copied = span.start;
    for (let word = changes.at(-1); word && word.span.start < span.end; word = changes.at(-1)) {
      text += file.text.slice(copied, word.span.start) + renamed.get(word.text);
      copied = word.span.end;
      changes.pop();
    }
    if (span.end === span.start) continue;
    const isVerbatim = copied === span.start;
    const shown = isVerbatim ? span : file.span(span.start + line.search(/\S/), span.end);
    out.listing.add({ text: text + file.text.slice(copied, span.end), span: shown, isVerbatim, frame });
  }
}
