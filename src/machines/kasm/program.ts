import type { Cpu, GuestMemory } from "../../model/cpu";
import type { Layout } from "../../model/layout";
import type { Machine } from "../../model/machine";
import type { BootSettings, DecodedInstruction, Executable, Program, ProgramSymbol, System } from "../../model/program";
import type { SourceMap } from "../../model/source-map";
import type { Assembly } from "./assemble";
import { disassemble } from "./disassemble";
import { wordAt, writeImage } from "./executable";
import { Formatter } from "./format";
import {
  DATA_START,
  GLOBALS_BYTES,
  GLOBALS_START,
  HEAP_END,
  HEAP_START,
  STACK_BYTES,
  STACK_TOP,
  TEXT_START,
} from "./isa";
import { GENERAL, R, registerViews } from "./registers";
import { SYMBOLS_EXTENSION, writeSymbols } from "./symbols";
import { KasmSystem } from "./system";

export class KasmProgram implements Program {
  readonly machine: Machine;
  readonly symbols: readonly ProgramSymbol[];
  readonly sourceMap: SourceMap;
  private formatter: Formatter | undefined;

  constructor(
    machine: Machine,
    readonly name: string,
    private readonly assembly: Assembly,
  ) {
    this.machine = assembly.quirks ? { ...machine, registers: registerViews(true) } : machine;
    this.symbols = assembly.symbols;
    this.sourceMap = assembly.sourceMap;
  }

  layout(): Layout {
    const { text, data } = this.assembly.image;
    const codeArea = { name: "text", start: TEXT_START, size: text.length };
    const areas = [
      codeArea,
      { name: "data", start: DATA_START, size: data.length },
      { name: "heap", start: HEAP_START, size: 0, growsTo: HEAP_END - HEAP_START },
      { name: "stack", start: STACK_TOP - STACK_BYTES, size: STACK_BYTES },
      { name: "global area", start: GLOBALS_START, size: GLOBALS_BYTES },
    ];
    const code = { start: TEXT_START, end: TEXT_START + text.length };
    return { unit: 1, areas, restrictions: [], instructionSize: 4, code, codeArea };
  }

  boot(cpu: Cpu, { quirks }: BootSettings): System {
    const { text, data, filled } = this.assembly.image;
    cpu.memory.poke(TEXT_START, text);
    for (const { start, end } of filled) cpu.memory.poke(DATA_START + start, data.subarray(start, end));
    cpu.set(GENERAL[R.Sp], STACK_TOP);
    cpu.set(GENERAL[R.Gp], GLOBALS_START);
    cpu.jump(TEXT_START);
    return new KasmSystem(this.assembly, this.layout(), cpu, quirks);
  }

  decode(address: number, memory: GuestMemory): DecodedInstruction | undefined {
    const { image, quirks } = this.assembly;
    const word = address % 4 === 0 && address < image.text.length ? wordAt(memory, address) : undefined;
    this.formatter ??= new Formatter(new Map(this.symbols.map((symbol) => [symbol.address, symbol.name])), quirks);
    return word === undefined ? undefined : this.formatter.describe(word, address);
  }

  remarksAt(address: number): readonly string[] {
    return this.assembly.remarksAt?.(address) ?? [];
  }

  disassemble(): string {
    return disassemble(this.assembly);
  }

  toExecutable(): Executable {
    return {
      bytes: writeImage(this.name, this.assembly.image),
      companions: new Map([[SYMBOLS_EXTENSION, writeSymbols(this.symbols)]]),
    };
  }
}
