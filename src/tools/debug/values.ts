import { UsageError } from "../../load/usage-error";
import type { Cpu } from "../../model/cpu";
import type { DataType, StackSlot, Variable } from "../../model/debug-info";
import { type RegisterView, viewOf } from "../../model/machine";
import { hex } from "../../source/characters";
import { bitsOfBytes, bytesOfBits, type Place, readPlace } from "./places";

/** A float is a number, and all else a bigint. */
export type Scalar = bigint | number;

/** What an expression gives. It is read only when needed, so a large array costs nothing. */
export interface Datum {
  readonly type: DataType;
  readonly source:
    | Place
    | { readonly kind: "number"; readonly value: Scalar }
    | { readonly kind: "copy"; readonly bytes: Uint8Array }
    | { readonly kind: "unavailable" };
  readonly owner?: Owner | undefined;
}

/** The local variable that a value is, or is part of. At other times its place holds other things. */
export interface Owner {
  readonly name: string;
  /** The depth of the call stack in its frame, and the function that runs there. */
  readonly depth: number;
  readonly function: string | undefined;
}

export function integerType(bytes: number, signed: boolean, name = `${signed ? "s" : "u"}${bytes * 8}`): DataType {
  return { kind: "integer", name, bytes, signed };
}

export function pointerTo(target: DataType): DataType {
  return { kind: "pointer", name: `${target.name}*`, bytes: 4, target: () => target };
}

/** The types that only the debugger has: what arithmetic gives, what a label is, and what registers and cells hold. */
export const NUMBER = integerType(8, true, "number");
export const ADDRESS = integerType(4, false, "address");
export const WORD = integerType(4, true, "word");
export const LONG_WORD = integerType(8, true, "word");
export const DOUBLE: DataType = { kind: "float", name: "f64", bytes: 8 };

/** What a cast can name. */
export const BASIC_TYPES: ReadonlyMap<string, DataType> = new Map(
  [
    ...[1, 2, 4, 8].flatMap((bytes) => [integerType(bytes, true), integerType(bytes, false)]),
    { kind: "float", name: "f32", bytes: 4 } as const,
    DOUBLE,
  ].map((type) => [type.name, type]),
);

export function wordType(bytes: number): DataType {
  return bytes === 8 ? LONG_WORD : WORD;
}

export function numberDatum(value: Scalar, type = typeof value === "number" ? DOUBLE : NUMBER): Datum {
  return { type, source: { kind: "number", value } };
}

export function copyDatum(type: DataType, bytes: Uint8Array): Datum {
  return { type, source: { kind: "copy", bytes } };
}

export function memoryDatum(type: DataType, address: number): Datum {
  return { type, source: { kind: "memory", address, bytes: type.bytes } };
}

/** A slot that the machine holds in a hidden register can only be read. */
export function slotDatum({ address, bytes, value }: StackSlot): Datum {
  const type = wordType(bytes);
  return value === undefined ? memoryDatum(type, address) : copyDatum(type, bytesOfBits(BigInt(value), bytes));
}

export function registerDatum(view: RegisterView): Datum {
  const holdsAddress = view.bits === 32 && view.role !== undefined && view.role !== "flags";
  return { type: holdsAddress ? ADDRESS : wordType(view.bits / 8), source: { kind: "register", view } };
}

export function variableDatum({ type, storage }: Variable, owner: Owner | undefined): Datum {
  const datum = (source: Datum["source"]): Datum => ({ type, source, owner });
  if (storage.kind === "memory") return datum({ ...storage, bytes: type.bytes });
  if (storage.kind === "register") return datum({ kind: "register", view: viewOf(storage.register) });
  return datum(storage.kind === "constant" ? { kind: "copy", bytes: bytesOfBits(storage.bits, type.bytes) } : storage);
}

export function placeOf({ source }: Datum): Place | undefined {
  return source.kind === "memory" || source.kind === "register" ? source : undefined;
}

/**
 * A field or an element.
 * @param offset In bytes.
 */
export function partOf({ source, owner }: Datum, offset: number, type: DataType, unit: number): Datum {
  if (source.kind === "memory") return { ...memoryDatum(type, source.address + Math.floor(offset / unit)), owner };
  if (source.kind !== "copy" || offset < 0 || offset + type.bytes > source.bytes.length) {
    return { type, source: { kind: "unavailable" } };
  }
  return copyDatum(type, source.bytes.subarray(offset, offset + type.bytes));
}

/** An array gives its address. */
export function scalarOf(cpu: Cpu, { type, source }: Datum): Scalar {
  if (source.kind === "number") return source.value;
  if (source.kind === "unavailable") throw new UsageError("the value is not available at this point");
  if (type.kind === "array" && source.kind === "memory") return BigInt(source.address);
  if (type.kind === "array" || type.kind === "record" || type.kind === "void") {
    throw new UsageError(`a value of type ${type.name} is not a number`);
  }
  if (source.kind === "register") return interpret(type, source.view.read(cpu));
  if (source.kind === "copy") return interpret(type, bitsOfBytes(source.bytes));
  const bytes = readPlace(cpu, source);
  if (!bytes) throw noMemoryAt(source.address);
  return interpret(type, bitsOfBytes(bytes));
}

export function noMemoryAt(address: number): UsageError {
  return new UsageError(`there is no memory at address ${hex(address)}`);
}

const scratch = new DataView(new ArrayBuffer(8));

/** The number that bits stand for in a type. */
export function interpret(type: DataType, bits: bigint): Scalar {
  if (type.kind !== "float") {
    return type.kind === "integer" && type.signed
      ? BigInt.asIntN(type.bytes * 8, bits)
      : BigInt.asUintN(type.bytes * 8, bits);
  }
  scratch.setBigUint64(0, BigInt.asUintN(64, bits), true);
  return type.bytes === 4 ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true);
}

/** The bits of a number once it is converted to a type, as in C. */
export function bitsFor(type: DataType, value: Scalar): bigint {
  if (type.kind !== "float") return BigInt.asUintN(type.bytes * 8, wholeOf(value));
  if (type.bytes === 4) scratch.setFloat32(0, Number(value), true);
  else scratch.setFloat64(0, Number(value), true);
  return BigInt.asUintN(type.bytes * 8, scratch.getBigUint64(0, true));
}

/** What an assignment stores. A number must fit, signed or not. A word takes a float's bits, since it has no type. */
export function bytesToStore(cpu: Cpu, target: Datum, source: Datum): Uint8Array {
  const { type } = target;
  if (type.kind === "array" || type.kind === "record") {
    throw new UsageError(`a whole ${type.name} cannot be set`, "set its parts one at a time");
  }
  const value = scalarOf(cpu, source);
  const bits = BigInt(type.bytes * 8);
  if (type.kind !== "float" && (value < -(2n ** (bits - 1n)) || value >= 2n ** bits)) {
    throw new UsageError(`${value} does not fit in ${bits} bits`);
  }
  const storedAs: DataType = type.name === "word" && typeof value === "number" ? { ...type, kind: "float" } : type;
  const length = target.source.kind === "register" ? target.source.view.bits / 8 : type.bytes;
  const stored = bitsFor(storedAs, value);
  // A narrow variable in a register is kept extended to the register's width.
  return bytesOfBits(storedAs.kind === "float" ? stored : wholeOf(interpret(type, stored)), length);
}

export function wholeOf(value: Scalar): bigint {
  if (typeof value === "bigint") return value;
  if (!Number.isFinite(value)) throw new UsageError(`${value} is not a whole number`);
  return BigInt(Math.trunc(value));
}

/** A negative number is taken for the address that has its bits, since registers are read as signed. */
export function addressOf(value: Scalar): number {
  if (typeof value !== "bigint" || value < -(2n ** 31n) || value >= 2n ** 32n) {
    throw new UsageError(`${value} is not an address`);
  }
  return Number(BigInt.asUintN(32, value));
}
