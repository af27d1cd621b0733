import type { AssemblyContext } from "../../model/language";
import type { ProgramSymbol } from "../../model/program";
import { SourceMap } from "../../model/source-map";
import { explainStrangeCharacter, quote } from "../../source/characters";
import { type SourceFile, type Span, textOf } from "../../source/source-file";
import type { Image } from "./executable";
import {
  CONSTANT_TYPES,
  type Command,
  encode,
  type Field,
  FORMATS,
  LAST_ADDRESS,
  MEMORY_WORDS,
  REGISTER_NAMES,
  type Revision,
  rangeOf,
  SYSTEM_CALLS_HINT,
  SystemCall,
} from "./isa";
import { Labels } from "./labels";
import { parseInteger } from "./literals";
import { parse, type Statement } from "./parse";

export interface Assembly {
  readonly image: Image;
  readonly symbols: readonly ProgramSymbol[];
  readonly sourceMap: SourceMap;
}

/** @param revision If absent, it is told from the program: revision 2 cannot call without `prc`. */
export function assemble(source: SourceFile, revision: Revision | undefined, context: AssemblyContext): Assembly {
  const statements = parse(source, context);
  const uses = (name: string): boolean =>
    statements.some((it) =>
      it.kind === "command" ? it.command.name === name : it.kind === "faulty" && it.meantAs === name,
    );
  const detected = (): Revision => ((uses("call") || uses("calli")) && !uses("prc") ? 1 : 2);
  return new Assembler(source, statements, revision ?? detected(), context).run();
}

const WORD_RANGE = [-(2 ** 31), 2 ** 32 - 1] as const;

function codeSize({ kind }: Statement): number {
  return kind === "command" || kind === ".word" ? 1 : 0;
}

function constantSize(statement: Statement): number {
  return statement.kind === "constant" ? 1 + statement.words.length : Number(statement.kind === ".data");
}

class Assembler {
  private readonly labels: Labels;
  private readonly sourceMap = new SourceMap();
  /** Of each statement. */
  private readonly addresses: number[] = [];

  constructor(
    private readonly source: SourceFile,
    private readonly statements: readonly Statement[],
    private readonly revision: Revision,
    private readonly context: AssemblyContext,
  ) {
    this.labels = new Labels(revision, context, !this.hasFaulty("include"));
  }

  run(): Assembly {
    const { codeWords, size } = this.layOut();
    const words = new Uint32Array(size);
    let stack = LAST_ADDRESS;
    for (const [index, statement] of this.statements.entries()) {
      const address = this.addresses[index];
      if (statement.kind === "command")
        words[address] = this.command(statement.command, statement.operands, statement.span);
      else if (statement.kind === "constant")
        words.set([CONSTANT_TYPES.indexOf(statement.type), ...statement.words], address);
      else if (statement.kind === ".word" || statement.kind === ".data")
        words[address] = this.number(statement.operand, "word", WORD_RANGE);
      else if (statement.kind === ".stack") stack = this.number(statement.operand, "word", WORD_RANGE) >>> 0;
    }
    const entry = this.entry();
    const symbols = this.labels.finish();
    this.context.diagnostics.rejectOnErrors();
    return { image: { revision: this.revision, words, codeWords, entry, stack }, symbols, sourceMap: this.sourceMap };
  }

  /** All commands come first, and all constants after them. */
  private layOut(): { codeWords: number; size: number } {
    const codeWords = this.statements.reduce((sum, statement) => sum + codeSize(statement), 0);
    let nextCode = 0;
    let nextConstant = codeWords;
    for (const statement of this.statements) {
      const { kind, span, label } = statement;
      const isData = constantSize(statement) > 0;
      const address = isData ? nextConstant : nextCode;
      const size = codeSize(statement) + constantSize(statement);
      if (size > 0 && address + size > MEMORY_WORDS) {
        this.context.diagnostics.fatal(span, `the program does not fit in the ${MEMORY_WORDS} words of memory`);
      }
      if (label) this.labels.define(label, kind === "constant" ? address + 1 : address, isData ? "data" : "label");
      this.addresses.push(address);
      this.sourceMap.add(address, size, span);
      if (isData) nextConstant += size;
      else nextCode += size;
    }
    return { codeWords, size: nextConstant };
  }

  private entry(): number {
    const { diagnostics } = this.context;
    const [end, ...others] = this.statements.filter((statement) => statement.kind === "end");
    if (!end || !("operand" in end)) {
      const hint = `name the first command to run, as in \`end ${this.labels.has("start") ? "start" : "main"}\``;
      const last = this.source.text.trimEnd().length;
      if (!this.hasFaulty("end") && !this.hasFaulty("include")) {
        diagnostics.error(this.source.span(last, last), "the program has no `end` directive", { hint });
      }
      return 0;
    }
    const notes = [{ span: end.span, message: "`end` is here" }];
    for (const { span } of others) diagnostics.error(span, "a program has only one `end` directive", { notes });
    const following = this.statements[this.statements.indexOf(end) + 1];
    if (this.revision === 1 && following && following.kind !== "end") {
      const hint = this.context.chosenByUser
        ? undefined
        : "this is taken as revision 1 because it has calls and no `prc`";
      diagnostics.error(following.span, "in revision 1 nothing may follow `end`", { notes, hint });
    }
    return this.operand(FORMATS.J[0], end.operand, true);
  }

  private command(command: Command, spans: readonly Span[], span: Span): number {
    const { diagnostics } = this.context;
    const operands = command.fields.map((field, at) =>
      this.operand(field, spans[at], command.name === "calli" || command.name === "la"),
    );
    if (command.name === "prc" && this.revision === 1) {
      diagnostics.error(span, "revision 1 has no `prc`", {
        hint: "remove it, or use `--machine karma` for revision 2",
      });
    }
    if (command.name === "syscall" && !(operands[1] in SystemCall)) {
      const message = `there is no system call ${operands[1]}`;
      if (this.revision === 1) diagnostics.error(spans[1], message, { hint: SYSTEM_CALLS_HINT });
      else diagnostics.warning(spans[1], `${message}, so this faults if it is run`, { hint: SYSTEM_CALLS_HINT });
    }
    return encode(this.revision, command, operands);
  }

  private operand(field: Field, span: Span, isCalled: boolean): number {
    const text = textOf(span);
    if (field.kind === "register") {
      const number = REGISTER_NAMES.indexOf(text.toLowerCase());
      const hint = explainStrangeCharacter(text) ?? "the registers are r0 to r15";
      return number >= 0 ? number : this.error(span, `expected a register, but found ${quote(text)}`, hint);
    }
    if (field.kind === "address" && !/^[\d+-]/.test(text)) return this.labels.resolve(span, isCalled);
    if (field.kind === "signed" && this.labels.has(text)) {
      const hint = `put its address in a register with \`la\`, or read the word there with \`load\``;
      return this.error(span, `the ${field.name} must be a number, but ${quote(text)} is a label`, hint);
    }
    if (field.kind === "signed" && REGISTER_NAMES.includes(text.toLowerCase())) {
      const hint = "a command on two registers has the result in the first, and a number after them: `add r0 r1 0`";
      return this.error(span, `the ${field.name} must be a number, but ${quote(text)} is a register`, hint);
    }
    return this.number(span, field.name, rangeOf(field));
  }

  private number(span: Span, role: string, [least, most]: readonly [number, number]): number {
    const value = parseInteger(textOf(span));
    if (typeof value !== "bigint") return this.error(span, value.message, value.hint);
    if (value >= least && value <= most) return Number(value);
    const hint =
      role === "immediate" || role === "modifier"
        ? "keep a larger number in a `uint32` constant and `load` it"
        : undefined;
    return this.error(span, `the ${role} ${quote(textOf(span))} is outside the range ${least} to ${most}`, hint);
  }

  private hasFaulty(name: string): boolean {
    return this.statements.some((statement) => statement.kind === "faulty" && statement.meantAs === name);
  }

  private error(span: Span, message: string, hint?: string): number {
    this.context.diagnostics.error(span, message, { hint });
    return 0;
  }
}
