import { doubleOfBits } from "../../ir/doubles";
import type { BitField, DecodedInstruction, ProgramSymbol } from "../../model/program";
import { hex } from "../../source/characters";
import { decodeText } from "../../source/decode";
import type { Image } from "./executable";
import {
  CONSTANT_TYPES,
  type ConstantType,
  type Decoded,
  decode,
  encode,
  LAST_ADDRESS,
  type Revision,
  SystemCall,
} from "./isa";
import { ESCAPES, parseConstant } from "./literals";

type NameOf = (address: number) => string | undefined;

/** A line of the constants segment. `address` is where its label would point. */
interface Constant {
  readonly address: number;
  readonly text: string;
}

const ESCAPED = new Map(Array.from(ESCAPES, ([letter, character]) => [character, `\\${letter}`]));

/** Source text that assembles to the same image. It uses the program's own labels where it has them. */
export function disassemble(image: Image, symbols: readonly ProgramSymbol[]): string {
  const { revision, words, codeWords, entry, stack } = image;
  const commands = Array.from(words.subarray(0, codeWords), (word) => decodeExactly(revision, word));
  const constants = readConstants(image);
  const names = nameTargets(image, commands, constants, symbols);
  const nameOf: NameOf = (address) => names.get(address);

  const lines = [`# Karma revision ${revision}; assemble it with --machine ${revision === 1 ? "karma1" : "karma"}`, ""];
  for (const { address, text } of constants)
    lines.push(names.has(address) ? `${names.get(address)}: ${text}` : `    ${text}`);
  for (const [address, decoded] of commands.entries()) {
    const name = names.get(address);
    if (name && lines.at(-1) !== "" && (address === 0 || !name.startsWith("label_"))) lines.push("");
    if (name) lines.push(`${name}:`);
    const text = decoded ? formatCommand(decoded, nameOf) : `.word ${hex(words[address], 8)}`;
    lines.push(`    ${text.padEnd(28)} # ${hex(address, 5)}`);
  }
  if (stack !== LAST_ADDRESS) lines.push(`.stack ${hex(stack)}`);
  lines.push(`end ${names.get(entry) ?? hex(entry)}`, "");
  return lines.join("\n");
}

export function describeWord(revision: Revision, word: number, nameOf: NameOf): DecodedInstruction {
  const decoded = decode(revision, word);
  const fields: BitField[] = [{ name: "opcode", width: 8, meaning: decoded?.command.name ?? "unknown" }];
  if (!decoded || decoded.command.format === "J") fields.push({ name: "unused", width: decoded ? 4 : 24, meaning: "" });
  const texts = decoded ? formatOperands(decoded, nameOf) : [];
  for (const [at, { name, width }] of decoded?.command.fields.entries() ?? [])
    fields.push({ name, width, meaning: texts[at] });
  return {
    text: decoded ? formatCommand(decoded, nameOf) : `.word ${hex(word, 8)}`,
    encoding: { word: BigInt(word), fields },
  };
}

/** Undefined unless the assembler would make this very word of the command. */
function decodeExactly(revision: Revision, word: number): Decoded | undefined {
  const decoded = decode(revision, word);
  if (!decoded || encode(revision, decoded.command, decoded.operands) !== word) return undefined;
  const isRefused = revision === 1 && decoded.command.name === "syscall" && !(decoded.operands[1] in SystemCall);
  return isRefused ? undefined : decoded;
}

function targetOf({ command, operands }: Decoded): number | undefined {
  const isCount = command.name === "ret" || command.name === "prc";
  return command.fields.at(-1)?.kind === "address" && !isCount ? operands.at(-1) : undefined;
}

function formatOperands(decoded: Decoded, nameOf: NameOf): string[] {
  return decoded.command.fields.map(({ kind }, at) => {
    const value = decoded.operands[at];
    if (kind === "register") return `r${value}`;
    return kind === "address" && targetOf(decoded) !== undefined ? (nameOf(value) ?? hex(value)) : String(value);
  });
}

function formatCommand(decoded: Decoded, nameOf: NameOf): string {
  return [decoded.command.name, ...formatOperands(decoded, nameOf)].join(" ");
}

function nameTargets(
  { codeWords, entry }: Image,
  commands: readonly (Decoded | undefined)[],
  constants: readonly Constant[],
  symbols: readonly ProgramSymbol[],
): Map<number, string> {
  const names = new Map(symbols.map(({ address, name }) => [address, name]));
  const taken = new Set(names.values());
  const name = (address: number, wanted: string): void => {
    if (!names.has(address) && !taken.has(wanted)) names.set(address, wanted);
  };
  const targetsOf = (list: readonly (Decoded | undefined)[]): number[] =>
    [...new Set(list.map((decoded) => (decoded && targetOf(decoded)) ?? codeWords))]
      .filter((at) => at < codeWords)
      .sort((a, b) => a - b);
  if (entry < codeWords) name(entry, "main");
  const called = targetsOf(commands.filter((decoded) => decoded?.command.name === "calli")).filter(
    (at) => !names.has(at),
  );
  for (const [index, address] of called.entries()) name(address, `function_${index + 1}`);
  for (const [index, address] of targetsOf(commands)
    .filter((at) => !names.has(at))
    .entries())
    name(address, `label_${index + 1}`);
  for (const [index, { address }] of constants.entries()) name(address, `constant_${index + 1}`);
  const placeable = new Set(constants.map(({ address }) => address));
  return new Map([...names].filter(([address]) => address < codeWords || placeable.has(address)));
}

function readConstants({ words, codeWords }: Image): Constant[] {
  const constants: Constant[] = [];
  /** A string that cannot be written is not searched again for others, or the work would be quadratic. */
  let noStringBefore = 0;
  for (let at = codeWords; at < words.length; ) {
    const type: ConstantType | undefined = CONSTANT_TYPES[words[at]];
    let end = at + (type === "uint64" || type === "double" ? 3 : 2);
    if (type === "string" && at >= noStringBefore)
      end = noStringBefore = words.indexOf(0, at + 1) + 1 || words.length + 1;
    const value = words.subarray(at + 1, end);
    const text = type && end <= words.length ? formatValue(type, value) : undefined;
    const parsed = type && text !== undefined ? parseConstant(type, text) : undefined;
    if (
      Array.isArray(parsed) &&
      parsed.length === value.length &&
      parsed.every((word, index) => word === value[index])
    ) {
      constants.push({ address: at + 1, text: `${type} ${text}` });
      at = end;
    } else {
      constants.push({ address: at, text: `.data ${hex(words[at], 8)}` });
      at++;
    }
  }
  return constants;
}

function formatValue(type: ConstantType, words: Uint32Array): string | undefined {
  if (type === "char" || type === "string")
    return formatText(type === "char" ? "'" : '"', type === "char" ? words : words.subarray(0, -1));
  const bits = BigInt(words[0]) | (BigInt(words[1] ?? 0) << 32n);
  if (type !== "double") return String(bits);
  const sign = bits >> 63n ? "-" : "";
  const size = Math.abs(doubleOfBits(bits));
  if (!Number.isFinite(size)) return sign + (Number.isNaN(size) ? "nan" : "inf");
  return sign + (size > 0 && size < 2 ** -1022 ? `${hex(BigInt.asUintN(52, bits))}p-1074` : String(size));
}

function formatText(mark: string, words: Uint32Array): string | undefined {
  if (words.some((word) => word > 0xff)) return undefined;
  const text = decodeText(Uint8Array.from(words)).replace(/[\\#'"\p{Cc}]/gu, (character) =>
    character === mark || !`'"`.includes(character) ? (ESCAPED.get(character) ?? character) : character,
  );
  // A byte that is not UTF-8 would make the whole listing unreadable as text.
  return /[\p{Cc}\p{Cs}]/u.test(text) ? undefined : mark + text + mark;
}
