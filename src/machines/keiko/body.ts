import type { AssemblyContext } from "../../model/language";
import { plural, quote } from "../../source/characters";
import { type Span, textOf } from "../../source/source-file";
import { Address, type Instruction, LARGEST_PLAIN_FRAME, LIMITS, lastPart, type Procedure } from "./image";
import { type Operation, operationNamed } from "./isa";
import { Names } from "./names";
import type { Literals } from "./operands";
import type { Item } from "./parse";

/** What a procedure needs from the program that it is part of. */
export interface Linker {
  readonly context: AssemblyContext;
  readonly code: Instruction[];
  readonly literals: Literals;
  /** Hands `fill` a number now, or a symbol's address later. */
  value(span: Span, fill: (value: number) => void): void;
}

const ARM_DIRECTIVES: Readonly<Record<string, string>> = { JCASE: "CASEL", CASEJUMP: "CASEARM" };

function isArm({ kind }: Item): boolean {
  return kind === "CASEL" || kind === "CASEARM";
}

function labelOfArm({ kind, operands }: Item): Span {
  return operands[kind === "CASEL" ? 0 : 1];
}

export function newInstruction(operation: Operation, procedure: Procedure, span: Span | undefined): Instruction {
  return { operation, operands: [], procedure, span, arms: undefined, label: undefined, slide: undefined, depth: -1 };
}

/** Whether control can go on from an instruction to the next. */
export function fallsThrough(instruction: Instruction): boolean {
  const { action } = lastPart(instruction);
  return action !== "JUMP" && action !== "RETURN" && action !== "ERROR" && action !== "EASSERT" && action !== "END";
}

/** Assembles the instructions of one procedure. */
export class Body {
  readonly labels: Names;
  private readonly items: Item[] = [];
  private readonly armLabels = new Set<string>();
  private last: Instruction | undefined;
  private isLabelled = false;
  /** The `JCASE` or `CASEJUMP` whose arms are being read. */
  private table: Instruction | undefined;

  constructor(
    readonly procedure: Procedure,
    readonly heading: Span,
    private readonly linker: Linker,
  ) {
    this.labels = new Names(linker.context, procedure.name);
  }

  add(item: Item): void {
    this.items.push(item);
    if (isArm(item)) this.armLabels.add(textOf(labelOfArm(item)));
  }

  finish(): void {
    if (this.procedure.frameBytes > LARGEST_PLAIN_FRAME) this.addIdleStep(this.heading);
    for (const item of this.items) {
      if (isArm(item)) this.arm(item);
      else this.closeTable();
      if (item.kind === "instruction") this.instruction(item.operation, item);
      else if (item.kind === "LABEL") this.label(item);
      else if (item.kind === "LINE") this.linker.literals.integer(item.operands[0]);
    }
    this.closeTable();
    this.labels.resolve();
  }

  private label({ span, operands: [name] }: Item): void {
    const action = this.last && lastPart(this.last).action;
    // The arms of a table must all expect the stack in one form, so a call that runs into one slides here instead.
    if ((action === "CALL" || action === "JPROC") && this.armLabels.has(textOf(name))) this.addIdleStep(span);
    this.labels.define(name, "label", Address.Code + this.linker.code.length);
    this.isLabelled = true;
  }

  /** Gives a directive an instruction, which leaves the stack as it is. */
  private addIdleStep(span: Span): void {
    this.last = newInstruction(operationNamed("ALIGNC"), this.procedure, span);
    this.linker.code.push(this.last);
  }

  private instruction(operation: Operation, { span, operands }: Item): void {
    // An END that nothing can run into is no instruction, so no tool lists it as one that was never run.
    if (operation.name === "END" && this.last && !fallsThrough(this.last) && !this.isLabelled) return;
    const instruction = newInstruction(operation, this.procedure, span);
    for (const at of operation.operands.keys()) this.operand(instruction, at, operands[at]);
    if (operation.name in ARM_DIRECTIVES) {
      instruction.arms = [];
      this.table = instruction;
    }
    this.linker.code.push(instruction);
    this.last = instruction;
    this.isLabelled = false;
  }

  private operand({ operation, operands }: Instruction, at: number, span: Span): void {
    const { linker } = this;
    const kind = operation.operands[at];
    const fill = (value: number): void => {
      operands[at] = value;
    };
    if (kind === "label") this.target(span, fill);
    else if (kind === "value") linker.value(span, fill);
    else if (kind === "count") fill(linker.literals.count(span, LIMITS.count));
    else if (kind === "number" || kind === "line") fill(linker.literals.integer(span));
    else operands.push(...linker.literals.words(span, kind));
  }

  private target(span: Span, fill: (address: number) => void): void {
    this.labels.use(span, (address, definition) => {
      fill(address);
      const instruction: Instruction | undefined = this.linker.code[address - Address.Code];
      if (instruction) instruction.label ??= definition?.span;
    });
  }

  private arm(item: Item): void {
    const { kind, span, operands } = item;
    const { table, linker } = this;
    if (!table?.arms || ARM_DIRECTIVES[table.operation.name] !== kind) {
      const owner = kind === "CASEL" ? "JCASE" : "CASEJUMP";
      linker.context.diagnostics.error(span, `${quote(kind)} must follow a ${quote(owner)} or another ${quote(kind)}`);
      return;
    }
    const arm = { value: kind === "CASEL" ? table.arms.length : linker.literals.integer(operands[0]), target: 0 };
    table.arms.push(arm);
    this.target(labelOfArm(item), (address) => {
      arm.target = address;
    });
  }

  private closeTable(): void {
    const { table } = this;
    this.table = undefined;
    if (!table?.arms || table.arms.length === table.operands[0]) return;
    const { name } = table.operation;
    const wanted = plural(table.operands[0], `${quote(ARM_DIRECTIVES[name])} line`);
    const message = `this ${quote(name)} needs ${wanted} after it, but has ${table.arms.length}`;
    this.linker.context.diagnostics.error(table.span ?? this.heading, message);
  }
}
