import type { AssemblyContext } from "../../model/language";
import { SourceMap } from "../../model/source-map";
import { plural, quote } from "../../source/characters";
import { decodeText } from "../../source/decode";
import { entryOf } from "../../source/maps";
import { type SourceFile, type Span, textOf } from "../../source/source-file";
import { evaluate, isConstant, type Resolver, type Sum } from "./expressions";
import {
  ENTRY,
  type Image,
  type ImageSymbol,
  mainOf,
  type Placement,
  PROGRAM_PLACEMENT,
  scratchStartOf,
} from "./image";
import {
  Addressing,
  addressingFor,
  canPlay,
  encode,
  fits,
  type Instruction,
  type Operand,
  RETURN_WORD,
  type Role,
  rangeOf,
} from "./isa";
import { Mistake, packString, parseText, quotedAt } from "./literals";
import { TRAP_TABLE } from "./memory-map";
import { Names } from "./names";
import { type Definition, parse, type Statement } from "./parse";
import { abiHex } from "./traps";

export interface Assembly {
  readonly image: Image;
  readonly sourceMap: SourceMap;
}

export function assemble(
  source: SourceFile,
  predefined: ReadonlyMap<string, bigint>,
  context: AssemblyContext,
  placement = PROGRAM_PLACEMENT,
): Assembly {
  const { statements, isComplete } = parse(source, context);
  const assembly = new Assembler(statements, new Names(predefined, context, isComplete), context, placement).run();
  if (placement === PROGRAM_PLACEMENT && isComplete && !mainOf(assembly.image)) {
    const hint = `a run starts at \`proc ${ENTRY}\``;
    context.diagnostics.error(source.span(0, 0), `the program has no \`${ENTRY}\``, { hint });
  }
  context.diagnostics.rejectOnErrors();
  return assembly;
}

const NAME_KINDS = {
  proc: "function",
  label: "label",
  const: "constant",
  rom: "constant",
  data: "variable",
  space: "variable",
} as const;

/** Thrown past an operand whose mistake has been reported already. */
const REPORTED = Symbol("reported");

class Assembler implements Resolver {
  private readonly sourceMap = new SourceMap();
  private readonly symbols: ImageSymbol[] = [];
  private readonly addresses = new Map<Statement, number>();
  private readonly strings = new Map<string, number>();
  private readonly pool = new Map<bigint, number>();
  private readonly rom: bigint[] = [];
  private code = new BigUint64Array();
  private data = new BigUint64Array();
  private current!: Statement;

  constructor(
    private readonly statements: readonly Statement[],
    private readonly names: Names,
    private readonly context: AssemblyContext,
    private readonly placement: Placement,
  ) {}

  run(): Assembly {
    for (const statement of this.statements) {
      if ("name" in statement && statement.name)
        this.names.declare(statement.name, statement.scope, NAME_KINDS[statement.kind]);
    }
    this.layOutCode();
    this.layOutData();
    for (const [statement, address] of this.addresses) this.emit(statement, address);
    const { code, data, symbols, sourceMap } = this;
    const image = {
      code,
      data,
      symbols,
      rom: BigUint64Array.from(this.rom),
      pool: BigUint64Array.from(this.pool.keys()),
    };
    return { image, sourceMap };
  }

  symbol(span: Span): bigint {
    const value = this.names.resolve(span, this.current.scope);
    if (value === undefined) throw REPORTED;
    return value;
  }

  string(bytes: Uint8Array): bigint {
    return BigInt(entryOf(this.strings, decodeText(bytes), () => this.addToRom(packString(bytes))));
  }

  private layOutCode(): void {
    const { code, alignment } = this.placement;
    let next = code.start;
    let procedure = -1;
    for (const statement of this.statements) {
      const { kind, span } = statement;
      this.current = statement;
      if (kind === "label") this.addSymbol(statement.name, { address: next, kind: "label", size: 0 }, "label");
      if (kind === "proc") {
        next = Math.ceil(next / alignment) * alignment;
        const { name, convention } = statement;
        procedure = this.symbols.length;
        this.addSymbol(
          name,
          { address: next, kind: "function", size: 0, ...(convention && { convention }) },
          convention ?? "procedure",
        );
      }
      if (kind !== "instruction" && kind !== "word" && kind !== "end") continue;
      if (next === code.end) this.doesNotFit("code", code.end - code.start);
      this.addresses.set(statement, next);
      this.sourceMap.add(next++, 1, span);
      if (kind === "end" && procedure >= 0)
        this.symbols[procedure] = { ...this.symbols[procedure], size: next - this.symbols[procedure].address };
    }
    this.code = new BigUint64Array(next - code.start);
  }

  private layOutData(): void {
    const start = scratchStartOf(this.code.length);
    let next = start;
    for (const statement of this.statements) {
      if (!("values" in statement)) continue;
      const { kind, name, values, scope } = statement;
      this.current = statement;
      if (kind === "const") {
        const value = values.length === 1 ? this.attempt(values[0], () => this.number(values[0])) : undefined;
        if (name) this.names.define(name, scope, value ?? 0n, `constant ${value ?? ""}`);
        continue;
      }
      const size = this.sizeOf(statement);
      if (kind !== "rom" && next + size > TRAP_TABLE) this.doesNotFit("data", TRAP_TABLE - start);
      const address = kind === "rom" ? this.addToRom(new BigUint64Array(size)) : next;
      if (kind !== "rom") next += size;
      if (name) this.addSymbol(name, { address, kind: "data", size: 0 }, plural(size, "word"));
      this.addresses.set(statement, address);
    }
    this.data = new BigUint64Array(next - start);
  }

  private sizeOf({ kind, values }: Definition): number {
    if (kind !== "space") return values.reduce((sum, value) => sum + (this.inlineString(value)?.length ?? 1), 0);
    const count = (value: Span): number => {
      const words = this.number(value);
      if (words <= 0n) throw new Mistake(`\`space\` needs a count of at least 1, but this is ${words}`);
      return Number(words);
    };
    return (values.length === 1 && this.attempt(values[0], () => count(values[0]))) || 1;
  }

  /** Among data, `"text"` is the text itself, and `$"text"` its address. */
  private inlineString(value: Span): BigUint64Array | undefined {
    const text = textOf(value);
    if (quotedAt(text, 0, '"') !== text) return undefined;
    try {
      return packString(parseText(text));
    } catch (error) {
      // It is then taken for any other value, which reports the mistake.
      if (error instanceof Mistake) return undefined;
      throw error;
    }
  }

  private emit(statement: Statement, address: number): void {
    const wordFor = (value: Span): bigint => this.attempt(value, () => this.number(value)) ?? 0n;
    const index = address - this.placement.code.start;
    this.current = statement;
    if (statement.kind === "end") this.code[index] = RETURN_WORD;
    else if (statement.kind === "word") this.code[index] = wordFor(statement.value);
    else if (statement.kind === "instruction") this.code[index] = this.instruction(statement);
    else if (statement.kind === "data" || statement.kind === "rom") {
      const words = statement.values.flatMap((value) => [...(this.inlineString(value) ?? [wordFor(value)])]);
      if (statement.kind === "data") this.data.set(words, address - scratchStartOf(this.code.length));
      else for (const [at, word] of words.entries()) this.rom[address - this.placement.rom.start + at] = word;
    }
  }

  private instruction({
    instruction,
    condition,
    operands: spans,
  }: Extract<Statement, { kind: "instruction" }>): bigint {
    const found = instruction.roles.map((role, at) =>
      spans.length === 0
        ? instruction.implied
        : this.attempt(spans[at], () => this.operand(spans[at], role, instruction)),
    );
    const operands = found.filter((operand) => operand !== undefined);
    return operands.length === found.length ? encode({ instruction, condition, operands }) : 0n;
  }

  private operand(span: Span, role: Role, instruction: Instruction): Operand {
    const text = textOf(span);
    const isMemory = text.startsWith("*");
    const sum = evaluate(isMemory ? span.file.span(span.start + 1, span.end) : span, this);
    const operand = isMemory || !isConstant(sum) ? addressed(sum, isMemory) : this.literal(sum.number);
    if (!canPlay(role, operand)) throw unfit(text, role, operand, instruction);
    if (instruction.takesDoubles && /^-?[1-9]\d*$/.test(text)) {
      const message = `\`${instruction.name}\` will take the bits of this integer for a double`;
      this.context.diagnostics.warning(span, message, { hint: `write ${quote(`${text}.0`)}` });
    }
    return operand;
  }

  private literal(value: bigint): Operand {
    const addressing = addressingFor(value);
    const addToPool = (): number => {
      this.checkRom(1);
      return this.placement.rom.end - 1 - this.pool.size;
    };
    const word = BigInt.asUintN(64, value);
    const number =
      addressing === Addressing.Pooled ? entryOf(this.pool, word, addToPool) : Number(BigInt.asIntN(64, word));
    return { addressing, registers: [], number };
  }

  private number(span: Span): bigint {
    const sum = textOf(span).startsWith("*") ? undefined : evaluate(span, this);
    if (!sum || !isConstant(sum)) throw new Mistake("this must be a constant, since it is worked out before the run");
    return sum.number;
  }

  private addToRom(words: BigUint64Array): number {
    this.checkRom(words.length);
    return this.placement.rom.start + this.rom.push(...words) - words.length;
  }

  private checkRom(more: number): void {
    const { start, end } = this.placement.rom;
    if (this.rom.length + this.pool.size + more > end - start) this.doesNotFit("strings and constants", end - start);
  }

  private addSymbol(span: Span, symbol: Omit<ImageSymbol, "name">, what: string): void {
    const name = this.names.define(
      span,
      this.current.scope,
      BigInt(symbol.address),
      `${what} at ${abiHex(symbol.address)}`,
    );
    this.symbols.push({ name, ...symbol });
  }

  private doesNotFit(what: string, room: number): never {
    return this.context.diagnostics.fatal(this.current.span, `there is room for only ${room} words of ${what}`);
  }

  private attempt<Result>(span: Span, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof Mistake) this.context.diagnostics.error(span, error.message, { hint: error.hint });
      else if (error !== REPORTED) throw error;
      return undefined;
    }
  }
}

function addressingOf({ registers, stack }: Sum, isMemory: boolean): Addressing {
  if (stack === "%P") return isMemory ? Addressing.ThroughStack : Addressing.Stack;
  if (stack === "%H") return isMemory ? Addressing.ThroughHighStack : Addressing.HighStack;
  if (isMemory) return [Addressing.Absolute, Addressing.Based, Addressing.Indexed][registers.length];
  if (registers.length > 1) throw new Mistake("two registers can be added only after `*`", "use `add` for their sum");
  return Addressing.Register;
}

/** An operand that is more than a constant. */
function addressed(sum: Sum, isMemory: boolean): Operand {
  const { registers, number } = sum;
  const addressing = addressingOf(sum, isMemory);
  if (fits(addressing, number)) return { addressing, registers, number: Number(number) };
  const [least, most] = rangeOf(addressing);
  if (most === 0) throw new Mistake("a number can be added to a stack's word only after `*`");
  if (sum.isDouble) throw new Mistake("a double cannot be an address");
  const what = addressing === Addressing.Absolute ? "address" : "offset";
  throw new Mistake(
    `the ${what} ${number} is outside the range ${least} to ${most}`,
    "work it out in a register first",
  );
}

function unfit(text: string, role: Role, { addressing, number }: Operand, { name }: Instruction): Mistake {
  if (addressing === Addressing.Register && number === 0) {
    const hint = /^\[.p\]$/i.test(text) ? "pushes, pops, calls, `grow` and `drop` move the stack pointers" : undefined;
    return new Mistake(`${quote(text)} can only be read`, hint);
  }
  if (role === "register")
    return new Mistake(`\`${name}\` puts its result in a register, but ${quote(text)} is not one`);
  const hint =
    text.includes("$") || addressing === Addressing.Register
      ? `for the word at that address, write ${quote(`*${text}`)}`
      : "the result goes to the first operand";
  return new Mistake(`\`${name}\` cannot write to ${quote(text)}, which is only a value`, hint);
}
