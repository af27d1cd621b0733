import { doubleOfBits } from "../../ir/doubles";
import type { BitField, DecodedInstruction } from "../../model/program";
import { Addressing, type Decoded, decode, isMemory, type Operand, REGISTER_NAMES } from "./isa";
import { formatDouble } from "./literals";
import { FUNCTION_BIT, ROM } from "./memory-map";
import { abiHex } from "./traps";

/** How single instructions and words are written. */

export interface Vocabulary {
  /** An operand that stands for this address, such as `$main`. */
  nameOf(address: number): string | undefined;
  constantAt(address: number): bigint | undefined;
}

const LARGEST_DECIMAL = 2n ** 31n;

/** Text that assembles to this word. What the word was meant as is a guess. */
export function formatWord(word: bigint, { nameOf }: Pick<Vocabulary, "nameOf">): string {
  const value = BigInt.asIntN(64, word);
  const address = word & ~FUNCTION_BIT;
  const name = address >= ROM.start && address < LARGEST_DECIMAL ? nameOf(Number(address)) : undefined;
  if (name) return address === word ? name : `${name}|1<<32`;
  if (value > -LARGEST_DECIMAL && value < LARGEST_DECIMAL) return String(value);
  const size = Math.abs(doubleOfBits(word));
  if (!(size > 1e-100 && size < 1e100)) return abiHex(word);
  return formatDouble(word).replace(/^-?\d+$/, "$&.0");
}

function formatOperand(operand: Operand, vocabulary: Vocabulary): string {
  const { addressing, registers, number } = operand;
  const word = addressing === Addressing.Pooled ? vocabulary.constantAt(number) : BigInt.asUintN(64, BigInt(number));
  if (word === undefined) return `(no constant at ${abiHex(number)})`;
  const parts = registers.map((register) => `[${REGISTER_NAMES[register]}]`);
  if (addressing === Addressing.Stack || addressing === Addressing.ThroughStack) parts.push("%P");
  if (addressing === Addressing.HighStack || addressing === Addressing.ThroughHighStack) parts.push("%H");
  const offset = parts.length > 0 && word === 0n ? "" : formatWord(word, vocabulary);
  const joint = parts.length > 0 && /^[^-]/.test(offset) ? "+" : "";
  return `${isMemory(operand) ? "*" : ""}${parts.join("+")}${joint}${offset}`;
}

export function formatInstruction({ instruction, condition, operands }: Decoded, vocabulary: Vocabulary): string {
  const head = condition === "always" ? instruction.name : `${instruction.name}.${condition}`;
  return [head, ...operands.map((operand) => formatOperand(operand, vocabulary))].join(" ");
}

export function formatRawWord(word: bigint): string {
  return `word ${abiHex(word)}`;
}

const ADDRESSING_NAMES: Record<Addressing, string> = {
  [Addressing.None]: "none",
  [Addressing.Signed]: "signed number",
  [Addressing.Unsigned]: "unsigned number",
  [Addressing.Pooled]: "pooled constant",
  [Addressing.Register]: "register",
  [Addressing.Stack]: "data stack",
  [Addressing.HighStack]: "high stack",
  [Addressing.Absolute]: "memory",
  [Addressing.ThroughStack]: "memory through the data stack",
  [Addressing.ThroughHighStack]: "memory through the high stack",
  [Addressing.Indexed]: "memory through two registers",
  [Addressing.Based]: "memory through a register",
};

export function describeWord(word: bigint, vocabulary: Vocabulary): DecodedInstruction {
  const decoded = decode(word);
  const perOperand = (name: string, width: number, describe: (operand: Operand) => string): BitField[] =>
    [0, 1].map((at) => {
      const operand = decoded?.operands[at];
      return { name: `${name} ${at + 1}`, width, meaning: operand ? describe(operand) : "" };
    });
  const fields = [
    { name: "opcode", width: 8, meaning: decoded?.instruction.name ?? "illegal" },
    { name: "condition", width: 4, meaning: decoded?.condition ?? "" },
    ...perOperand("mode", 6, ({ addressing }) => ADDRESSING_NAMES[addressing]),
    ...perOperand("data", 20, (operand) => formatOperand(operand, vocabulary)),
  ];
  return { text: decoded ? formatInstruction(decoded, vocabulary) : formatRawWord(word), encoding: { word, fields } };
}
