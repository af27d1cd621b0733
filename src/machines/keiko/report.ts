import type { Cpu } from "../../model/cpu";
import type { Fault } from "../../model/fault";
import { RuntimeError } from "./faults";
import { calleeAt, type Image, instructionAt, lastPart, type Procedure } from "./image";

/** Of a long chain of callers, so many are shown at each end, if at least `gap` lie between. */
const CALLERS = { shown: 5, gap: 10 } as const;

/** A fault as the course's interpreter words it. The kits' tests compare this text. */
export function originalReport(image: Image, cpu: Cpu, fault: Fault): string {
  const headline = `Runtime error: ${fault instanceof RuntimeError ? fault.headline : fault.message}`;
  const [innermost, ...callers] = activeProcedures(image, cpu, fault);
  if (!innermost) return `${headline}\n`;
  const lines = callers.map(({ name }) => `   called from ${name}`);
  const omitted = lines.length - 2 * CALLERS.shown;
  if (omitted >= CALLERS.gap) lines.splice(CALLERS.shown, omitted, `   ... ${omitted} intervening frames omitted ...`);
  return [`${headline} in module ${innermost.module}`, `In procedure ${innermost.name}`, ...lines, ""].join("\n");
}

function activeProcedures(image: Image, cpu: Cpu, fault: Fault): Procedure[] {
  const sites = [cpu.pc, ...Array.from({ length: cpu.depth }, (_, level) => cpu.callSite(cpu.depth - 1 - level))];
  const procedures = sites.flatMap((address) => instructionAt(image, address)?.procedure ?? []);
  // The original enters a procedure before it finds that the frame does not fit.
  const instruction = instructionAt(image, cpu.pc);
  const isEntering = fault.code === "stack-overflow" && instruction && lastPart(instruction).action === "CALL";
  const callee = isEntering ? calleeAt(image, cpu.pc) : undefined;
  return callee ? [callee, ...procedures] : procedures;
}
