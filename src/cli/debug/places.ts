import { contains } from "../../engine/zones";
import { UsageError } from "../../load/usage-error";
import { hex, plural } from "../../source/characters";
import { lineOf } from "../../source/source-file";
import { describeFrame, excerptAt, instructionLine, sourceLine } from "../../tools/debug/describe";
import { isSameLine, type SourceLine } from "../../tools/debug/lines";
import { parseLine } from "../../tools/debug/locations";
import { frameAddress, functionAt } from "../../tools/run/call-stack";
import { type Conversation, countFrom, type DebugCommand } from "./conversation";

const FRAMES = { innermost: 20, outermost: 5 } as const;
const LISTED_LINES = 10;
/** A function that is longer is shown only around the place that was asked for. */
const INSTRUCTIONS = { wholeFunction: 60, before: 8, after: 16, most: 1 << 16 } as const;

function addressOfFrame({ session, level }: Conversation): number {
  return frameAddress(session.execution.cpu, level);
}

function backtrace(conversation: Conversation, argument: string): void {
  const { session, say } = conversation;
  const count = session.execution.cpu.depth + 1;
  const [innermost, outermost] = argument
    ? [countFrom(conversation, argument), 0]
    : [FRAMES.innermost, FRAMES.outermost];
  const shown = Math.min(count, innermost);
  const resumed = Math.max(shown, count - outermost);
  for (let level = 0; level < shown; level++) say(describeFrame(session, level));
  if (resumed > shown) say(`... ${plural(resumed - shown, "more call")} ...`);
  for (let level = resumed; level < count; level++) say(describeFrame(session, level));
}

function selectFrame(conversation: Conversation, level: number): void {
  const { session, say } = conversation;
  say(describeFrame(session, level));
  conversation.level = level;
  conversation.nextListed = undefined;
  say(excerptAt(session, addressOfFrame(conversation), false).join("\n"));
}

function climb(name: string, summary: string, sign: number): DebugCommand {
  const run = (conversation: Conversation, count: string): void => {
    const { level, session } = conversation;
    const wanted = level + sign * (count ? countFrom(conversation, count) : 1);
    const reached = Math.max(0, Math.min(wanted, session.execution.cpu.depth));
    if (reached === level) throw new UsageError(`this is the ${sign > 0 ? "outermost" : "innermost"} frame`);
    selectFrame(conversation, reached);
  };
  return { name, usage: "[N]", summary, repeats: true, run };
}

/** Unlike a breakpoint's, this location may be a blank line or data. */
function lineNamed({ session, level }: Conversation, text: string): SourceLine {
  const line = parseLine(text, session.lines, session.fileOf(level));
  if (line) return line;
  const address = session.scope().names.symbol(text)?.address ?? session.locate(text, level)[0];
  const span = session.program.sourceMap.spanAt(address);
  if (!span)
    throw new UsageError(`there is no source for address ${hex(address)}`, "`disassemble` shows the instructions");
  return { file: span.file, line: lineOf(span) };
}

function list(conversation: Conversation, argument: string): void {
  const { session, say } = conversation;
  const current = session.lines.at(addressOfFrame(conversation));
  const [from, to] = argument.split(/\s*,\s*/);
  const goesOn = from === "" ? conversation.nextListed : undefined;
  const { file, line } = goesOn ?? (from === "" && current ? current : lineNamed(conversation, from || "1"));
  const lineCount = file.lineCount - Number(file.text.endsWith("\n"));
  if (line > lineCount) throw new UsageError(`${file.name} has only ${plural(lineCount, "line")}`);
  const first = Math.max(1, goesOn || to ? line : line - LISTED_LINES / 2 + 1);
  const last = Math.min(lineCount, to ? countFrom(conversation, to, first) : first + LISTED_LINES - 1);
  for (let number = first; number <= last; number++) {
    const shown = { file, line: number };
    say(sourceLine(shown, current && isSameLine(current, shown) ? "=>" : "  "));
  }
  conversation.nextListed = { file, line: last + 1 };
}

/** The first address and the one after the last. */
function rangeToDisassemble(conversation: Conversation, argument: string): [number, number] {
  const { session, level } = conversation;
  const { program, execution } = session;
  const { code, instructionSize: size } = execution.layout;
  const [from, to] = argument.split(/\s*,\s*/);
  const named = from === "" ? addressOfFrame(conversation) : session.scope().names.symbol(from)?.address;
  const address = named ?? session.locate(from, level)[0];
  if (to)
    return [address, to.startsWith("+") ? address + countFrom(conversation, to) * size : countFrom(conversation, to)];
  if (!contains(code, address)) return [address, address + INSTRUCTIONS.after * size];
  const own = functionAt(program, address);
  const start = own?.address ?? code.start;
  const latestEnd = Math.min(code.end, address + INSTRUCTIONS.wholeFunction * size);
  let end = address + size;
  while (end < latestEnd && functionAt(program, end) === own) end += size;
  if (end - start < INSTRUCTIONS.wholeFunction * size) return [start, end];
  return [Math.max(start, address - INSTRUCTIONS.before * size), Math.min(end, address + INSTRUCTIONS.after * size)];
}

function disassemble(conversation: Conversation, argument: string): void {
  const { session, say } = conversation;
  const size = session.execution.layout.instructionSize;
  const [start, end] = rangeToDisassemble(conversation, argument);
  if (end <= start || end - start > INSTRUCTIONS.most * size) {
    throw new UsageError(`the range must hold from 1 to ${INSTRUCTIONS.most} instructions`);
  }
  for (let address = start; address < end; address += size) {
    const label = session.scope().names.labelAt(address);
    const stretch = session.program.compiled && session.lines.at(address);
    if (label) say(`${label}:`);
    if (stretch && (stretch.start === address || address === start)) say(sourceLine(stretch));
    say(instructionLine(session, address));
  }
}

export const PLACES: readonly DebugCommand[] = [
  {
    name: "backtrace",
    aliases: ["bt", "where"],
    usage: "[N]",
    summary: "Show the calls that led here",
    run: backtrace,
  },
  {
    name: "frame",
    aliases: ["f"],
    usage: "[N]",
    summary: "Select a frame, or show the selected one",
    run: (conversation, level) =>
      selectFrame(conversation, level ? countFrom(conversation, level, 0) : conversation.level),
  },
  climb("up", "Select the caller", 1),
  climb("down", "Select the callee", -1),
  { name: "list", aliases: ["l"], usage: "[LOCATION | FIRST,LAST]", summary: "Show source lines", run: list },
  {
    name: "disassemble",
    usage: "[LOCATION [,END | ,+COUNT]]",
    summary: "Show instructions as memory now holds them",
    run: disassemble,
  },
];
