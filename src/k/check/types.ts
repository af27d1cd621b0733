/** K's types. Each is also the `DataType` that the debugger shows. */

import type { Name } from "../syntax/tree";
import type { BaseTypeWord } from "../syntax/words";

interface Sized {
  readonly name: string;
  readonly bytes: number;
}

export interface IntegerType extends Sized {
  readonly kind: "integer";
  readonly signed: boolean;
  readonly members?: ReadonlyMap<string, number>;
}

export interface PointerType extends Sized {
  readonly kind: "pointer";
  target(): Type;
}

export interface ArrayType extends Sized {
  readonly kind: "array";
  readonly element: Type;
  readonly length: number;
}

export interface Field {
  readonly name: string;
  readonly offset: number;
  readonly type: Type;
  readonly declared: Name;
}

/** It exists before it is laid out, so that pointers can name it. */
export interface RecordType {
  readonly kind: "record";
  readonly name: string;
  readonly isUnion: boolean;
  bytes: number;
  alignment: number;
  readonly fields: Field[];
  readonly fieldsByName: Map<string, Field>;
}

export type Type = (Sized & { readonly kind: "void" | "float" }) | IntegerType | PointerType | ArrayType | RecordType;

function integer(bits: number, signed: boolean): IntegerType {
  return { kind: "integer", name: `${signed ? "s" : "u"}${bits}`, bytes: bits / 8, signed };
}

export const U8 = integer(8, false);
export const U32 = integer(32, false);
export const S32 = integer(32, true);
export const F32: Type = { kind: "float", name: "f32", bytes: 4 };
export const F64: Type = { kind: "float", name: "f64", bytes: 8 };
export const VOID: Type = { kind: "void", name: "void", bytes: 0 };
/** The type of what has had its error already. It causes no more. */
export const UNKNOWN: Type = { kind: "void", name: "?", bytes: 0 };

export const BASE_TYPES: Readonly<Record<BaseTypeWord, Type>> = {
  u8: U8,
  u16: integer(16, false),
  u32: U32,
  s8: integer(8, true),
  s16: integer(16, true),
  s32: S32,
  f32: F32,
  f64: F64,
  void: VOID,
};

export function pointerTo(target: Type): Type {
  if (target === UNKNOWN) return UNKNOWN;
  const name = target.kind === "array" ? `(${target.name})*` : `${target.name}*`;
  return { kind: "pointer", name, bytes: 4, target: () => target };
}

export function arrayOf(element: Type, length: number): ArrayType {
  const name = element.name.replace(/(?:\[\d+\])*$/, (inner) => `[${length}]${inner}`);
  return { kind: "array", name, bytes: element.bytes * length, element, length };
}

export function isArithmetic(type: Type): boolean {
  return type.kind === "integer" || type.kind === "float";
}

export function isScalar(type: Type): boolean {
  return isArithmetic(type) || type.kind === "pointer";
}

export function isSigned(type: Type): boolean {
  return type.kind === "integer" && type.signed;
}

/** An enum is the same as its base type. */
export function isSameType(a: Type, b: Type): boolean {
  if (a.kind === "integer" && b.kind === "integer") return a.bytes === b.bytes && a.signed === b.signed;
  if (a.kind === "pointer" && b.kind === "pointer") return isSameType(a.target(), b.target());
  if (a.kind === "array" && b.kind === "array") return a.length === b.length && isSameType(a.element, b.element);
  return a === b;
}

export function promoted(type: Type): Type {
  if (type.kind !== "integer") return type;
  return type.bytes === 4 && !type.signed ? U32 : S32;
}

/** The type in which arithmetic on these two is done. */
export function commonType(a: Type, b: Type): Type {
  return [F64, F32, U32].find((type) => type === promoted(a) || type === promoted(b)) ?? S32;
}

export function alignmentOf(type: Type): number {
  if (type.kind === "array") return alignmentOf(type.element);
  return type.kind === "record" ? type.alignment : Math.max(1, Math.min(type.bytes, 4));
}

export function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

/** The number that a word stands for once it is converted to an integer type. */
export function wrapTo({ bytes, signed }: IntegerType, word: number): number {
  const unused = 32 - 8 * bytes;
  return signed ? (word << unused) >> unused : (word << unused) >>> unused;
}

/** The registers that a value takes. A record goes by its address. */
export function wordsIn(type: Type): number {
  if (type.kind === "void") return 0;
  return type === F64 ? 2 : 1;
}
