import type { Commit, Load, Service } from "../ir/instruction";
import type { I32, Register, Value } from "../ir/value";
import type { Announcement } from "./cpu";
import type { Range } from "./layout";

/** The path that an instruction took. */
export interface ObservedStep {
  readonly address: number;
  readonly loads: readonly Load[];
  /** Every condition that was tested on the way. */
  readonly conditions: readonly I32[];
  readonly ending: Commit | Service;
  /** The unsigned bits of any value on this path. It is good only during `beforeChanges`. */
  bitsOf(value: Value): number | bigint;
}

/** What a service does through the `Cpu`. A write is reported just before it is made. */
export type ServiceEffect =
  | { readonly kind: "register"; readonly register: Register; readonly isWrite: boolean }
  | { readonly kind: "memory"; readonly range: Range; readonly isWrite: boolean }
  | Announcement;

/** Sees every instruction, for tracing, checking and profiling. A run with an observer is interpreted. */
export interface Observer {
  /** The instruction has read what it needs and changed nothing. A service may still fault, or wait and start again. */
  beforeChanges?(step: ObservedStep): void;
  effect?(effect: ServiceEffect): void;
  /** The instruction at this address is complete. */
  afterStep?(address: number): void;
}
