import { quote } from "../../source/characters";
import { entryOf } from "../../source/maps";
import type { FunctionSymbol, KasmBlock } from "../check/tree";
import { wordsIn } from "../check/types";
import type { FloatRoutine } from "../code/floats";
import { type Instruction, isMark, isTemp, type Label, type Routine } from "../code/instruction";
import { K_LIMITS } from "../limits";
import type { Reporter } from "../reporter";
import { Frame, passedAt } from "./frame";
import { hoistConstants } from "./hoist";
import { labelsOf, writeKasmBlock } from "./kasm-block";
import type { Labels } from "./labels";
import type { FrameState, Listing, Location, Visible } from "./listing";
import { writeBinary, writeBranch } from "./operations";
import { ARGUMENT_REGISTERS, fixedRegisters, SCRATCH } from "./registers";
import { register, Writer } from "./writer";

/** What the functions of one program share while they are written. */
export interface Output {
  readonly listing: Listing;
  readonly labels: Labels;
  readonly reporter: Reporter;
  /** The jump tables, by their labels. */
  readonly tables: Map<string, readonly string[]>;
  floatFunction(routine: FloatRoutine): FunctionSymbol;
  /** The copy of an inlined function that a block belongs to. */
  ownerOf(block: KasmBlock): object | undefined;
}

/** @param returns False if its result is the program's exit status. */
export function writeFunction(symbol: FunctionSymbol, routine: Routine, returns: boolean, output: Output): void {
  new FunctionWriter(symbol, routine, returns, output).write();
}

class FunctionWriter {
  private readonly code: readonly Instruction[];
  private readonly frame: Frame;
  private readonly out: Writer;
  private readonly name: string;
  private readonly labelNames = new Map<Label, string>();
  private readonly blockLabels = new Map<object | undefined, Map<string, string>>();
  private readonly isRead: Uint8Array;
  /** The `return` that has the code which all of them share. */
  private readonly lastReturn: Instruction | undefined;
  private exitLabel: string | undefined;
  private visible: Visible | undefined;

  constructor(
    private readonly symbol: FunctionSymbol,
    original: Routine,
    private readonly returns: boolean,
    private readonly output: Output,
  ) {
    const { routine, constants } = hoistConstants(original);
    this.code = routine.code;
    this.frame = new Frame(routine, constants, returns);
    this.out = new Writer(output.listing, output.labels, {
      layout: this.frame,
      phase: "absent",
      visible: this.incoming(),
    });
    this.name = output.labels.of(symbol);
    this.lastReturn = this.code.findLast(({ op }) => op === "return");
    this.isRead = new Uint8Array(routine.temps);
    for (const { args } of this.code) for (const operand of args) if (isTemp(operand)) this.isRead[operand.id] = 1;
  }

  write(): void {
    const { out, frame, symbol } = this;
    if (frame.bytes > K_LIMITS.stackBytes) {
      const message = `the locals of ${quote(symbol.name.text)} take ${frame.bytes} bytes, but the stack has ${K_LIMITS.stackBytes}`;
      this.output.reporter.error(symbol.name, message, { hint: "make a large array `static`, or get it from `alloc`" });
    }
    this.nameLabels();
    out.span = symbol.isBuiltIn ? undefined : symbol.name;
    out.listing.gap();
    out.listing.quote(out.span);
    out.listing.label(this.name);
    if (frame.bytes > 0) out.addToStack("$sp", -frame.bytes);
    this.update({ phase: "reserved" });
    for (const [name, offset] of frame.saved) out.emit("sw", name, `${offset}($sp)`);
    this.update({ phase: "complete" });
    const tableTargets = new Set(this.code.flatMap(({ op, targets }) => (op === "table" ? targets : [])));
    let followsCall = false;
    for (const step of this.code) {
      // A computed jump to just after a call would look like that call's return.
      if (step.op === "label" && followsCall && tableTargets.has(step.label)) out.emit("nop");
      if (!isMark(step) && step.op !== "label") {
        out.span = step.span ?? out.span;
        followsCall = step.op === "call";
      }
      this.instruction(step);
    }
  }

  private update(change: Partial<FrameState>): void {
    this.out.frame = { ...this.out.frame, ...change };
  }

  /** The parameters where the caller leaves them. */
  private incoming(): Visible | undefined {
    let visible: Visible | undefined;
    let index = 0;
    for (const variable of this.symbol.isBuiltIn ? [] : this.symbol.signature().parameters) {
      const home = Array.from({ length: wordsIn(variable.type) }, () =>
        passedAt(index++, ARGUMENT_REGISTERS, this.frame.bytes),
      );
      visible = { variable, home, isInMemory: variable.type.kind === "record", outer: visible };
    }
    return visible;
  }

  private nameLabels(): void {
    const { labels } = this.output;
    for (const step of this.code) {
      if (step.op === "label")
        this.labelNames.set(step.label, labels.fresh(`${this.name}_${this.labelNames.size + 1}`));
      if (step.op !== "kasm") continue;
      const renamed = entryOf(this.blockLabels, this.output.ownerOf(step.block), () => new Map());
      for (const label of labelsOf(step.block)) entryOf(renamed, label, () => labels.fresh(`${this.name}_${label}`));
    }
    const needsExit = !this.isBare() && this.code.some((step) => step.op === "return" && step !== this.lastReturn);
    if (needsExit) this.exitLabel = labels.fresh(`${this.name}_return`);
  }

  /** Whether a return is only a jump, so that each can have its own. */
  private isBare(): boolean {
    return this.returns && this.frame.bytes === 0;
  }

  private instruction(step: Instruction): unknown {
    const { out, frame, output } = this;
    const args = step.args.map((operand) => frame.locate(operand));
    const results = step.results.map((temp) => frame.locate(temp));
    const targets = step.targets.map((label) => this.labelNames.get(label) ?? "");
    switch (step.op) {
      case "move":
        return out.move(results[0], args[0]);
      case "binary":
        return writeBinary(out, step.operator, results[0], args[0], args[1]);
      case "load":
        return out.produce(results[0], (target) =>
          out.emit(step.bytes === 1 ? "lb" : "lw", target, out.address(args[0], step.offset)),
        );
      case "store":
        return out.emit(
          step.bytes === 1 ? "sb" : "sw",
          out.read(args[1], SCRATCH[0]),
          out.address(args[0], step.offset),
        );
      case "label":
        return out.listing.label(this.labelNames.get(step.label) ?? "");
      case "jump":
        return out.emit("j", targets[0]);
      case "branch":
        return writeBranch(out, step.condition, args[0], args[1], targets[0]);
      case "table":
        return this.table(args[0], targets);
      case "receive":
        return this.exchange(step, args, results, () => {});
      case "call":
      case "float": {
        const callee = step.op === "call" ? step.callee : output.floatFunction(step.routine);
        return this.exchange(step, args, results, () => out.emit("jal", output.labels.of(callee)));
      }
      case "system":
        return this.exchange(step, args, results, () => out.emit("sys"));
      case "kasm": {
        const renamed = this.blockLabels.get(output.ownerOf(step.block)) ?? new Map();
        return this.exchange(step, args, results, () => writeKasmBlock(out, step.block, renamed));
      }
      case "return":
        return this.return(step, args);
      case "enter":
        output.labels.keepForDebugger(step.variable.object);
        return this.show({ variable: step.variable, home: args, isInMemory: step.isInMemory, outer: this.visible });
      case "leave":
        return this.show(this.visible?.outer);
      case "hold":
        return undefined;
    }
  }

  private show(visible: Visible | undefined): void {
    this.visible = visible;
    this.update({ visible });
  }

  /** Puts the arguments where the convention wants them, acts, and takes the results from where it leaves them. */
  private exchange(step: Instruction, args: readonly Location[], results: readonly Location[], act: () => void): void {
    const fixed = fixedRegisters(step) ?? { args: [], results: [] };
    this.out.moveAll(args.map((from, index) => ({ to: passedAt(index, fixed.args), from })));
    act();
    const moves = results.map((to, index) => ({ to, from: passedAt(index, fixed.results, this.frame.bytes) }));
    this.out.moveAll(moves.filter((_, index) => this.isRead[step.results[index].id]));
  }

  private table(index: Location, targets: readonly string[]): void {
    const { out } = this;
    const [, scratch] = SCRATCH;
    const label = out.labels.fresh(`${this.name}_cases`);
    this.output.tables.set(label, targets);
    out.emit("sll", scratch, out.read(index, scratch), 2);
    out.emit("lw", scratch, `${label}(${scratch})`);
    out.emit("jr", scratch);
  }

  private return(step: Instruction, args: readonly Location[]): void {
    const { out } = this;
    if (this.returns) this.exchange(step, args, [], () => {});
    else out.move(register("$a0"), args[0] ?? 0);
    if (this.isBare()) out.emit("jr", "$ra");
    else if (step === this.lastReturn) this.epilogue();
    else out.emit("j", this.exitLabel ?? "");
  }

  private epilogue(): void {
    const { out, frame, symbol } = this;
    const before = out.frame;
    if (this.exitLabel) out.listing.label(this.exitLabel);
    out.span = symbol.isBuiltIn ? undefined : symbol.body()?.end;
    if (!this.returns) {
      writeExit(out);
      return;
    }
    for (const [name, offset] of frame.saved) {
      out.emit("lw", name, `${offset}($sp)`);
      this.update({ visible: undefined });
    }
    out.addToStack("$sp", frame.bytes);
    this.update({ phase: "absent", visible: undefined });
    out.emit("jr", "$ra");
    out.frame = before;
  }
}

/** Ends the program with the status in `$a0`. */
export function writeExit(out: Pick<Writer, "emit">): void {
  out.emit("li", "$v0", 0);
  out.emit("sys");
}
