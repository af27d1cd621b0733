/**
 * The one decoder for every text that users give us.
 *
 * A file that is not UTF-8 or UTF-16 is in some code page, and nothing in it says which. Rather than guess, each of its
 * bytes above 127 becomes a lone surrogate, U+DC80 to U+DCFF, which `encodeText` turns back into that byte.
 */

const RAW_BYTE_BASE = 0xdc00;
const RAW_BYTE = /([\udc80-\udcff])/u;

/** Decodes a file as people save them. The result has no byte-order mark, and its lines end in `\n`. */
export function decodeSource(content: Uint8Array | string): string {
  const text = typeof content === "string" ? content : decodeBytes(content);
  const unmarked = text.startsWith("\ufeff") ? text.slice(1) : text;
  return unmarked.includes("\r") ? unmarked.replace(/\r+\n|\r/g, "\n") : unmarked;
}

function decodeBytes(bytes: Uint8Array): string {
  const wide = detectUtf16(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return decodeText(hasMark ? bytes.subarray(3) : bytes);
}

/** Without a mark, UTF-16 shows in its zero bytes: program text is mostly ASCII, and never holds U+0000. */
function detectUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const pairs = Math.min(bytes.length >> 1, 512);
  let little = 0;
  let big = 0;
  for (let pair = 0; pair < pairs; pair++) {
    const firstIsZero = bytes[2 * pair] === 0;
    const secondIsZero = bytes[2 * pair + 1] === 0;
    if (firstIsZero && secondIsZero) return undefined;
    if (secondIsZero) little++;
    if (firstIsZero) big++;
  }
  if (Math.max(little, big) * 8 <= pairs) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}

/** Text that `encodeText` turns back into exactly these bytes. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    const parts: string[] = [];
    for (let start = 0; start < bytes.length; start += 4096) {
      const chunk = bytes.subarray(start, start + 4096);
      parts.push(String.fromCharCode(...Array.from(chunk, (byte) => (byte < 0x80 ? byte : RAW_BYTE_BASE + byte))));
    }
    return parts.join("");
  }
}

/** UTF-8, except that bytes of an unknown code page come back as they were typed. */
export function encodeText(text: string): Uint8Array {
  const encoder = new TextEncoder();
  if (!RAW_BYTE.test(text)) return encoder.encode(text);
  const bytes = new Uint8Array(text.length * 3);
  let length = 0;
  for (const [index, part] of text.split(RAW_BYTE).entries()) {
    if (index % 2 === 1) bytes[length++] = part.charCodeAt(0) - RAW_BYTE_BASE;
    else length += encoder.encodeInto(part, bytes.subarray(length)).written;
  }
  return bytes.slice(0, length);
}

/** The byte that a character stands for, if it came from an unknown code page. */
export function rawByte(character: string): number | undefined {
  return RAW_BYTE.test(character) ? character.charCodeAt(0) - RAW_BYTE_BASE : undefined;
}

/** Whether decoded content is something other than text. */
export function looksBinary(text: string): boolean {
  return text.slice(0, 1024).includes("\0");
}

export function concatenate(chunks: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}
