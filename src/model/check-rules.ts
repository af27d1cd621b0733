import type { Register } from "../ir/value";
import type { Range } from "./layout";
import type { Observer } from "./observer";

/** A mistake that the machine itself lets pass. */
export interface Finding {
  /** A stable name for the kind of mistake, such as `call-without-prc`. Each is reported once for each address. */
  readonly code: string;
  /** The instruction to blame. */
  readonly address: number;
  readonly message: string;
  readonly hint?: string;
  /** Other instructions that bear on it, such as the one that a value came from. */
  readonly notes?: readonly { readonly address: number; readonly message: string }[];
}

/** What the run-time checks need to know about one machine. */
export interface CheckRules {
  /** What a program may rely on without having written it. Hidden registers belong here. */
  readonly writtenRegisters: readonly Register[];
  readonly writtenMemory: readonly Range[];
  /** Where announced blocks lie. Any other access there is a mistake. */
  readonly heap?: Range;
  /** Holds the program to the machine's calling conventions. */
  readonly conventions?: Observer;
}
