import type { BitField, DecodedInstruction } from "../../model/program";
import { hex } from "../../source/characters";
import { BY_NAME, type Decoded, decode, encode, type Instruction } from "./isa";
import { R, registerNames } from "./registers";

/** The fields of a word from the highest bit down. */
export function fieldsOf({ registers, tail, tailBits }: Instruction): { name: string; width: number }[] {
  const tailName =
    { jump: "target", branch: "offset", access: "offset", count: "count" }[tail as string] ?? "immediate";
  return [
    { name: "opcode", width: 6 },
    ...Array.from("ABC".slice(0, registers), (name) => ({ name, width: 5 })),
    { name: "unused", width: 26 - 5 * registers - tailBits },
    { name: tailName, width: tailBits },
  ].filter(({ width }) => width > 0);
}

/** Writes instructions as a source would. */
export class Formatter {
  private readonly registers: readonly string[];

  constructor(
    private readonly names: ReadonlyMap<number, string>,
    quirks: boolean,
  ) {
    this.registers = registerNames(quirks);
  }

  register(number: number): string {
    return this.registers[number];
  }

  /** The name of the address, or of the word that holds it and an offset. */
  label(address: number): string | undefined {
    const name = this.names.get(address - (address % 4));
    return this.names.get(address) ?? (name && `${name}+${address % 4}`);
  }

  address(offset: number, base: number): string {
    const label = base === R.Zero ? this.label(offset >>> 0) : undefined;
    return label ?? `${offset}(${this.registers[base]})`;
  }

  /** It uses a pseudo-instruction where one makes just this word. */
  instruction(decoded: Decoded): string {
    const { instruction, a, b, c, clean } = decoded;
    const { name } = instruction;
    const [first, second, third] = this.operands(decoded);
    if (clean === encode(BY_NAME.sll)) return "nop";
    if (name === "ori" && b === R.Zero) return `li ${first}, ${third}`;
    if (name === "or" && c === R.Zero) return b === R.Zero ? `clr ${first}` : `copy ${first}, ${second}`;
    if (name === "beq" && b === R.Zero) return a === R.Zero ? `b ${third}` : `beqz ${first}, ${third}`;
    return `${name} ${this.operands(decoded).join(", ")}`.trimEnd();
  }

  describe(word: number, address: number): DecodedInstruction {
    const decoded = decode(word, address);
    if (!decoded) {
      const fields = [
        { name: "opcode", width: 6, meaning: "unknown" },
        { name: "unused", width: 26, meaning: "" },
      ];
      return { text: `.word ${hex(word, 8)}`, encoding: { word: BigInt(word), fields } };
    }
    const { instruction, a, b, c, value } = decoded;
    const meanings: Record<string, string> = {
      opcode: instruction.name,
      A: this.registers[a],
      B: this.registers[b],
      C: this.registers[c],
      unused: "",
      offset: `${value - address} from this instruction`,
    };
    const fields = fieldsOf(instruction).map(
      (field): BitField => ({ ...field, meaning: meanings[field.name] ?? this.tail(decoded) }),
    );
    return { text: this.instruction(decoded), encoding: { word: BigInt(word), fields } };
  }

  private operands(decoded: Decoded): string[] {
    const { instruction, a, b, c } = decoded;
    const count = instruction.tail === "access" ? 1 : instruction.registers;
    const registers = [a, b, c].slice(0, count).map((number) => this.registers[number]);
    return instruction.tail === "none" ? registers : [...registers, this.tail(decoded)];
  }

  private tail({ instruction: { tail }, b, value }: Decoded): string {
    if (tail === "access") return this.address(value, b);
    if (tail === "branch" || tail === "jump") return this.label(value >>> 0) ?? hex(value >>> 0);
    return tail === "unsigned" && value > 255 ? hex(value) : String(value);
  }
}
