export type Type = "i32" | "i64" | "f32" | "f64";

export function bytesOf(type: Type): 4 | 8 {
  return type === "i32" || type === "f32" ? 4 : 8;
}

/**
 * The IR's operations. From `IsZero` to `Extend16` each is numbered and defined as the WebAssembly instruction that
 * does it, so the JIT needs no table. Only the comparisons "less" and "less or equal" exist; the builder swaps operands.
 */
export enum Op {
  Constant = 0x01,
  /** A register as it was before the instruction. */
  Register = 0x02,
  Load = 0x03,
  /** A value that the JIT defines by other means, such as a phi. */
  Opaque = 0x04,
  /** `a` if `c` is not zero, else `b`. */
  Select = 0x05,
  /** An i64 from its low and high halves. */
  Join = 0x06,
  High = 0x07,
  /** Replaces any NaN by one fixed NaN. Hosts differ in the NaNs that arithmetic makes, and our engines must not. */
  CanonicalF32 = 0x08,
  CanonicalF64 = 0x09,
  /** Towards zero; out of range gives the nearest bound, and NaN gives 0. */
  TruncateS = 0x0a,
  TruncateU = 0x0b,
  TruncateS64 = 0x0c,

  IsZero = 0x45,
  Eq = 0x46,
  Ne = 0x47,
  LtS = 0x48,
  LtU = 0x49,
  LeS = 0x4c,
  LeU = 0x4d,
  Eq64 = 0x51,
  Ne64 = 0x52,
  LtS64 = 0x53,
  LtU64 = 0x54,
  LeS64 = 0x57,
  LeU64 = 0x58,
  EqF32 = 0x5b,
  NeF32 = 0x5c,
  LtF32 = 0x5d,
  LeF32 = 0x5f,
  EqF64 = 0x61,
  NeF64 = 0x62,
  LtF64 = 0x63,
  LeF64 = 0x65,

  Add = 0x6a,
  Sub = 0x6b,
  Mul = 0x6c,
  DivS = 0x6d,
  DivU = 0x6e,
  RemS = 0x6f,
  RemU = 0x70,
  And = 0x71,
  Or = 0x72,
  Xor = 0x73,
  Shl = 0x74,
  ShrS = 0x75,
  ShrU = 0x76,
  Add64 = 0x7c,
  Sub64 = 0x7d,
  Mul64 = 0x7e,
  DivS64 = 0x7f,
  DivU64 = 0x80,
  RemS64 = 0x81,
  RemU64 = 0x82,
  And64 = 0x83,
  Or64 = 0x84,
  Xor64 = 0x85,
  Shl64 = 0x86,
  ShrS64 = 0x87,
  ShrU64 = 0x88,

  NegF32 = 0x8c,
  AddF32 = 0x92,
  SubF32 = 0x93,
  MulF32 = 0x94,
  DivF32 = 0x95,
  AbsF64 = 0x99,
  NegF64 = 0x9a,
  FloorF64 = 0x9c,
  SqrtF64 = 0x9f,
  AddF64 = 0xa0,
  SubF64 = 0xa1,
  MulF64 = 0xa2,
  DivF64 = 0xa3,

  Low = 0xa7,
  ExtendS = 0xac,
  ExtendU = 0xad,
  Demote = 0xb6,
  ConvertS = 0xb7,
  ConvertU = 0xb8,
  ConvertS64 = 0xb9,
  Promote = 0xbb,
  BitsOfF32 = 0xbc,
  BitsOfF64 = 0xbd,
  F32OfBits = 0xbe,
  F64OfBits = 0xbf,
  Extend8 = 0xc0,
  Extend16 = 0xc1,
}

export function isComparison(op: Op): boolean {
  return op >= Op.IsZero && op <= Op.LeF64;
}

export function isReinterpretation(op: Op): boolean {
  return op >= Op.BitsOfF32 && op <= Op.F64OfBits;
}
