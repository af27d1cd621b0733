import type { Range } from "../../model/layout";

export const WORD_BYTES = 8;
export const PAGE_WORDS = 4096;
export const PAGE_COUNT = 256;
export const MEMORY_WORDS = PAGE_COUNT * PAGE_WORDS;

function pages(first: number, last: number): Range {
  return { start: first * PAGE_WORDS, end: (last + 1) * PAGE_WORDS };
}

export const TEXT = pages(0, 3);
/** The program's code, then scratch pages. */
export const CODE = pages(4, 35);
export const CALLS = pages(36, 37);
/** The data stack grows from the start, and the high stack from the end. */
export const STACKS = pages(38, 251);
export const LIBRARY = pages(252, 255);

export const RESERVED_WORDS = 16;
export const SPECIAL_INPUTS = 16;
export const INPUTS: Range = { start: 32, end: 1056 };
export const TRAP_NAMES = 1056;
/** Two words for a name, and one for the zero that ends a name of sixteen characters. */
export const TRAP_NAME_WORDS = 3;
export const ROM: Range = { start: 2048, end: TEXT.end };
export const TRAP_COUNT = 256;
export const TRAP_TABLE = CODE.end - TRAP_COUNT;

/** A handler's entry with this bit is called; one without it is jumped to. */
export const FUNCTION_BIT = 1n << 32n;

export function pageStart(address: number): number {
  return address - (address % PAGE_WORDS);
}

export function roundUpToPage(address: number): number {
  return pageStart(address + PAGE_WORDS - 1);
}

export function isWithin({ start, end }: Range, address: number): boolean {
  return address >= start && address < end;
}

export enum Permission {
  Read = 1,
  Write = 2,
  Execute = 4,
  Privileged = 8,
}

/** Stacks are mapped without gaps, so these few numbers settle the permissions of all 256 pages. */
export interface Mapping {
  readonly scratchStart: number;
  readonly callsEnd: number;
  readonly dataEnd: number;
  readonly highStart: number;
  readonly selfModify: boolean;
}

export interface Page {
  readonly segment: string;
  readonly permissions: number;
}

export function pageAt(address: number, mapping: Mapping): Page {
  const { Read, Write, Execute, Privileged } = Permission;
  const guardedWrite = mapping.selfModify ? Write : 0;
  const page = (segment: string, permissions: number): Page => ({ segment, permissions });
  if (address < TEXT.end) return page("text", Read);
  if (address < mapping.scratchStart) return page("code", Read | guardedWrite | Execute);
  if (address < CODE.end) return page("scratch", Read | Write | Execute);
  if (address < mapping.callsEnd) return page("call stack", Read | guardedWrite | Privileged);
  if (address >= STACKS.start && address < mapping.dataEnd) return page("data stack", Read | Write);
  if (address >= mapping.highStart && address < STACKS.end) return page("high stack", Read | Write);
  return isWithin(LIBRARY, address) ? page("library", Read | Execute) : page("unmapped", 0);
}
