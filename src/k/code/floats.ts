/** What the routines of library/float.k compute, for folding and for `comptime`. Words go low one first. */

const bits = new DataView(new ArrayBuffer(8));

export function wordsOfFloat(value: number, bytes = 8): number[] {
  if (Number.isNaN(value)) return bytes === 4 ? [0x7fc00000] : [0, 0x7ff80000];
  if (bytes === 4) bits.setFloat32(0, value, true);
  else bits.setFloat64(0, value, true);
  return bytes === 4 ? [bits.getInt32(0, true)] : [bits.getInt32(0, true), bits.getInt32(4, true)];
}

function double(words: readonly number[], at = 0): number {
  bits.setInt32(0, words[at], true);
  bits.setInt32(4, words[at + 1], true);
  return bits.getFloat64(0, true);
}

function single(word: number): number {
  bits.setInt32(0, word, true);
  return bits.getFloat32(0, true);
}

function order(a: number, b: number): number {
  return a < b ? -1 : Number(a !== b);
}

type Words = readonly number[];

export const FLOAT_ROUTINES = {
  add: (words: Words) => wordsOfFloat(double(words) + double(words, 2)),
  multiply: (words: Words) => wordsOfFloat(double(words) * double(words, 2)),
  divide: (words: Words) => wordsOfFloat(double(words) / double(words, 2)),
  compare: (words: Words) => [order(double(words), double(words, 2))],
  from_s32: (words: Words) => wordsOfFloat(words[0]),
  from_u32: (words: Words) => wordsOfFloat(words[0] >>> 0),
  from_f32: (words: Words) => wordsOfFloat(single(words[0])),
  to_s32: (words: Words) => [Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, double(words))) | 0],
  to_u32: (words: Words) => [Math.max(0, Math.min(2 ** 32 - 1, double(words))) | 0],
  to_f32: (words: Words) => wordsOfFloat(double(words), 4),
} as const;

export type FloatRoutine = keyof typeof FLOAT_ROUTINES;

export function resultWordsOf(routine: FloatRoutine): number {
  return routine === "compare" || routine.startsWith("to_") ? 1 : 2;
}
