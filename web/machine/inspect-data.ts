import type { Cpu } from "../../src/model/cpu";
import { bitsOfBytes, readPlace } from "../../src/tools/debug/places";
import type { DebugSession } from "../../src/tools/debug/session";
import { showDatum } from "../../src/tools/debug/show";
import { addressOf, noMemoryAt, scalarOf } from "../../src/tools/debug/values";
import { frameAddress } from "../../src/tools/run/call-stack";
import { type CodePlace, placeOf } from "./places";

/** The unsigned bits of a register or a cell. */
export interface Word {
  readonly bits: bigint;
  readonly bytes: number;
}

export interface RegisterValue extends Word {
  readonly name: string;
  readonly role: string | undefined;
}

export interface Cell extends Word {
  readonly address: number;
}

export interface StackFrame {
  readonly place: CodePlace;
  readonly slots: readonly (Cell & { readonly role: string })[];
}

export interface Stack {
  /** Innermost first. */
  readonly frames: readonly StackFrame[];
  readonly framesLeftOut: number;
}

export interface VariableValue {
  readonly name: string;
  readonly role: string;
  readonly type: string;
  readonly value: string;
}

export interface MemoryPage {
  /** What was asked for. */
  readonly address: number;
  readonly cells: readonly Cell[];
  /** The addresses that one cell takes. */
  readonly stride: number;
}

const MOST_FRAMES = 40;
const FEWEST_CELLS = 32;
const MOST_SLOTS = 240;

export function registers({ program, execution }: DebugSession): RegisterValue[] {
  return program.machine.registers.map((view) => ({
    name: view.name,
    role: view.role,
    bits: view.read(execution.cpu),
    bytes: view.bits / 8,
  }));
}

function cellAt(cpu: Cpu, address: number, bytes: number): Cell | undefined {
  const content = address >= 0 ? readPlace(cpu, { kind: "memory", address, bytes }) : undefined;
  return content && { address, bytes, bits: bitsOfBytes(content) };
}

export function stack({ program, execution: { cpu, system } }: DebugSession): Stack {
  const slots = system.stackSlots?.(MOST_SLOTS) ?? [];
  const frames = Array.from({ length: Math.min(cpu.depth + 1, MOST_FRAMES) }, (_, level) => ({
    place: placeOf(program, frameAddress(cpu, level)),
    slots: slots.flatMap(({ address, bytes, role, value, level: own }) => {
      if (own !== level) return [];
      const cell = value === undefined ? cellAt(cpu, address, bytes) : { address, bytes, bits: BigInt(value) };
      return cell ? { ...cell, role } : [];
    }),
  }));
  return { frames, framesLeftOut: cpu.depth + 1 - frames.length };
}

export function variables(session: DebugSession, level: number): VariableValue[] {
  const scope = session.scope(Math.min(level, session.execution.cpu.depth));
  return scope.variables.map((variable) => ({
    name: variable.name,
    role: variable.role,
    type: variable.type.name,
    value: showDatum(scope, scope.variable(variable)),
  }));
}

function addressFor(session: DebugSession, expression: string): number {
  const scope = session.scope();
  return addressOf(scalarOf(scope.cpu, scope.evaluate(expression)));
}

/** Words from an address on, as far as memory goes. Near its end, as at the top of a stack, a few before it too. */
export function memoryPage(session: DebugSession, expression: string, count: number): MemoryPage {
  const { cpu, unit, word } = session.scope();
  const address = addressFor(session, expression);
  const stride = word.bytes / unit;
  const cellsFrom = (first: number, length: number): Cell[] =>
    Array.from({ length }, (_, at) => cellAt(cpu, address + (first + at) * stride, word.bytes) ?? []).flat();
  const after = cellsFrom(0, count);
  const cells = after.length < FEWEST_CELLS ? [...cellsFrom(-FEWEST_CELLS, FEWEST_CELLS), ...after] : after;
  if (cells.length === 0) throw noMemoryAt(address);
  return { address, cells, stride };
}

/** The bytes from an address on. There are fewer than `length` if the area ends first. */
export function memoryBytes(session: DebugSession, expression: string, length: number): Uint8Array {
  const { cpu } = session.execution;
  const address = addressFor(session, expression);
  let bytes = 0;
  for (let more = 2 ** Math.floor(Math.log2(length)); more >= 1; more /= 2) {
    if (bytes + more <= length && cpu.memory.peek(address, bytes + more)) bytes += more;
  }
  const content = bytes > 0 ? readPlace(cpu, { kind: "memory", address, bytes }) : undefined;
  if (!content) throw noMemoryAt(address);
  return content;
}
