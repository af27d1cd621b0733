import type { Cpu, GuestMemory } from "../../model/cpu";
import type { Layout, Restriction } from "../../model/layout";
import type { Machine } from "../../model/machine";
import type { BootSettings, DecodedInstruction, Executable, Program, ProgramSymbol, System } from "../../model/program";
import type { SourceMap } from "../../model/source-map";
import type { Assembly } from "./assemble";
import { describeWord, disassemble } from "./disassemble";
import { type Image, writeImage } from "./executable";
import { MEMORY_WORDS } from "./isa";
import { FRAME, GENERAL, STACK } from "./registers";
import { KarmaSystem } from "./system";

export class KarmaProgram implements Program {
  readonly symbols: readonly ProgramSymbol[];
  readonly sourceMap: SourceMap;
  private readonly image: Image;
  private names: Map<number, string> | undefined;

  constructor(
    readonly machine: Machine,
    readonly name: string,
    { image, symbols, sourceMap }: Assembly,
  ) {
    this.image = image;
    this.symbols = symbols;
    this.sourceMap = sourceMap;
  }

  layout({ blocks }: BootSettings): Layout {
    const { codeWords, words } = this.image;
    const memory = { name: "memory", start: 0, size: MEMORY_WORDS };
    const code = { name: "code", start: 0, end: codeWords };
    const restrictions = [code, { name: "constants", start: codeWords, end: words.length }]
      .filter(({ name }) => blocks.write.has(name))
      .map((segment): Restriction => ({ ...segment, denies: blocks.access.has(segment.name) ? "access" : "write" }));
    return { unit: 4, areas: [memory], restrictions, instructionSize: 1, code, codeArea: memory };
  }

  boot(cpu: Cpu, settings: BootSettings): System {
    const { revision, words, entry, stack } = this.image;
    cpu.memory.poke(0, new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
    if (revision === 2) cpu.set(GENERAL[FRAME], stack);
    cpu.set(GENERAL[STACK], stack);
    cpu.jump(entry);
    return new KarmaSystem(this.image, cpu, settings);
  }

  decode(address: number, memory: GuestMemory): DecodedInstruction | undefined {
    const word = memory.peek(address, 4)?.getUint32(0, true);
    this.names ??= new Map(this.symbols.map((symbol) => [symbol.address, symbol.name]));
    return word === undefined ? undefined : describeWord(this.image.revision, word, (at) => this.names?.get(at));
  }

  disassemble(): string {
    return disassemble(this.image, this.symbols);
  }

  toExecutable(): Executable {
    return { bytes: writeImage(this.image) };
  }
}
