import { checkLoadable, checksumOf, startsWith, wordsAt } from "../../model/executable-format";
import { concatenate, encodeText } from "../../source/decode";
import { rejection } from "../../source/diagnostics";
import { SourceFile } from "../../source/source-file";
import { STACK_BYTES } from "./image";

/**
 * An executable holds the text of its modules, which is at once its code and its source map. Linking them again takes
 * no longer than checking a binary form would.
 */
export interface Bundle {
  readonly sources: readonly SourceFile[];
  readonly stackBytes: number;
}

const SIGNATURE = "\0OrreryKeiko";
const VERSION = 1;
/** The signature, and then a word each for the version, and for the length and the checksum of the JSON that follows. */
const HEADER_BYTES = SIGNATURE.length + 12;

/** The bytes from the signature on. A `#!` line may come before it. */
function afterInterpreterLine(bytes: Uint8Array): Uint8Array {
  return bytes[0] === 0x23 && bytes[1] === 0x21 ? bytes.subarray(bytes.indexOf(0x0a) + 1) : bytes;
}

export function hasSignature(bytes: Uint8Array): boolean {
  return startsWith(afterInterpreterLine(bytes), SIGNATURE);
}

/** @param interpreter What the `#!` line names, if there is to be one. */
export function writeBundle(name: string, { sources, stackBytes }: Bundle, interpreter?: string): Uint8Array {
  const files = sources.map(({ name, text }) => ({ name, text }));
  const content = encodeText(JSON.stringify({ stackBytes, files }));
  const words = Uint32Array.of(VERSION, content.length, checksumOf(content));
  const start = encodeText(`${interpreter === undefined ? "" : `#!${interpreter}\n`}${SIGNATURE}`);
  const bytes = concatenate([start, new Uint8Array(words.buffer), content]);
  checkLoadable(name, bytes.length);
  return bytes;
}

export function readBundle(name: string, whole: Uint8Array): Bundle {
  const hint = "link it again, with `orrery asm` or Orrery's `pplink`";
  const refuse = (message: string): never => {
    throw rejection(name, message, { hint });
  };
  if (!hasSignature(whole)) refuse("this is not one of Orrery's Keiko executables");
  const bytes = afterInterpreterLine(whole);
  if (bytes.length < HEADER_BYTES) refuse("the executable is cut short, inside its header");
  const [version, length, checksum] = wordsAt(bytes, SIGNATURE.length, 3);
  if (version !== VERSION) refuse(`the executable has format ${version}, but this Orrery reads format ${VERSION}`);
  const content = bytes.subarray(HEADER_BYTES);
  if (content.length !== length)
    refuse(`the executable has ${content.length} bytes of content, but its header says ${length}`);
  return (checksumOf(content) === checksum && parseContent(content)) || refuse("the executable is damaged");
}

function parseContent(content: Uint8Array): Bundle | undefined {
  try {
    const { stackBytes, files } = JSON.parse(new TextDecoder().decode(content)) as {
      stackBytes: number;
      files: { name: string; text: string }[];
    };
    const isSound =
      Number.isInteger(stackBytes) &&
      stackBytes >= STACK_BYTES.least &&
      stackBytes <= STACK_BYTES.most &&
      files.every(({ name, text }) => typeof name === "string" && typeof text === "string");
    return isSound ? { stackBytes, sources: files.map(({ name, text }) => new SourceFile(name, text)) } : undefined;
  } catch {
    return undefined;
  }
}
