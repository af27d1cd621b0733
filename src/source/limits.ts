/** Limits on what is read and assembled, for every language. They lie well above real use. */
export const SOURCE_LIMITS = {
  /** The bytes of one file. */
  fileBytes: 64 * 2 ** 20,
  /** The characters of all files of one program. */
  programCharacters: 128 * 2 ** 20,
  lineCharacters: 4_000_000,
  includeDepth: 200,
  includedFiles: 10_000,
  /** Assembly stops after this many errors. */
  errors: 50,
  /** Further warnings are dropped. */
  warnings: 200,
} as const;
