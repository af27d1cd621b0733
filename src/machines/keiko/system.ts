import type { Builder } from "../../ir/builder";
import type { CheckRules, Finding } from "../../model/check-rules";
import type { Cpu } from "../../model/cpu";
import type { StackSlot, StateTable } from "../../model/debug-info";
import { Fault } from "../../model/fault";
import type { BadAccess } from "../../model/layout";
import type { System } from "../../model/program";
import { hex, plural } from "../../source/characters";
import { conventions } from "./conventions";
import * as faults from "./faults";
import { evaluationTable, stackPointer, stackSlots } from "./frames";
import { Address, Head, type Image, instructionAt, LARGEST_PLAIN_FRAME, lastPart, returnPointsOf } from "./image";
import { ALL_REGISTERS, BP, HEAP_END, HEAP_NEXT, SP } from "./registers";
import { liftInstruction } from "./semantics";
import { pokeWords, type Services } from "./services";
import type { Environment } from "./step";

/** As in the original, this much lies unused above the first frame. */
const STACK_HEADROOM = 128;
/** An access this near to an area is taken to have been meant for it. */
const NEAR = 1 << 16;
/** No instruction that is plain IR reaches further below sp. */
const LONGEST_PUSH = 1024;

function featuresOf({ code, procedures }: Image): Environment["uses"] {
  const parts = [...new Set(code.map(lastPart))];
  return {
    stackPointer: procedures.some(({ stackInMemory }) => stackInMemory),
    wideResults: parts.some(({ action, pushes }) => (action === "CALL" || action === "SLIDE") && pushes === 2),
    resultRegister: parts.some(({ action }) => action === "RESULT" || action === "SLIDE"),
  };
}

/** One run of a Keiko program. */
export class KeikoSystem implements System, Environment {
  readonly uses: Environment["uses"];
  readonly endAddress: number;
  /** Arriving here starts the first entry; the following addresses start the others. */
  private readonly firstStart: number;

  constructor(
    readonly image: Image,
    readonly cpu: Cpu,
    readonly services: Services,
  ) {
    this.uses = featuresOf(image);
    this.firstStart = Address.Code + image.code.length;
    this.endAddress = this.firstStart + image.entries.length;
  }

  boot(): void {
    const { cpu, image } = this;
    for (const { address, entry, frameBytes } of image.procedures) pokeWords(cpu, address, [entry, frameBytes]);
    cpu.memory.poke(Address.Data, image.data);
    cpu.memory.poke(Address.ReturnPoints, returnPointsOf(image));
    cpu.set(HEAP_NEXT, Address.Heap);
    cpu.set(HEAP_END, Address.Heap);
    if (image.entries.length > 0) this.start(0);
    else cpu.jump(this.endAddress);
  }

  lift(m: Builder): void {
    const { address } = m;
    const instruction = instructionAt(this.image, address);
    if (instruction && instruction.depth >= 0) liftInstruction(m, instruction, this);
    else if (this.image.entries[address - this.firstStart]) m.trap(() => this.start(address - this.firstStart));
    else m.trap(() => faults.noInstruction(address));
  }

  save(): () => void {
    return this.services.save();
  }

  explain(access: BadAccess): Fault {
    const { address, bytes, isWrite } = access;
    if (this.overflowsStack(access)) return faults.stackOverflow(this.services.stackEnd);
    const what = `${isWrite ? "write" : "read"} ${plural(bytes, "byte")} at address ${hex(address)}`;
    const [place, hint] = this.describePlace(access);
    return new Fault("bad-address", `cannot ${what}: ${place}`, hint);
  }

  stackSlots(most: number): StackSlot[] {
    return stackSlots(this, most);
  }

  stateTables(): StateTable[] {
    return [evaluationTable(this)];
  }

  checkRules(report: (finding: Finding) => void): CheckRules {
    this.services.isChecked = true;
    return {
      writtenRegisters: ALL_REGISTERS,
      // Globals and locals are defined to start as zero.
      writtenMemory: [{ start: 0, end: Address.Heap }],
      heap: { start: Address.Heap, end: Address.HeapLimit },
      conventions: conventions(this, report),
    };
  }

  private start(index: number): void {
    const { cpu } = this;
    const firstBase = this.services.stackEnd - STACK_HEADROOM - Head.Bytes;
    const { address, entry, frameBytes } = this.image.entries[index];
    this.services.clearFrame(firstBase, Math.min(frameBytes, LARGEST_PLAIN_FRAME));
    pokeWords(cpu, firstBase, [0, this.firstStart + index + 1, address]);
    cpu.set(BP, firstBase);
    cpu.set(SP, firstBase - frameBytes);
    cpu.jump(entry);
  }

  /** Calls and pushes have no test of their own: they run off the stack's area. */
  private overflowsStack({ address, isWrite }: BadAccess): boolean {
    return isWrite && address < Address.StackLimit && Math.abs(stackPointer(this) - address) <= LONGEST_PUSH;
  }

  private describePlace({ address, restriction }: BadAccess): [place: string, hint: string] {
    const isNear = (start: number, end: number): boolean => address >= start - NEAR && address < end + NEAR;
    const pastArray = "is an index out of range?";
    if (restriction && address < Address.Data)
      return ["it belongs to a procedure", "a procedure's address can be called, but not stored to"];
    const base = this.cpu.get(BP);
    if (base < Address.StackLimit || base >= this.services.stackEnd) {
      return [
        `bp is ${hex(base)}, outside the stack`,
        "the frame head of a procedure that was called has been overwritten",
      ];
    }
    if (address < NEAR || address >= 2 ** 32 - NEAR) {
      const hint =
        "is a pointer null, or a value used as an address? A store takes its address from the top of the stack";
      return [address === 0 ? "it is the null pointer" : "it is next to the null pointer", hint];
    }
    if (isNear(Address.Data, Address.Data + this.image.dataBytes)) return ["it is outside the global data", pastArray];
    if (isNear(Address.Stack, this.services.stackEnd)) {
      return ["it is outside the stack", `${pastArray} Has more been popped than was pushed?`];
    }
    if (isNear(Address.Heap, this.cpu.get(HEAP_NEXT) * 2 - Address.Heap)) return ["it is outside the heap", pastArray];
    return ["there is no memory there", "is a value used as an address, or an index far out of range?"];
  }
}
