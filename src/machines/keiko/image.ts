import type { ProgramSymbol } from "../../model/program";
import type { SourceMap } from "../../model/source-map";
import type { SourceFile, Span } from "../../source/source-file";
import type { Operation, Part } from "./isa";
import type { Primitive } from "./library";

/** Where each part of the address space starts. All are far from null and from each other, and below 2^31. */
export enum Address {
  /** The procedures that `PACK` has numbered. It and the descriptors are read-only. */
  Packed = 0x0100_0000,
  PackedCount = 0x0100_0400,
  Descriptors = 0x0100_0410,
  Data = 0x0200_0000,
  /** Read-only: a byte for each address of code, which is 1 if a return may lead there. */
  ReturnPoints = 0x1400_0000,
  /** Instructions have addresses, but are not in memory. */
  Code = 0x1800_0000,
  Stack = 0x2000_0000,
  /** The stack's lowest address. The original keeps this much in reserve. */
  StackLimit = 0x2000_0100,
  Heap = 0x3000_0000,
  HeapLimit = 0x8000_0000,
}

/** A procedure's address, as programs see it, is that of its descriptor. */
export enum Descriptor {
  Entry = 0,
  FrameBytes = 4,
  /** One more than its number in packed words, or 0 until it is first packed. */
  Tag = 8,
  Bytes = 16,
}

/** The frame head, by offset from bp. */
export enum Head {
  DynamicLink = 0,
  ReturnAddress = 4,
  Procedure = 8,
  Bytes = 12,
}

export const LIMITS = { dataBytes: 2 ** 28, procedures: 1_000_000, count: 2 ** 24, packed: 256 } as const;
export const STACK_BYTES = { least: 4096, usual: 2 ** 20 - 32, most: 2 ** 27 } as const;

/** A call clears a frame of up to this size. A procedure with a larger one starts with a step that clears it. */
export const LARGEST_PLAIN_FRAME = 512;

export interface Procedure {
  readonly name: string;
  readonly module: string;
  /** Of its descriptor. */
  readonly address: number;
  readonly entry: number;
  readonly frameBytes: number;
  /** A built-in has one instruction, which is run only if it is called through a variable. */
  readonly primitive: Primitive | undefined;
  /** The evaluation stack is in memory, under sp. Otherwise its depth is known everywhere, and it is in registers. */
  stackInMemory: boolean;
  /** It has a `RESULT` that stands apart from its `RETURN`. */
  keepsResult: boolean;
}

/** What is left of a call when control comes back: to drop the arguments and push the result, both in words. */
export interface Slide {
  readonly args: number;
  readonly results: number;
}

export interface Instruction {
  readonly operation: Operation;
  /** Labels and symbols are addresses here. A constant of 64 bits is its low word and its high word. */
  readonly operands: number[];
  readonly procedure: Procedure;
  /** Absent in the built-in library. */
  readonly span: Span | undefined;
  /** Of a `JCASE` or `CASEJUMP`. */
  arms: { readonly value: number; target: number }[] | undefined;
  /** The label, if something jumps here. */
  label: Span | undefined;
  /** Present after a call. This instruction makes the slide before its own work, so that a call is one step. */
  slide: Slide | undefined;
  /** The words on the evaluation stack once the slide is made, or -1 if no path leads here. */
  depth: number;
}

/** A linked program. */
export interface Image {
  readonly sources: readonly SourceFile[];
  readonly code: readonly Instruction[];
  readonly procedures: readonly Procedure[];
  /** Run in turn. The addresses just after the code start each of them, and the next one ends the run. */
  readonly entries: readonly Procedure[];
  /** The global variables follow it, up to `dataBytes` in all. */
  readonly data: Uint8Array;
  readonly dataBytes: number;
  readonly symbols: readonly ProgramSymbol[];
  readonly sourceMap: SourceMap;
  /** A `FUNC` shows the generation in which `print_string` takes a length. */
  readonly stringsHaveLengths: boolean;
}

export function instructionAt({ code }: Image, address: number): Instruction | undefined {
  return code[address - Address.Code];
}

function procedureAt({ procedures }: Image, descriptor: number): Procedure | undefined {
  return procedures[(descriptor - Address.Descriptors) / Descriptor.Bytes];
}

/** What lies at `Address.ReturnPoints`. Only after a call does an instruction expect the whole stack in memory. */
export function returnPointsOf({ code, entries }: Image): Uint8Array {
  const points = new Uint8Array(code.length + entries.length + 1).fill(1, code.length);
  for (let at = 0; at < code.length; at++) if (code[at].slide && code[at].depth >= 0) points[at] = 1;
  return points;
}

/** The part that decides where control goes. */
export function lastPart({ operation: { parts } }: Instruction): Part {
  return parts[parts.length - 1];
}

/** The constant that is sure to be on top of the stack at an address, because the instruction before pushes it. */
export function constantOnTop(image: Image, address: number): number | undefined {
  const [previous, here] = [instructionAt(image, address - 1), instructionAt(image, address)];
  if (!previous || !here || here.label || previous.procedure !== here.procedure) return undefined;
  const { action, type } = lastPart(previous);
  return action === "CONST" && type === "N" ? previous.operands[0] : undefined;
}

/** The procedure that the call at an address is sure to go to. */
export function calleeAt(image: Image, address: number): Procedure | undefined {
  return procedureAt(image, constantOnTop(image, address) ?? 0);
}
