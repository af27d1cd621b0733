import type { Cpu, GuestMemory } from "../../model/cpu";
import type { Layout } from "../../model/layout";
import type { Machine } from "../../model/machine";
import type { BootSettings, DecodedInstruction, Executable, Program, System } from "../../model/program";
import type { SourceMap } from "../../model/source-map";
import type { Assembly } from "./assemble";
import { boot } from "./boot";
import { disassemble } from "./disassemble";
import { writeImage } from "./executable";
import { describeWord, type Vocabulary } from "./format";
import { type Image, type ImageSymbol, type Placement, PROGRAM_PLACEMENT, pooledAt } from "./image";
import { unpackString } from "./literals";
import { CALLS, CODE, MEMORY_WORDS, STACKS } from "./memory-map";
import { LIBRARY_PLACEMENT, operatingSystem } from "./os";
import { peekWord } from "./pages";
import { WgSystem } from "./system";

export class WgProgram implements Program, Vocabulary {
  /** The program's own, and the library's procedures. */
  readonly symbols: readonly ImageSymbol[];
  readonly sourceMap: SourceMap;
  readonly image: Image;
  private byAddress: Map<number, ImageSymbol> | undefined;

  constructor(
    readonly machine: Machine,
    readonly name: string,
    { image, sourceMap }: Assembly,
  ) {
    const own = new Set(image.symbols.map((symbol) => symbol.name));
    const library = operatingSystem().image.symbols.filter(({ kind }) => kind === "function");
    this.image = image;
    this.sourceMap = sourceMap;
    this.symbols = [
      ...image.symbols,
      ...library.map((symbol) => (own.has(symbol.name) ? { ...symbol, name: `os.${symbol.name}` } : symbol)),
    ];
  }

  /** Permissions change, and their traps are the guest's to handle, so instructions test them and the engine does not. */
  layout(): Layout {
    const memory = { name: "memory", start: 0, size: MEMORY_WORDS };
    const code = { start: CODE.start, end: CODE.start + this.image.code.length };
    const boundaries = [CALLS.start, STACKS.start];
    return { unit: 8, areas: [memory], restrictions: [], boundaries, instructionSize: 1, code, codeArea: memory };
  }

  boot(cpu: Cpu, { args }: BootSettings): System {
    boot(cpu, this.image, args);
    return new WgSystem(this, cpu);
  }

  /** A procedure goes before a label at the same address. */
  symbolAt(address: number): ImageSymbol | undefined {
    const procedures = (): ImageSymbol[] => this.symbols.filter(({ kind }) => kind === "function");
    this.byAddress ??= new Map([...this.symbols, ...procedures()].map((symbol) => [symbol.address, symbol]));
    return this.byAddress.get(address);
  }

  readonly nameOf = (address: number): string | undefined => {
    const symbol = this.symbolAt(address);
    if (symbol) return `$${symbol.name}`;
    const [{ rom }, placement] = this.ownerOf(address);
    const index = address - placement.rom.start;
    // A string starts where the word before it ends in a zero byte.
    return index === 0 || rom[index - 1] < 1n << 56n ? unpackString(rom.subarray(index))?.literal : undefined;
  };

  constantAt(address: number): bigint | undefined {
    return pooledAt(...this.ownerOf(address), address);
  }

  decode(address: number, memory: GuestMemory): DecodedInstruction | undefined {
    const word = peekWord({ memory }, address);
    return word === undefined ? undefined : describeWord(word, this);
  }

  disassemble(): string {
    return disassemble(this.image);
  }

  toExecutable(): Executable {
    return { bytes: writeImage(this.name, this.image) };
  }

  private ownerOf(address: number): [Image, Placement] {
    return address < STACKS.end ? [this.image, PROGRAM_PLACEMENT] : [operatingSystem().image, LIBRARY_PLACEMENT];
  }
}
