import { hex, plural, printable } from "../../source/characters";
import { textOf } from "../../source/source-file";
import { frameAddress, functionAt } from "../run/call-stack";
import { explainOutcome } from "../run/explain";
import type { SourceLine } from "./lines";
import type { Hit } from "./lookout";
import type { Pause } from "./moves";
import type { DebugSession } from "./session";
import { showDatum } from "./show";
import type { Write } from "./who-wrote";

/** The debugger's reports as text. None ends with a line end. */

const WIDEST_LINE = 160;

/** `main (hello.krm:12)`, with the address in place of the line if there is no source. */
export function describePlace({ program, lines }: DebugSession, address: number): string {
  const stretch = lines.at(address);
  const place = stretch ? `${stretch.file.name}:${stretch.line}` : `address ${hex(address)}`;
  const name = functionAt(program, address)?.name;
  return name ? `${name} (${place})` : place;
}

export function sourceLine({ file, line }: SourceLine, marker = ""): string {
  const text = textOf(file.lineSpan(line));
  const shown = text.length > WIDEST_LINE ? `${text.slice(0, WIDEST_LINE)}...` : text;
  return printable(`${marker}${String(line).padStart(5)} | ${shown}`.trimEnd());
}

export function instructionLine({ program, execution }: DebugSession, address: number): string {
  const { cpu } = execution;
  const text = program.decode(address, cpu.memory)?.text ?? "(no instruction)";
  return `${address === cpu.pc ? "=>" : "  "} ${hex(address, 4)}  ${text}`;
}

/** The source line of an instruction, and the instruction too if the line does not say it all. */
export function excerptAt(session: DebugSession, address: number, wantsInstruction: boolean): string[] {
  const stretch = session.lines.at(address);
  if (!stretch) return [instructionLine(session, address)];
  const isOneInstruction = stretch.end - stretch.start === session.execution.layout.instructionSize;
  const isNeeded = wantsInstruction && (!isOneInstruction || session.program.compiled !== undefined);
  return [sourceLine(stretch), ...(isNeeded ? [instructionLine(session, address)] : [])];
}

export function describeFrame(session: DebugSession, level: number): string {
  const address = frameAddress(session.execution.cpu, level);
  const scope = session.scope(level);
  const parameters = scope.variables
    .filter(({ role }) => role === "parameter")
    .map((variable) => `${variable.name} = ${showDatum(scope, scope.variable(variable))}`);
  return `#${level}  ${describePlace(session, address)}${parameters.length > 0 ? ` with ${parameters.join(", ")}` : ""}`;
}

export function describeHit(session: DebugSession, hit: Hit): string {
  const problem = hit.problem ? `; its condition cannot be tested: ${hit.problem.message}` : "";
  if (hit.kind === "breakpoint") return `Breakpoint ${hit.breakpoint.id}${problem}`;
  const [before, after] = [hit.before, hit.after].map((datum) => showDatum(session.scope(), datum));
  return `Watchpoint ${hit.watchpoint.id}: ${hit.watchpoint.text} changes from ${before} to ${after}${problem}`;
}

/** Why a move ended, if that needs saying. */
export function describeCause(session: DebugSession, pause: Pause): string | undefined {
  const { execution, step } = session;
  switch (pause.kind) {
    case "arrived":
      return undefined;
    case "breakpoint":
    case "watch":
      return describeHit(session, pause);
    case "interrupted":
      return "Interrupted";
    case "start":
      return step === 0 ? "This is the start of the run" : "This is the earliest step that history still holds";
    case "exit":
      return `${explainOutcome(execution, pause)}The program exited with status ${pause.status} after ${plural(step, "step")}`;
    case "fault":
      return explainOutcome(execution, pause).trimEnd();
    case "output-limit":
      return explainOutcome(execution, { kind: "limit", limit: "output" }).trimEnd();
  }
}

/** Why a move ended, and where. */
export function describePause(session: DebugSession, pause: Pause, wantsInstruction = false): string {
  const cause = describeCause(session, pause);
  if (pause.kind === "exit") return `${cause}.`;
  if (pause.kind === "fault") {
    return `${cause}\nStopped by the fault at step ${session.step}. You can look around, go back, or mend it with \`set\`.`;
  }
  const { pc } = session.execution.cpu;
  const place = `${describePlace(session, pc)}, step ${session.step}`;
  const isShort = pause.kind === "breakpoint" && !pause.problem;
  const heading = cause === undefined ? place : isShort ? `${cause}, ${place}` : `${cause}.\n${place}`;
  return [heading, ...excerptAt(session, pc, wantsInstruction)].join("\n");
}

/** @param subject What to call the place. */
export function describeWrite(session: DebugSession, subject: string, write: Write | undefined): string {
  if (!write) {
    const { earliest } = session.history;
    return `Nothing has written ${subject} since ${earliest === 0 ? "the program was loaded" : `step ${earliest}`}.`;
  }
  if (write.by === "edit") return `${subject} was set in the debugger at step ${write.step}.`;
  const [before, after] = [write.before, write.after].map((datum) => showDatum(session.scope(), datum));
  return [
    `${subject} was last written at step ${write.step}, by ${describePlace(session, write.address)}`,
    ...excerptAt(session, write.address, false),
    `It went from ${before} to ${after}.`,
  ].join("\n");
}
