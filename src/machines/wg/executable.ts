import { checkLoadable, checksumOf, startsWith, wordsAt } from "../../model/executable-format";
import { concatenate, decodeText, encodeText } from "../../source/decode";
import { rejection } from "../../source/diagnostics";
import { type Image, type ImageSymbol, mainOf, PROGRAM_PLACEMENT, scratchStartOf } from "./image";
import { CONVENTIONS } from "./isa";
import { bytesOfWords } from "./literals";
import { isWithin, MEMORY_WORDS, TRAP_TABLE, WORD_BYTES } from "./memory-map";
import { isValidName } from "./names";

const SIGNATURE = "\x7fwgexec\0";
const VERSION = 1;
const KINDS = ["function", "label", "data"] as const;

/** After the signature come these 32-bit numbers, then the four sections, then the symbols as lines of text. */
enum Header {
  Version = 8,
  /** Of all that follows it. */
  Checksum = 12,
  /** The words of each section: code, data, read-only memory and pool. */
  Sizes = 16,
  /** The zeros after the stored data. */
  Zeros = 32,
  SymbolBytes = 36,
  End = 40,
}

export function hasSignature(bytes: Uint8Array): boolean {
  return startsWith(bytes, SIGNATURE);
}

export function writeImage(name: string, { code, data, rom, pool, symbols }: Image): Uint8Array {
  const stored = data.subarray(0, data.findLastIndex((word) => word !== 0n) + 1);
  const sections = [code, stored, rom, pool];
  const lines = symbols.map(
    ({ name, kind, address, size, convention = "-" }) => `${name} ${kind} ${address} ${size} ${convention}\n`,
  );
  const text = encodeText(lines.join(""));
  const bytes = concatenate([new Uint8Array(Header.End), ...sections.map(bytesOfWords), text]);
  checkLoadable(name, bytes.length);
  const view = new DataView(bytes.buffer);
  bytes.set(encodeText(SIGNATURE));
  view.setUint32(Header.Version, VERSION, true);
  for (const [at, { length }] of sections.entries()) view.setUint32(Header.Sizes + 4 * at, length, true);
  view.setUint32(Header.Zeros, data.length - stored.length, true);
  view.setUint32(Header.SymbolBytes, text.length, true);
  view.setUint32(Header.Checksum, checksumOf(bytes.subarray(Header.Sizes)), true);
  return bytes;
}

export function readImage(name: string, bytes: Uint8Array): Image {
  const refuse = (problem: string): never => {
    throw rejection(name, problem, { hint: "assemble it again from its source" });
  };
  if (!hasSignature(bytes)) refuse("this is not a wg executable: it does not start with the signature");
  if (bytes.length < Header.End) refuse(`the executable is cut short: its header alone takes ${Header.End} bytes`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const field = (offset: number): number => view.getUint32(offset, true);
  if (field(Header.Version) !== VERSION)
    refuse(`the executable has format version ${field(Header.Version)}, and only ${VERSION} is known`);
  const sizes = wordsAt(bytes, Header.Sizes, 4);
  const expected = sizes.reduce((sum, size) => sum + size * WORD_BYTES, Header.End + field(Header.SymbolBytes));
  if (bytes.length !== expected) refuse(`the executable has ${bytes.length} bytes, but its header says ${expected}`);
  if (checksumOf(bytes.subarray(Header.Sizes)) !== field(Header.Checksum))
    refuse("the executable is damaged: its checksum is wrong");
  if (!fitsInMemory(sizes, field(Header.Zeros))) refuse("the executable's sections do not fit in their segments");

  let next: number = Header.End;
  const [code, data, rom, pool] = sizes.map((size, at) => {
    const words = new BigUint64Array(size + (at === 1 ? field(Header.Zeros) : 0));
    bytesOfWords(words).set(bytes.subarray(next, next + size * WORD_BYTES));
    next += size * WORD_BYTES;
    return words;
  });
  const lines = decodeText(bytes.subarray(next)).split("\n").slice(0, -1);
  const symbols = lines.map((line) => readSymbol(line) ?? refuse("the executable's symbols are damaged"));
  const image = { code, data, rom, pool, symbols };
  if (!isWithin(PROGRAM_PLACEMENT.code, mainOf(image)?.address ?? 0))
    refuse("the executable has no `main` in its code");
  return image;
}

function fitsInMemory([code, data, rom, pool]: readonly number[], zeros: number): boolean {
  const room = PROGRAM_PLACEMENT;
  return (
    room.code.start + code <= room.code.end &&
    scratchStartOf(code) + data + zeros <= TRAP_TABLE &&
    room.rom.start + rom + pool <= room.rom.end
  );
}

function readSymbol(line: string): ImageSymbol | undefined {
  const [, name = "", kindName, address, size, conventionName] = /^(\S+) (\w+) (\d+) (\d+) (\S+)$/.exec(line) ?? [];
  const kind = KINDS.find((known) => known === kindName);
  const convention = CONVENTIONS.find((known) => known === conventionName);
  if (!isValidName(name) || !kind || Number(address) + Number(size) > MEMORY_WORDS) return undefined;
  return { name, kind, address: Number(address), size: Number(size), ...(convention && { convention }) };
}
