const conversion = new DataView(new ArrayBuffer(8));

export function bitsOfDouble(value: number): bigint {
  conversion.setFloat64(0, value);
  return conversion.getBigUint64(0);
}

export function doubleOfBits(bits: bigint): number {
  conversion.setBigUint64(0, bits);
  return conversion.getFloat64(0);
}

/** The low and the high word of 64 bits, unsigned. */
export function wordsOf(bits: bigint): [number, number] {
  return [Number(BigInt.asUintN(32, bits)), Number(BigInt.asUintN(32, bits >> 32n))];
}
