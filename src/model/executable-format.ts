import { rejection } from "../source/diagnostics";
import { SOURCE_LIMITS } from "../source/limits";

/** Pieces for writing and reading executables. */

/** @param signature One character for each byte. */
export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, signature.length)) === signature;
}

/** Little-endian, unsigned and of 32 bits. */
export function wordsAt(bytes: Uint8Array, offset: number, count: number): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset + offset, 4 * count);
  return Array.from({ length: count }, (_, at) => view.getUint32(4 * at, true));
}

/** FNV-1a. */
export function checksumOf(bytes: Uint8Array): number {
  let sum = 0x811c9dc5;
  for (let at = 0; at < bytes.length; at++) sum = Math.imul(sum ^ bytes[at], 0x01000193);
  return sum >>> 0;
}

/** Refuses to make a file that is too large to be read again. */
export function checkLoadable(name: string, length: number, hint = "the source can still be run as it is"): void {
  if (length <= SOURCE_LIMITS.fileBytes) return;
  const limit = `${SOURCE_LIMITS.fileBytes / 2 ** 20} MiB`;
  throw rejection(name, `the executable would have ${length} bytes, but the limit for a file is ${limit}`, { hint });
}
