import type { Cpu } from "../../model/cpu";
import { concatenate } from "../../source/decode";
import { type Page, Permission, pageAt, RESERVED_WORDS, WORD_BYTES } from "./memory-map";
import { CALLS_END, DATA_END, HIGH_START, Mode } from "./registers";
import { abiHex, Raised, Trap } from "./traps";

/** The pages of a run as they are mapped now, and the trap for each access that they refuse. */
export class Pages {
  /** @param scratchStart The first page after the program's code. */
  constructor(
    private readonly cpu: Cpu,
    readonly scratchStart: number,
  ) {}

  at(address: number): Page {
    const { cpu, scratchStart } = this;
    return pageAt(address, {
      scratchStart,
      callsEnd: cpu.get(CALLS_END),
      dataEnd: cpu.get(DATA_END),
      highStart: cpu.get(HIGH_START),
      selfModify: !(cpu.mode & Mode.NoSelfModify),
    });
  }

  canRead(address: number): boolean {
    return address >= RESERVED_WORDS && (this.at(address).permissions & Permission.Read) !== 0;
  }

  refuseRead(address: number): Raised {
    if (address >= RESERVED_WORDS) return this.refuse(Trap.NoRead, "a read from", address);
    return new Raised(Trap.NullDereference, address, `a read from address ${address}, one of the 16 reserved words`);
  }

  refuseWrite(address: number): Raised {
    return this.refuse(Trap.NoWrite, "a write to", address);
  }

  refuseJump(address: number): Raised {
    const { permissions } = this.at(address);
    const isForbiddenAsWritable = permissions & Permission.Write && this.cpu.mode & Mode.NoSelfModify;
    const code = isForbiddenAsWritable ? Trap.WritableCode : Trap.NoExecute;
    return this.refuse(permissions & Permission.Privileged ? Trap.Denied : code, "a jump to", address);
  }

  /** The bytes from a pointer up to the first zero. */
  readString(pointer: bigint): Uint8Array {
    const start = Number(BigInt.asUintN(32, pointer));
    const chunks: Uint8Array[] = [];
    for (let address = start; ; address++) {
      if (!this.canRead(address)) throw this.refuseRead(address);
      const skipped = address === start ? Number(BigInt.asUintN(3, pointer >> 32n)) : 0;
      const bytes = this.cpu.memory.readBytes(address, WORD_BYTES).subarray(skipped);
      const end = bytes.indexOf(0);
      chunks.push(end < 0 ? bytes : bytes.subarray(0, end));
      if (end >= 0) return concatenate(chunks);
    }
  }

  private refuse(code: Trap, access: string, address: number): Raised {
    const { segment, permissions } = this.at(address);
    const where = permissions === 0 ? "which is not mapped" : `in a ${segment} page (${showPermissions(permissions)})`;
    const why = permissions !== 0 && this.cpu.mode & Mode.NoSelfModify ? ", with $noselfmodify in force" : "";
    return new Raised(code, address, `${access} address ${abiHex(address)}, ${where}${why}`);
  }
}

/** As `rw-p`. */
export function showPermissions(permissions: number): string {
  return Array.from("rwxp", (letter, bit) => (permissions & (1 << bit) ? letter : "-")).join("");
}

export function peekWord(cpu: Pick<Cpu, "memory">, address: number): bigint | undefined {
  return cpu.memory.peek(address, WORD_BYTES)?.getBigUint64(0, true);
}
