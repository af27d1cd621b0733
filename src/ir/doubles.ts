const conversion = new DataView(new ArrayBuffer(8));

export function bitsOfDouble(value: number): bigint {
  conversion.setFloat64(0, value);
  return conversion.getBigUint64(0);
}

export function doubleOfBits(bits: bigint): number {
  conversion.setBigUint64(0, bits);
  return conversion.getFloat64(0);
}
