import type { Cpu } from "../../model/cpu";
import type { Layout } from "../../model/layout";
import type { Machine } from "../../model/machine";
import type { BootSettings, DecodedInstruction, Executable, Program, ProgramSymbol, System } from "../../model/program";
import type { SourceMap } from "../../model/source-map";
import { describeInstruction, disassemble, remarksAbove } from "./disassemble";
import { writeBundle } from "./executable";
import { Address, Descriptor, type Image, instructionAt } from "./image";
import { Services } from "./services";
import { KeikoSystem } from "./system";
import { showThroughViews } from "./views";

const FIRST_HEAP_BYTES = 1 << 12;
/** Compilers copy a string constant at the length of the array that receives it, and so may read a little too far. */
const DATA_SLACK = 256;

export class KeikoProgram implements Program {
  readonly symbols: readonly ProgramSymbol[];
  readonly sourceMap: SourceMap;

  constructor(
    readonly machine: Machine,
    readonly name: string,
    readonly image: Image,
    private readonly stackBytes: number,
  ) {
    this.symbols = image.symbols;
    this.sourceMap = image.sourceMap;
  }

  layout(): Layout {
    const { code, procedures, entries, dataBytes } = this.image;
    const tablesEnd = Address.Descriptors + procedures.length * Descriptor.Bytes;
    const points = { name: "return points", start: Address.ReturnPoints, size: code.length + entries.length + 1 };
    return {
      unit: 1,
      areas: [
        { name: "procedures", start: Address.Packed, size: tablesEnd - Address.Packed },
        { name: "data", start: Address.Data, size: dataBytes + DATA_SLACK },
        points,
        { name: "stack", start: Address.StackLimit, size: Address.Stack + this.stackBytes - Address.StackLimit },
        { name: "heap", start: Address.Heap, size: FIRST_HEAP_BYTES, growsTo: Address.HeapLimit - Address.Heap },
      ],
      restrictions: [
        { name: "procedures", start: Address.Packed, end: tablesEnd, denies: "write" },
        { name: points.name, start: points.start, end: points.start + points.size, denies: "write" },
      ],
      instructionSize: 1,
      code: { start: Address.Code, end: Address.Code + code.length },
    };
  }

  boot(cpu: Cpu, { args }: BootSettings): System {
    const system = new KeikoSystem(
      this.image,
      cpu,
      new Services(cpu, this.image, args, Address.Stack + this.stackBytes),
    );
    system.boot();
    showThroughViews(system);
    return system;
  }

  decode(address: number): DecodedInstruction | undefined {
    const instruction = instructionAt(this.image, address);
    return instruction && { text: describeInstruction(instruction) };
  }

  remarksAt(address: number): readonly string[] {
    const span = this.sourceMap.spanAt(address);
    return span ? remarksAbove(span) : [];
  }

  disassemble(): string {
    return disassemble(this.image);
  }

  toExecutable(): Executable {
    return { bytes: writeBundle(this.name, { sources: this.image.sources, stackBytes: this.stackBytes }) };
  }
}
