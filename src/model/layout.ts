/** A stretch of addresses that exists. It starts as zeros. */
export interface Area {
  readonly name: string;
  readonly start: number;
  readonly size: number;
  /** The size that `GuestMemory.grow` can bring it to. Only one area can grow. */
  readonly growsTo?: number;
}

export interface Range {
  readonly start: number;
  /** The first address after it. */
  readonly end: number;
}

export interface Restriction extends Range {
  readonly name: string;
  readonly denies: "write" | "access";
}

/**
 * A machine's address space. Addresses are unsigned 32-bit numbers and all sizes count addresses. Memory is
 * little-endian. The JIT knows that different areas cannot overlap, so give the stack an area of its own if it can be.
 */
export interface Layout {
  /** The bytes at each address. */
  readonly unit: 1 | 4 | 8;
  readonly areas: readonly Area[];
  readonly restrictions: readonly Restriction[];
  /** Addresses that part an area by use, such as a stack from the data beside it. They help the JIT likewise. */
  readonly boundaries?: readonly number[];
  /** The addresses that one instruction takes: 4 or 8 bytes' worth if code is in memory. */
  readonly instructionSize: number;
  /** Where the program's instructions are at the start. */
  readonly code: Range;
  /** The area that instructions are fetched from. Absent if the program cannot see or change its code. */
  readonly codeArea?: Area;
}

/** An access that touches an address outside every area, or that a restriction denies. */
export interface BadAccess {
  /** Where the access starts. */
  readonly address: number;
  readonly bytes: number;
  readonly isWrite: boolean;
  readonly restriction: Restriction | undefined;
}
