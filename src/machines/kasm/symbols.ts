import type { AssemblyContext } from "../../model/language";
import type { ProgramSymbol } from "../../model/program";
import { encodeText } from "../../source/decode";
import { withoutExtension } from "../../source/paths";
import { wordsOf } from "./executable";
import { isValidName } from "./forms";
import { DATA_START, decode, endsFlow, INSTRUCTIONS, isCall, TEXT_START, targetOf } from "./isa";

export const SYMBOLS_EXTENSION = ".ksym";
const LONGEST_NAME = 255;

type Named = Pick<ProgramSymbol, "name" | "address">;

/** The entry, where it jumps at once, and all that is called by name. */
export function functionStarts(text: Uint8Array): Set<number | undefined> {
  const starts = new Set<number | undefined>([TEXT_START]);
  const words = wordsOf(text);
  for (let at = 0; at < words.length; at++) {
    const instruction = INSTRUCTIONS[words[at] >>> 26];
    const calls = instruction && isCall(instruction);
    const decoded = calls || at === 0 ? decode(words[at], TEXT_START + 4 * at) : undefined;
    if (decoded && (calls || endsFlow(decoded))) starts.add(targetOf(decoded));
  }
  return starts;
}

export function classify(labels: readonly Named[], text: Uint8Array): ProgramSymbol[] {
  const starts = functionStarts(text);
  return labels.map(({ name, address }) => ({
    name,
    address,
    kind: address >= DATA_START ? "data" : starts.has(address) ? "function" : "label",
  }));
}

/** For each symbol: a length byte, the name and the address. A name too long for that is left out. */
export function writeSymbols(symbols: readonly Named[]): Uint8Array {
  const kept = symbols.filter(({ name }) => name.length <= LONGEST_NAME);
  const bytes = new Uint8Array(kept.reduce((sum, { name }) => sum + name.length + 5, 0));
  const view = new DataView(bytes.buffer);
  let at = 0;
  for (const { name, address } of kept) {
    bytes[at++] = name.length;
    for (const character of name) bytes[at++] = character.charCodeAt(0);
    view.setUint32(at, address, true);
    at += 4;
  }
  return bytes;
}

/** The symbols beside an executable. The program does not need them, so a damaged file is only a warning. */
export function readSymbols(executable: string, { readFile, diagnostics }: AssemblyContext): Named[] {
  const path = withoutExtension(executable) + SYMBOLS_EXTENSION;
  const found = readFile(path);
  if (!("content" in found)) return [];
  const bytes = typeof found.content === "string" ? encodeText(found.content) : found.content;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const addresses = new Map<string, number>();
  for (let at = 0; at < bytes.length; ) {
    const end = at + 1 + bytes[at];
    if (end + 4 > bytes.length) {
      diagnostics.warning(path, `the symbol at byte ${at} is cut short, so the file is not used`);
      return [];
    }
    const name = String.fromCharCode(...bytes.subarray(at + 1, end));
    if (isValidName(name)) addresses.set(name, view.getUint32(end, true));
    at = end + 4;
  }
  return Array.from(addresses, ([name, address]) => ({ name, address }));
}
