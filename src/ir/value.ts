import { bytesOf, Op, type Type } from "./operations";

/** A node of an expression. It never changes, and computing it has no effect. */
export class Value<T extends Type = Type> {
  /**
   * @param detail For a constant, its bits: a signed number, or a signed bigint if the type has 64.
   *   For a register, its offset. For a load, its size in bytes.
   */
  constructor(
    readonly op: Op,
    readonly type: T,
    readonly operands: readonly Value[],
    readonly detail: number | bigint,
  ) {}
}

export type I32 = Value<"i32">;
export type I64 = Value<"i64">;
export type F32 = Value<"f32">;
export type F64 = Value<"f64">;

/** The signed number in an i32 constant. */
export function knownI32(value: Value): number | undefined {
  return value.op === Op.Constant && value.type === "i32" ? (value.detail as number) : undefined;
}

/** An i32 as a variable part plus a constant. A constant has no variable part. */
export function splitOffset(value: Value): { base: Value | undefined; offset: number } {
  const whole = knownI32(value);
  if (whole !== undefined) return { base: undefined, offset: whole >>> 0 };
  const offset = value.op === Op.Add ? knownI32(value.operands[1]) : undefined;
  return offset === undefined ? { base: value, offset: 0 } : { base: value.operands[0], offset };
}

export interface Register<T extends Type = Type> {
  readonly name: string;
  readonly type: T;
  /** In bytes from the start of the register file. */
  readonly offset: number;
}

export const REGISTER_FILE_BYTES = 2048;

/** A machine's registers, hidden ones included. Declare the two halves of a pair one after the other, low first. */
export class RegisterFile {
  readonly all: Register[] = [];
  private size = 0;

  add<T extends Type>(name: string, type: T): Register<T> {
    const bytes = bytesOf(type);
    const register = { name, type, offset: Math.ceil(this.size / bytes) * bytes };
    this.size = register.offset + bytes;
    if (this.size > REGISTER_FILE_BYTES) throw new Error("the register file is full");
    this.all.push(register);
    return register;
  }
}
