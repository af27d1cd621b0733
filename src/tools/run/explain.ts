import type { Execution } from "../../engine/execution";
import { Builder } from "../../ir/builder";
import { hex, plural, printable } from "../../source/characters";
import type { Advice } from "../../source/diagnostics";
import { renderDiagnostic, renderNote } from "../../source/render";
import { blamedFrame, describeStack, shortCallStack } from "./call-stack";
import type { Outcome } from "./driver";

/** The exit statuses that are not a program's own. They follow `sysexits.h`, `timeout` and the shell. */
export enum Status {
  Usage = 64,
  Rejected = 65,
  Unreadable = 66,
  Fault = 70,
  Unwritable = 73,
  Limit = 124,
  Interrupted = 130,
  ClosedPipe = 141,
}

export function statusOf(outcome: Outcome): number {
  if (outcome.kind === "exit") return outcome.status;
  return { fault: Status.Fault, limit: Status.Limit, interrupted: Status.Interrupted }[outcome.kind];
}

/** What standard error should say about the way that a run ended. It is empty for an ordinary exit. */
export function explainOutcome(execution: Execution, outcome: Outcome): string {
  const { cpu, program } = execution;
  const steps = plural(cpu.steps, "step");
  switch (outcome.kind) {
    case "exit": {
      if (outcome.note === undefined) return "";
      const place = program.sourceMap.spanAt(outcome.address) ?? `${program.name}: address ${hex(outcome.address)}`;
      return `${renderNote(place, outcome.note)}\n`;
    }
    case "fault":
      return explainAtPc(execution, outcome.fault.message, { hint: outcome.fault.hint });
    case "limit": {
      const message = `the ${outcome.limit === "steps" ? "step" : outcome.limit} limit stopped the run here, after ${steps}`;
      return explainAtPc(execution, message, {});
    }
    case "interrupted":
      return explainAtPc(execution, `interrupted here, after ${steps}`, {});
  }
}

/** A message about the next instruction, with its source line, the registers that it reads, and the call stack. */
export function explainAtPc(execution: Execution, message: string, advice: Advice): string {
  const { cpu, program } = execution;
  const stack = shortCallStack(program, cpu);
  const { span } = blamedFrame(stack);
  const lines = [renderDiagnostic({ severity: "error", place: span ?? program.name, message, ...advice })];
  const decoded = program.decode(cpu.pc, cpu.memory);
  const values = valuesRead(execution);
  lines.push(`  at address ${hex(cpu.pc)}${decoded ? `: ${decoded.text}` : ""}`);
  if (values.length > 0) lines.push(`  with ${values.join(", ")}`);
  lines.push(...(program.remarksAt?.(cpu.pc) ?? []).map((remark) => `  ${remark}`));
  lines.push(...describeStack(stack));
  return printable(`${lines.join("\n")}\n`);
}

/** The builder that has described the instruction at an address. */
export function liftAt({ system, layout, cpu }: Execution, address: number): Builder {
  const builder = new Builder(address, address + layout.instructionSize, cpu.mode);
  system.lift(builder);
  return builder;
}

function valuesRead(execution: Execution): string[] {
  const { cpu, program } = execution;
  const read = liftAt(execution, cpu.pc).registersRead();
  return program.machine.registers
    .filter(({ holders }) => holders.some((holder) => read.includes(holder)))
    .map((view) => {
      const value = view.read(cpu);
      return `${view.name} = ${value}${value > 9n ? ` (${hex(value)})` : ""}`;
    });
}
