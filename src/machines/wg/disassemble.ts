import { entryOf } from "../../source/maps";
import { formatInstruction, formatRawWord, formatWord, type Vocabulary } from "./format";
import { type Image, type ImageSymbol, PROGRAM_PLACEMENT, pooledAt, scratchStartOf } from "./image";
import { Addressing, addressingFor, decode, type Operand, RETURN_WORD } from "./isa";
import { unpackString } from "./literals";
import { CODE, ROM } from "./memory-map";
import { fullName } from "./names";
import { operatingSystem } from "./os";
import { abiHex } from "./traps";

const WORDS_PER_LINE = 8;
/** Among variables, shorter text is more likely a small number. */
const SHORTEST_DATA_STRING = 4;
const LONGEST_STRING_WORDS = 1024;

/** Source text that assembles to the same image, with the program's own names. */
export function disassemble(image: Image): string {
  return new Disassembler(image).run();
}

class Disassembler implements Vocabulary {
  private readonly symbols = new Map<number, ImageSymbol[]>();
  private readonly names = new Map<number, string>();
  private readonly taken: Set<string>;
  private readonly strings = new Map<number, string>();
  private procedure: ImageSymbol | undefined;
  /** How many of the pool's constants the assembler will have met so far. */
  private pooled = 0;

  constructor(private readonly image: Image) {
    this.taken = new Set(image.symbols.map(({ name }) => name));
    for (const [name, value] of operatingSystem().predefined)
      if (!this.taken.has(name)) this.names.set(Number(value), name);
    for (const symbol of image.symbols) entryOf(this.symbols, symbol.address, () => []).push(symbol);
    for (const { address, name } of image.symbols.toReversed()) this.names.set(address, name);
  }

  run(): string {
    const { code, data, rom } = this.image;
    const sections = [
      this.definitions("rom", rom, ROM.start),
      this.definitions("data", data, scratchStartOf(code.length)),
      this.code(),
    ];
    return `${sections
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join("\n").trim())
      .join("\n\n")}\n`;
  }

  readonly nameOf = (address: number): string | undefined => {
    const name = this.names.get(address);
    if (name === undefined) return undefined;
    const local = fullName(name, this.procedure?.name ?? "");
    return local !== name && this.taken.has(local) ? undefined : `$${this.shortened(name)}`;
  };

  constantAt(address: number): bigint | undefined {
    return pooledAt(this.image, PROGRAM_PLACEMENT, address);
  }

  private shortened(name: string): string {
    const last = name.slice(name.lastIndexOf(".") + 1);
    return /^[A-Za-z_]/.test(last) && fullName(last, this.procedure?.name ?? "") === name ? last : name;
  }

  private code(): string[] {
    const { code } = this.image;
    const lines: string[] = [];
    for (let address = CODE.start; address <= CODE.start + code.length; address++) {
      for (const symbol of this.symbols.get(address) ?? []) {
        if (symbol.kind === "label") lines.push(`${this.shortened(symbol.name)}:`);
        if (symbol.kind !== "function") continue;
        this.procedure = symbol;
        lines.push("", `proc ${symbol.name} ${symbol.convention ?? ""}`.trimEnd());
      }
      if (address < CODE.start + code.length) lines.push(this.line(address, code[address - CODE.start]));
    }
    return lines;
  }

  private line(address: number, word: bigint): string {
    const { procedure } = this;
    if (procedure && address === procedure.address + procedure.size - 1 && word === RETURN_WORD) {
      this.procedure = undefined;
      return "end";
    }
    const decoded = decode(word);
    const isExact = decoded?.operands.every((operand) => this.isAsAssembled(operand));
    const text = decoded && isExact ? formatInstruction(decoded, this) : formatRawWord(word);
    const strings = decoded?.operands.flatMap(({ number }) => this.strings.get(number) ?? []) ?? [];
    return `    ${text.padEnd(36)} # ${[abiHex(address), ...strings].join(" ")}`;
  }

  /** Whether the assembler would choose this very encoding for the operand's text. */
  private isAsAssembled({ addressing, number }: Operand): boolean {
    if (addressing === Addressing.Unsigned) return addressingFor(BigInt(number)) === addressing;
    if (addressing !== Addressing.Pooled) return true;
    const index = ROM.end - 1 - number;
    if (index === this.pooled && index < this.image.pool.length) this.pooled++;
    return index >= 0 && index < this.pooled;
  }

  /** Each name starts a line, so the words between two names are laid out by themselves. */
  private definitions(kind: "rom" | "data", words: BigUint64Array, start: number): string[] {
    const lines: (() => string)[] = [];
    const nameAt = (at: number): string | undefined =>
      this.symbols.get(start + at)?.find((symbol) => symbol.kind === "data")?.name;
    for (let at = 0, end = 0; at < words.length; ) {
      if (end <= at) for (end = at + 1; end < words.length && !nameAt(end); ) end++;
      const rest = words.subarray(at, end);
      const string = unpackString(rest.subarray(0, LONGEST_STRING_WORDS));
      const isString = string && (kind === "rom" || string.literal.length - 2 >= SHORTEST_DATA_STRING);
      const name = nameAt(at) ?? (isString && kind === "rom" ? this.nameString(start + at, string.literal) : "");
      const zeros = kind === "data" ? leadingZeros(rest) : 0;
      const numbers = rest.subarray(0, kind === "rom" && !name ? 1 : WORDS_PER_LINE);
      // Words may point to strings that have no name yet.
      const line = (directive: string, values: () => string[]): number =>
        lines.push(() => [directive, name, ...values()].filter((part) => part !== "").join(" "));
      if (isString) line(kind, () => [string.literal]);
      else if (zeros >= WORDS_PER_LINE) line("space", () => [String(zeros)]);
      else line(kind, () => Array.from(numbers, (word) => formatWord(word, this)));
      at += isString ? string.size : zeros >= WORDS_PER_LINE ? zeros : numbers.length;
    }
    return lines.map((line) => line());
  }

  private nameString(address: number, literal: string): string {
    let name = `text_${address}`;
    while (this.taken.has(name)) name += "_";
    this.names.set(address, name);
    this.strings.set(address, literal);
    return name;
  }
}

function leadingZeros(words: BigUint64Array): number {
  const first = words.findIndex((word) => word !== 0n);
  return first < 0 ? words.length : first;
}
