/** What the compiler refuses to go past. docs/k.md states each. */
export const K_LIMITS = {
  /** Of statements, expressions, initial values and types, and of inline calls. */
  nesting: 256,
  /** The bytes of one type. */
  typeBytes: 256 * 2 ** 20,
  /** The bytes of the machine's stack, and of the one that `comptime` has. */
  stackBytes: 8 * 2 ** 20,
  /** The operations that all `comptime` expressions of a program may take together. */
  comptimeSteps: 30_000_000,
  comptimeCallDepth: 100_000,
  /** The operations that inlining may add to a program. */
  inlinedOperations: 200_000,
} as const;
