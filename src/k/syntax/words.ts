export const BASE_TYPE_WORDS = ["u8", "u16", "u32", "s8", "s16", "s32", "f32", "f64", "void"] as const;
export const TAG_WORDS = ["struct", "union", "enum"] as const;
const OTHER_WORDS = [
  ...(["const", "static", "inline", "comptime", "sizeof", "kasm", "asm", "nullptr", "true", "false"] as const),
  ...(["if", "else", "while", "do", "for", "switch", "case", "default"] as const),
  ...(["break", "continue", "goto", "return"] as const),
];

export type BaseTypeWord = (typeof BASE_TYPE_WORDS)[number];
export type TagWord = (typeof TAG_WORDS)[number];
export type ReservedWord = BaseTypeWord | TagWord | (typeof OTHER_WORDS)[number];

export const TYPE_WORDS: ReadonlySet<string> = new Set([...BASE_TYPE_WORDS, ...TAG_WORDS]);
export const RESERVED_WORDS: ReadonlySet<string> = new Set([...TYPE_WORDS, ...OTHER_WORDS]);

/** What K calls the types of other languages. */
export const FOREIGN_TYPES: ReadonlyMap<string, BaseTypeWord> = new Map([
  ["int", "s32"],
  ["long", "s32"],
  ["i32", "s32"],
  ["unsigned", "u32"],
  ["short", "s16"],
  ["i16", "s16"],
  ["i8", "s8"],
  ["char", "u8"],
  ["bool", "u8"],
  ["float", "f32"],
  ["double", "f64"],
]);
