import type { ProgramSymbol } from "../../model/program";
import { hex } from "../../source/characters";
import { entryOf } from "../../source/maps";
import type { Assembly } from "./assemble";
import { type Image, wordsOf } from "./executable";
import { Formatter } from "./format";
import { isValidName } from "./forms";
import { DATA_START, type Decoded, decode, endsFlow, isCall, isStore, resultOf, targetOf } from "./isa";
import { listData } from "./list-data";
import { R } from "./registers";
import { functionStarts } from "./symbols";

/** Words that the assembler makes of one statement with an address in it. */
interface Phrase {
  readonly words: number;
  readonly address: number;
  /** `la`, `li`, or a load or store. */
  readonly name: string;
  readonly register: number;
  readonly base: number;
}

/** Source text that assembles to a program with every word at the same address. */
export function disassemble({ image, symbols, quirks }: Assembly): string {
  return new Disassembler(image, symbols, quirks).run();
}

class Disassembler {
  private readonly words: Uint32Array;
  private readonly decoded: readonly (Decoded | undefined)[];
  /** All the labels at each address, and the one that operands use. */
  private readonly labels = new Map<number, string[]>();
  private readonly names = new Map<number, string>();
  private readonly format: Formatter;

  constructor(
    private readonly image: Image,
    private readonly symbols: readonly ProgramSymbol[],
    private readonly quirks: boolean,
  ) {
    this.words = wordsOf(image.text);
    this.decoded = Array.from(this.words, (word, at) => decode(word, 4 * at));
    this.format = new Formatter(this.names, quirks);
  }

  run(): string {
    const { jumpedTo, pointedAt } = this.findTargets();
    const functions = functionStarts(this.image.text);
    this.nameAll(functions, jumpedTo, pointedAt);
    const isCode = this.findCode(pointedAt);
    const lines = [`# KASM${this.quirks ? ", with the original's register names; assemble it with --quirks" : ""}`];
    const addLabels = (address: number): void => {
      for (const name of this.labels.get(address) ?? []) lines.push(`${name}:`);
    };
    const addLine = (text: string, address: number, remark?: string): void =>
      void lines.push(`        ${text.padEnd(32)} # ${hex(address, 8)}${remark ? `  ${remark}` : ""}`);

    lines.push("        .text");
    for (let at = 0; at < this.words.length; ) {
      if (at > 0 && functions.has(4 * at)) lines.push("");
      addLabels(4 * at);
      const { text, words = 1, remark } = this.statementAt(at, isCode);
      addLine(text, 4 * at, remark);
      at += words;
    }
    addLabels(this.image.text.length);
    const dataEnd = DATA_START + this.image.data.length;
    if (dataEnd > DATA_START || this.labels.has(dataEnd)) lines.push("", "        .data");
    for (const { address, text } of listData(this.image.data, this.names)) {
      addLabels(address);
      addLine(text, address);
    }
    addLabels(dataEnd);
    return `${lines.join("\n")}\n`;
  }

  private isInData(address: number): boolean {
    return address >= DATA_START && address <= DATA_START + this.image.data.length;
  }

  /** Where the label for an address can stand: in text, only at a whole word. */
  private labelPlace(address: number): number | undefined {
    if (this.isInData(address)) return address;
    return address >= 0 && address <= this.image.text.length ? address - (address % 4) : undefined;
  }

  private phraseAt(at: number): Phrase | undefined {
    const [upper, second, third] = [this.decoded[at], this.decoded[at + 1], this.decoded[at + 2]];
    if (upper?.instruction.name !== "lui" || !second) return undefined;
    const { a: register } = upper;
    const high = upper.value << 16;
    if (second.instruction.name === "ori" && second.a === register && second.b === register) {
      const address = (high | second.value) >>> 0;
      const isAddress = this.isInData(address) || (high === 0 && this.labelPlace(address) !== undefined);
      return isAddress || high !== 0
        ? { words: 2, address, name: isAddress ? "la" : "li", register, base: R.Zero }
        : undefined;
    }
    const addsBase = second.instruction.name === "addu" && second.a === R.At && second.b === R.At && second.c > R.At;
    const access = addsBase ? third : second;
    if (register !== R.At || access?.instruction.tail !== "access" || access.b !== R.At) return undefined;
    const address = (high + access.value) >>> 0;
    if (!this.isInData(address) || (isStore(access.instruction) && access.a === R.At)) return undefined;
    return {
      words: addsBase ? 3 : 2,
      address,
      name: access.instruction.name,
      register: access.a,
      base: addsBase ? second.c : R.Zero,
    };
  }

  private findTargets(): { jumpedTo: Set<number>; pointedAt: Set<number> } {
    const [jumpedTo, pointedAt] = [new Set<number>(), new Set<number>()];
    const note = (set: Set<number>, address: number | undefined): void => {
      const place = address === undefined ? undefined : this.labelPlace(address);
      if (place !== undefined) set.add(place);
    };
    for (const [at, decoded] of this.decoded.entries()) {
      if (!decoded) continue;
      const phrase = this.phraseAt(at);
      note(jumpedTo, targetOf(decoded));
      if (phrase && phrase.name !== "li") note(pointedAt, phrase.address);
      if (decoded.instruction.tail === "access" && decoded.b === R.Zero) note(pointedAt, decoded.value);
    }
    return { jumpedTo, pointedAt };
  }

  private nameAll(functions: ReadonlySet<number | undefined>, jumpedTo: Set<number>, pointedAt: Set<number>): void {
    const taken = new Set<string>();
    const add = (address: number, name: string): void => {
      taken.add(name);
      entryOf(this.labels, address, () => []).push(name);
      entryOf(this.names, address, () => name);
    };
    for (const { address, name } of this.symbols) {
      if (this.labelPlace(address) === address && isValidName(name) && !taken.has(name)) add(address, name);
    }
    for (const address of [...jumpedTo, ...pointedAt]) {
      if (this.names.has(address)) continue;
      let name = `${this.isInData(address) ? "data" : functions.has(address) ? "function" : "label"}_${address.toString(16)}`;
      while (taken.has(name)) name += "_";
      add(address, name);
    }
  }

  /**
   * The words that control plainly reaches. The original assembler leaves garbage in the bits that an instruction does
   * not use. There it is dropped; any other word may be data, and keeps all its bits.
   */
  private findCode(pointedAt: ReadonlySet<number>): Uint8Array {
    const isCode = new Uint8Array(this.words.length);
    for (const starts = [0]; starts.length > 0; ) {
      let service: number | undefined;
      for (let at = starts.pop() ?? 0; at < isCode.length && !isCode[at]; ) {
        const decoded = this.decoded[at];
        if (!decoded) break;
        isCode[at++] = 1;
        const { instruction, b, value } = decoded;
        const target = targetOf(decoded);
        if (target !== undefined) starts.push(target >>> 2);
        if (isCall(instruction)) service = undefined;
        if (resultOf(decoded) === R.V0) service = instruction.name === "ori" && b === R.Zero ? value : undefined;
        const mayExit = instruction.name === "sys" || isCall(instruction);
        if (endsFlow(decoded) || (mayExit && (service === 0 || pointedAt.has(4 * at)))) break;
      }
    }
    for (const address of pointedAt) if (address < this.image.text.length) isCode[address / 4] = 0;
    return isCode;
  }

  private statementAt(at: number, isCode: Uint8Array): { text: string; words?: number; remark?: string | undefined } {
    const isFaithful = (index: number): boolean =>
      isCode[index] === 1 || this.decoded[index]?.clean === this.words[index];
    const phrase = this.phraseAt(at);
    const inner = Array.from({ length: (phrase?.words ?? 1) - 1 }, (_, index) => at + 1 + index);
    if (phrase && isFaithful(at) && inner.every((index) => isFaithful(index) && !this.labels.has(4 * index))) {
      const { words, name, register, address, base } = phrase;
      const operand = name === "li" ? hex(address) : this.format.label(address);
      const index = base === R.Zero ? "" : `(${this.format.register(base)})`;
      return { text: `${name} ${this.format.register(register)}, ${operand}${index}`, words };
    }
    const word = this.words[at];
    const decoded = word >>> 21 === 0 ? undefined : this.decoded[at];
    if (!decoded) return this.repeatedWordAt(at);
    const target = targetOf(decoded);
    const text = this.format.instruction(decoded);
    const canBeWritten = target === undefined || this.labelPlace(target) !== undefined;
    return canBeWritten && isFaithful(at) ? { text } : { text: `.word ${hex(word, 8)}`, remark: text };
  }

  /** For what is no instruction, or only an `add` to `$zero`, as every small number is. */
  private repeatedWordAt(at: number): { text: string; words: number } {
    const word = this.words[at];
    let words = 1;
    while (this.words[at + words] === word && !this.labels.has(4 * (at + words))) words++;
    return { text: `.word ${word >>> 21 === 0 ? word : hex(word, 8)}${words > 1 ? `:${words}` : ""}`, words };
  }
}
