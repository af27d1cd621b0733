import type { Register } from "../../ir/value";
import type { Cpu } from "../../model/cpu";
import type { StackSlot, StateTable } from "../../model/debug-info";
import { hex } from "../../source/characters";
import { Head, type Instruction, instructionAt, lastPart } from "./image";
import { BP, RESULT, SLOTS, SP } from "./registers";
import type { Environment } from "./step";

const MOST_ROWS = 64;
const HEAD_ROLES = ["dynamic link", "return address", "procedure"];

/** A word of the evaluation stack. While it has a holder, memory does not show it. */
export interface StackWord {
  readonly address: number;
  readonly holder: Register<"i32"> | undefined;
}

function peekWord({ memory }: Cpu, address: number): number | undefined {
  return memory.peek(address, 4)?.getUint32(0, true);
}

/** The instruction that is about to run, unless control is astray or the run has ended. */
function currentInstruction({ image, cpu }: Environment): Instruction | undefined {
  const instruction = instructionAt(image, cpu.pc);
  return instruction && instruction.depth >= 0 ? instruction : undefined;
}

/** What sp would be on the original machine. */
export function stackPointer(run: Environment): number {
  const { cpu } = run;
  const instruction = currentInstruction(run);
  if (!instruction) return cpu.get(BP);
  const { procedure, depth, slide } = instruction;
  if (!procedure.stackInMemory) return (cpu.get(BP) - procedure.frameBytes - 4 * depth) >>> 0;
  return (cpu.get(SP) + (slide ? Head.Bytes + 4 * (slide.args - slide.results) : 0)) >>> 0;
}

/** The innermost procedure's evaluation stack, top first. */
export function evaluationStack(run: Environment, most: number): StackWord[] {
  const instruction = currentInstruction(run);
  if (!instruction) return [];
  const { procedure, slide } = instruction;
  const top = stackPointer(run);
  const depth = Math.floor((run.cpu.get(BP) - procedure.frameBytes - top) / 4);
  const holderOf = (below: number): Register<"i32"> | undefined => {
    if (slide) return below < slide.results ? RESULT[below] : undefined;
    return procedure.stackInMemory ? undefined : SLOTS[depth - 1 - below];
  };
  return Array.from({ length: Math.min(depth, most) }, (_, at) => ({ address: top + 4 * at, holder: holderOf(at) }));
}

export function contentOf(cpu: Cpu, { address, holder }: StackWord): number {
  return holder ? cpu.get(holder) : (peekWord(cpu, address) ?? 0);
}

export function evaluationTable(run: Environment): StateTable {
  const rows = evaluationStack(run, MOST_ROWS).map((word, below) => {
    const value = contentOf(run.cpu, word);
    return [String(below), String(value | 0), hex(value, 8)];
  });
  return { name: "operands", columns: ["below top", "value", "hex"], rows };
}

export function stackSlots(run: Environment, most: number): StackSlot[] {
  const { cpu } = run;
  const held = new Map(evaluationStack(run, most).map(({ address, holder }) => [address, holder]));
  const slots: StackSlot[] = [];
  for (const slot of wordsOfFrames(run)) {
    if (slots.length >= most || peekWord(cpu, slot.address) === undefined) break;
    const holder = held.get(slot.address);
    slots.push({ ...slot, bytes: 4, ...(holder && { value: cpu.get(holder) }) });
  }
  return slots;
}

/** Follows the dynamic links for as long as they lead up the stack. */
function* wordsOfFrames(run: Environment): Generator<Omit<StackSlot, "bytes">> {
  const { cpu, image } = run;
  let instruction = currentInstruction(run);
  let address = stackPointer(run);
  let base = cpu.get(BP);
  for (let level = 0; instruction; level++) {
    const locals = base - instruction.procedure.frameBytes;
    for (; address < locals; address += 4) yield { address, role: "evaluation stack", level };
    instruction = level < cpu.depth ? instructionAt(image, cpu.callSite(cpu.depth - 1 - level)) : undefined;
    const roles = [...HEAD_ROLES, ...(instruction ? argumentRoles(instruction) : [])];
    for (address = locals + ((base - locals) % 4); address < base + 4 * roles.length; address += 4) {
      yield { address, role: address < base ? `local ${address - base}` : roles[(address - base) / 4], level };
    }
    base = peekWord(cpu, base + Head.DynamicLink) ?? 0;
    if (base < address) return;
  }
}

function argumentRoles(call: Instruction): string[] {
  const count = lastPart(call).action === "CALL" ? Math.min(call.operands[0], MOST_ROWS) : 0;
  const roles = Array.from({ length: count }, (_, at) => `argument ${at + 1}`);
  return call.operation.name.startsWith("PCALL") ? ["static link", ...roles] : roles;
}
