import { ESCAPES } from "../../machines/kasm/tokens";
import type { Span } from "../../source/source-file";
import { readWord } from "../check/objects";
import type { StaticObject } from "../check/tree";
import { alignmentOf } from "../check/types";
import type { Output } from "./function";

const VALUES_ON_A_LINE = 12;
/** A run of zeros of this many bytes is written as `.space`. */
const SHORTEST_SPACE = 32;

/** @param places Where the program's globals are declared. */
export function writeData(output: Output, places: ReadonlyMap<StaticObject, Span>): void {
  const { listing, labels, tables } = output;
  if (labels.objects.length + tables.size === 0) return;
  listing.gap();
  listing.statement(".data");
  // A `kasm` block may have left data of any length.
  let isAligned = false;
  // The list grows as the objects that are pointed to get their labels.
  for (const object of labels.objects) {
    const span = places.get(object);
    const unit = alignmentOf(object.type) === 4 ? 4 : 1;
    listing.quote(span);
    if (!isAligned && alignmentOf(object.type) > 1) {
      listing.statement(".align 2");
      isAligned = true;
    }
    listing.label(labels.of(object));
    const text = object.role === "string" ? stringDirective(object.bytes) : undefined;
    for (const directive of text ? [text] : directives(object, unit, output)) listing.statement(directive, span);
    isAligned &&= object.type.bytes % 4 === 0;
  }
  for (const [label, targets] of tables) {
    listing.label(label);
    for (const row of rows(".word", targets)) listing.statement(row);
  }
}

function rows(directive: string, values: readonly (string | number)[]): string[] {
  const lines: string[] = [];
  for (let at = 0; at < values.length; at += VALUES_ON_A_LINE) {
    lines.push(`${directive} ${values.slice(at, at + VALUES_ON_A_LINE).join(", ")}`);
  }
  return lines;
}

/** Undefined unless KASM can write every byte in plain ASCII. */
function stringDirective(bytes: Uint8Array): string | undefined {
  const spelled = Array.from(bytes.subarray(0, -1), (byte) => {
    const character = String.fromCharCode(byte);
    if (/[ !#-[\]-~]/.test(character)) return character;
    const letter = [...ESCAPES].find(([, meant]) => meant === character)?.[0];
    return letter && `\\${letter}`;
  });
  return spelled.includes(undefined) ? undefined : `.asciiz "${spelled.join("")}"`;
}

function* directives(object: StaticObject, unit: 1 | 4, { labels }: Output): Generator<string> {
  const directive = unit === 4 ? ".word" : ".byte";
  let values: (string | number)[] = [];
  let written = 0;
  for (let at = 0; at < object.bytes.length; at += unit) {
    const word = readWord(object, at, unit) ?? 0;
    if (word === 0) continue;
    if (at - written >= SHORTEST_SPACE) {
      yield* rows(directive, values);
      yield `.space ${at - written}`;
      values = [];
    } else for (; written < at; written += unit) values.push(0);
    values.push(typeof word === "number" ? word : labels.at(word.object, word.offset));
    written = at + unit;
  }
  yield* rows(directive, values);
  if (written < object.type.bytes) yield `.space ${object.type.bytes - written}`;
}
