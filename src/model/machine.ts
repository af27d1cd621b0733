import type { Register } from "../ir/value";
import type { Configurable } from "./configuration";
import type { Cpu } from "./cpu";
import type { AssemblyContext, Language } from "./language";
import type { Program } from "./program";

/** A register as users know it. The IR may hold it otherwise, or not at all. */
export interface RegisterView {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly bits: 32 | 64;
  readonly role?: "pc" | "stack" | "frame" | "flags";
  /** The IR's registers that hold it. */
  readonly holders: readonly Register[];
  /** Unsigned. */
  read(cpu: Cpu): bigint;
  /** False if it cannot hold that value. */
  write(cpu: Cpu, value: bigint): boolean;
}

export interface Machine extends Language {
  readonly executableExtension: string;
  readonly registers: readonly RegisterView[];
  readonly configurable?: Configurable;
  recognisesExecutable(bytes: Uint8Array): boolean;
  /** Throws a `Rejection` if the file is damaged. */
  readExecutable(name: string, bytes: Uint8Array, context: AssemblyContext): Program;
}

/** The view of a register that the IR holds just as users know it. */
export function viewOf(register: Register<"i32"> | Register<"i64">, more?: Partial<RegisterView>): RegisterView {
  return {
    name: register.name,
    bits: register.type === "i32" ? 32 : 64,
    holders: [register],
    read: (cpu) => (register.type === "i32" ? BigInt(cpu.get(register)) : cpu.get64(register)),
    write: (cpu, value) => {
      if (register.type === "i32") cpu.set(register, Number(BigInt.asUintN(32, value)));
      else cpu.set64(register, value);
      return true;
    },
    ...more,
  };
}

export function programCounterView(name: string, aliases: readonly string[] = []): RegisterView {
  return {
    name,
    aliases,
    bits: 32,
    role: "pc",
    holders: [],
    read: (cpu) => BigInt(cpu.pc),
    write: (cpu, value) => {
      cpu.jump(Number(BigInt.asUintN(32, value)));
      return true;
    },
  };
}
