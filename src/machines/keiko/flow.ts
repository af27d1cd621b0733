import { plural, quote } from "../../source/characters";
import type { Advice, Diagnostics } from "../../source/diagnostics";
import { textOf } from "../../source/source-file";
import { fallsThrough } from "./body";
import { Address, calleeAt, Head, type Image, type Instruction, lastPart, type Procedure } from "./image";
import { localUseAt } from "./locals";
import { SLOTS } from "./registers";

/**
 * Finds the depth of the evaluation stack at every instruction, and so which procedures can keep it in registers.
 * Whatever stands in the way of that is most likely a compiler's mistake, and gets a warning.
 */
export function analyse(image: Image, diagnostics: Diagnostics): void {
  new Analysis(image, diagnostics).run();
}

/** The words that an instruction needs on the stack, and by how many it changes the depth. */
export function effectOf({ operation, operands }: Instruction): { needs: number; change: number } {
  let needs = 0;
  let change = 0;
  for (const { action, pops, pushes, operand } of operation.parts) {
    const dropped = action === "POP" || action === "CALL" || action === "SLIDE" ? operand(operands[0]) : 0;
    needs = Math.max(needs, (action === "DUP" ? operands[0] + 1 : pops + dropped) - change);
    change += pushes - pops - dropped;
  }
  return { needs, change };
}

class Analysis {
  /** The use of each procedure's arguments that lies furthest from bp. */
  private readonly lastArguments = new Map<Procedure, { readonly end: number; readonly user: Instruction }>();
  private readonly uneven = new Set<Instruction>();

  constructor(
    private readonly image: Image,
    private readonly diagnostics: Diagnostics,
  ) {}

  run(): void {
    const { code, procedures } = this.image;
    for (const procedure of procedures) this.follow(procedure);
    for (const [index, instruction] of code.entries()) {
      const { action, pushes, operand } = lastPart(instruction);
      const next = code[index + 1];
      if (action === "JPROC") next.slide = { args: 0, results: 0 };
      if (action === "RESULT" && lastPart(next).action !== "RETURN") instruction.procedure.keepsResult = true;
      if (action !== "CALL") continue;
      next.slide = { args: operand(instruction.operands[0]), results: pushes };
      if (instruction.depth >= 0) this.checkArguments(Address.Code + index, next.slide.args);
    }
  }

  private follow({ entry }: Procedure): void {
    this.at(entry).depth = 0;
    const waiting = [entry];
    for (let address = waiting.pop(); address !== undefined; address = waiting.pop()) {
      const instruction = this.at(address);
      const depth = this.depthAfter(instruction);
      this.checkLocal(address);
      if (instruction.operation.name === "END") this.checkEnd(address);
      // The next instruction is followed first, so that the depth that the text suggests is the one that is kept.
      const targets = instruction.arms?.map(({ target }) => target) ?? [];
      if (instruction.operation.operands[0] === "label") targets.push(instruction.operands[0]);
      if (fallsThrough(instruction)) targets.push(address + 1);
      for (const target of targets) if (this.arrive(instruction, this.at(target), depth)) waiting.push(target);
    }
  }

  private depthAfter(instruction: Instruction): number {
    const { depth, procedure, operation } = instruction;
    const { needs, change } = effectOf(instruction);
    if (needs > depth) {
      const message = `stack underflow: ${quote(operation.name)} needs ${plural(needs, "word")}, but the stack has ${depth} here`;
      const hint = operation.name.startsWith("PCALL")
        ? "`PCALL n` takes n arguments, then a static link, then the procedure"
        : "it will take the missing words from the procedure's own frame";
      this.warn(instruction, message, { hint });
    }
    const after = Math.max(depth, needs) + change;
    if (needs > depth || after > SLOTS.length || operation.name === "FLEXCOPY") procedure.stackInMemory = true;
    return after;
  }

  /** True the first time. */
  private arrive(from: Instruction, to: Instruction, depth: number): boolean {
    if (to.depth < 0) {
      to.depth = depth;
      return true;
    }
    if (to.depth === depth || !to.label || this.uneven.has(to)) return false;
    this.uneven.add(to);
    to.procedure.stackInMemory = true;
    const message = `the stack depth differs at the label ${quote(textOf(to.label))}: ${plural(to.depth, "word")} on one path and ${depth} on another`;
    const notes = from.span && [{ span: from.span, message: `the path with ${plural(depth, "word")} comes from here` }];
    this.diagnostics.warning(to.label, message, { notes });
    return false;
  }

  private checkLocal(address: number): void {
    const use = localUseAt(this.image, address);
    if (!use) return;
    const user = this.at(address);
    const { procedure } = user;
    const { offset, bytes, isWrite } = use;
    const end = offset + bytes;
    if (offset < -procedure.frameBytes) {
      procedure.stackInMemory = true;
      const message = `the local at offset ${offset} is outside the frame: ${quote(procedure.name)} has ${plural(procedure.frameBytes, "byte")} of locals`;
      this.warn(user, message, { hint: `the evaluation stack lies there; the frame needs at least ${-offset} bytes` });
    } else if (isWrite && offset < Head.Bytes && end > 0) {
      const hint = `locals have negative offsets, and arguments start at ${Head.Bytes}`;
      this.warn(user, `the store at offset ${offset} overwrites the frame head`, { hint });
    } else if (bytes > 0 && end > (this.lastArguments.get(procedure)?.end ?? Head.Bytes)) {
      this.lastArguments.set(procedure, { end, user });
    }
  }

  private checkEnd(address: number): void {
    const end = this.at(address);
    if (!end.label && calleeAt(this.image, address - 1)?.primitive?.endsRun) return;
    const message = `missing \`RETURN\`: control can run into the \`END\` of ${quote(end.procedure.name)}`;
    this.warn(end, message, { hint: "`END` does not return; every path needs a `RETURN` of its own" });
  }

  private checkArguments(address: number, words: number): void {
    const callee = calleeAt(this.image, address);
    const last = callee && this.lastArguments.get(callee);
    if (!last || last.end <= Head.Bytes + 4 * words) return;
    const needed = Math.ceil((last.end - Head.Bytes) / 4);
    const message = `this call passes ${plural(words, "word")}, counting any static link, but ${quote(callee.name)} uses ${needed}`;
    const notes = last.user.span && [{ span: last.user.span, message: "so this is outside the frame" }];
    this.warn(this.at(address), message, { notes });
  }

  private warn({ span }: Instruction, message: string, advice: Advice): void {
    if (span) this.diagnostics.warning(span, message, advice);
  }

  private at(address: number): Instruction {
    return this.image.code[address - Address.Code];
  }
}
