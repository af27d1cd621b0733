/** Part of the endless random bytes that a seed stands for: a Weyl sequence through MurmurHash3's finaliser. */
export function seededBytes(seed: number, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at++) {
    const state = (seed + Math.imul(position + at + 1, 0x9e3779b9)) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bytes[at] = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 24;
  }
  return bytes;
}
