import type { Builder } from "../ir/builder";
import type { CheckRules, Finding } from "./check-rules";
import type { Blocks } from "./configuration";
import type { Cpu, GuestMemory } from "./cpu";
import type { CompilerInfo, StackSlot, StateTable } from "./debug-info";
import type { Fault } from "./fault";
import type { BadAccess, Layout } from "./layout";
import type { Machine } from "./machine";
import type { SourceMap } from "./source-map";

export interface ProgramSymbol {
  readonly name: string;
  readonly address: number;
  /** A `function` is known to be one: it is declared so, or is the target of a call or the entry. */
  readonly kind: "function" | "label" | "data";
  /** The calling convention that a function is declared to keep, on a machine that has several. */
  readonly convention?: string | undefined;
}

/** What a run is started with. */
export interface BootSettings {
  /** Behave as the machine's original implementation does, where that differs from its specification. */
  readonly quirks: boolean;
  readonly blocks: Blocks;
  /** The program's name, then its arguments. */
  readonly args: readonly string[];
}

export interface BitField {
  readonly name: string;
  readonly width: number;
  /** What the field's bits mean in this instruction. */
  readonly meaning: string;
}

export interface DecodedInstruction {
  /** As it would be written in a source. */
  readonly text: string;
  /** The instruction word and its fields from the highest bit down, if instructions are words in memory. */
  readonly encoding?: { readonly word: bigint; readonly fields: readonly BitField[] };
}

export interface Executable {
  readonly bytes: Uint8Array;
  /** Files that go beside it, by their extensions. */
  readonly companions?: ReadonlyMap<string, Uint8Array>;
}

/** An assembled program. It never changes, so any number of runs can share it. */
export interface Program {
  readonly machine: Machine;
  /** The file that it came from. */
  readonly name: string;
  readonly symbols: readonly ProgramSymbol[];
  readonly sourceMap: SourceMap;
  /** Present if a compiler made the program. */
  readonly compiled?: CompilerInfo;

  layout(settings: BootSettings): Layout;
  /** Fills memory and registers, and jumps to the entry. */
  boot(cpu: Cpu, settings: BootSettings): System;

  /** The instruction at an address as memory now holds it, or undefined if there is none. */
  decode(address: number, memory: GuestMemory): DecodedInstruction | undefined;
  /** More lines for a fault's message, such as the comment that a compiler left near this address. */
  remarksAt?(address: number): readonly string[];
  /** Source text that assembles to this program. */
  disassemble(): string;
  toExecutable(): Executable;
}

/** One run of a program: what its instructions do, and whatever state its services keep. */
export interface System {
  /** Describes the instruction at `m.address`. The result may depend only on its word, `m.mode` and the settings. */
  lift(m: Builder): void;
  explain(access: BadAccess): Fault;
  /** Arriving here ends the run with status 0, and takes no step. */
  readonly endAddress?: number;
  /** Called between two instructions; see `Cpu.setAlarm`. It may read the clock, but must not wait. */
  alarm?(): void;
  /** Captures all state outside registers and memory. The result puts it back, any number of times. */
  save(): () => void;

  /** The top of the stack, nearest word first. It reads only by `peek`, and copes with a stack that makes no sense. */
  stackSlots?(most: number): StackSlot[];
  stateTables?(): StateTable[];
  /** Asked for once, before the first step of a checked run. */
  checkRules?(report: (finding: Finding) => void): CheckRules;
}
