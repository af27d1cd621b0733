import { UsageError } from "../../load/usage-error";
import type { DataType } from "../../model/debug-info";
import { hex, listOf, quote } from "../../source/characters";
import { describeWrite, instructionLine } from "../../tools/debug/describe";
import type { Scope } from "../../tools/debug/scope";
import { FORMATS, type Format, showAs, showDatum, stringAt } from "../../tools/debug/show";
import { addressOf, integerType, memoryDatum, noMemoryAt, scalarOf } from "../../tools/debug/values";
import { type Conversation, type DebugCommand, scopeOf } from "./conversation";

const SIZES: Readonly<Record<string, number>> = { b: 1, h: 2, w: 4, g: 8 };
const MOST_EXAMINED = 1 << 16;

/** Parts `/LETTERS REST`. */
function withLetters(argument: string): [string, string] {
  const [whole = "", letters = ""] = /^\/(\w*)\s*/.exec(argument) ?? [];
  return [letters, argument.slice(whole.length)];
}

function formatFrom(letter: string, others: readonly string[] = []): Format {
  const format = FORMATS.find((it) => it === letter);
  if (!format)
    throw new UsageError(`there is no format ${quote(letter)}`, `choose ${listOf([...FORMATS, ...others], "or")}`);
  return format;
}

function print(conversation: Conversation, argument: string): void {
  const [letter, text] = withLetters(argument);
  const scope = scopeOf(conversation);
  const datum = scope.evaluate(text);
  // A lone value that cannot be read is an error, where a part of a larger one is not.
  if (datum.source.kind === "memory" && !scope.cpu.memory.peek(datum.source.address, 1))
    throw noMemoryAt(datum.source.address);
  const shown = showDatum(scope, datum, letter ? formatFrom(letter) : undefined);
  conversation.say(shown === text ? shown : `${text} = ${shown}`);
}

function examine(conversation: Conversation, argument: string): void {
  const [letters, text] = withLetters(argument);
  const scope = scopeOf(conversation);
  const count = Number(/^\d+/.exec(letters)?.[0] ?? 1);
  if (count > MOST_EXAMINED) throw new UsageError(`at most ${MOST_EXAMINED} items can be shown at once`);
  const size = SIZES[/[bhwg]/.exec(letters)?.[0] ?? ""];
  const letter = letters.replace(/^\d+/, "").replace(/[bhwg]/, "") || "x";
  const start = addressOf(scalarOf(scope.cpu, scope.evaluate(text)));
  const bytes = size ?? (letter === "c" ? scope.unit : letter === "f" ? 8 : scope.word.bytes);
  if (bytes < scope.unit) throw new UsageError(`each address of this machine holds ${scope.unit} bytes, and no fewer`);
  if (letter === "i") examineInstructions(conversation, start, count);
  else if (letter === "s") examineStrings(conversation, start, count);
  else examineCells(conversation, start, count, integerType(bytes, false), formatFrom(letter, ["s", "i"]));
}

function examineInstructions({ session, say }: Conversation, start: number, count: number): void {
  const { instructionSize } = session.execution.layout;
  for (let at = 0; at < count; at++) say(instructionLine(session, start + at * instructionSize));
}

function examineStrings(conversation: Conversation, start: number, count: number): void {
  const scope = scopeOf(conversation);
  for (let address = start, left = count; left > 0; left--) {
    const found = stringAt(scope, address);
    if (!found) throw noMemoryAt(address);
    conversation.say(`${heading(scope, address)}  ${found.text}`);
    address = found.next;
  }
}

/** What exists is shown before the error for what does not. */
function examineCells(conversation: Conversation, start: number, count: number, type: DataType, format: Format): void {
  const scope = scopeOf(conversation);
  const stride = type.bytes / scope.unit;
  const perRow = format === "t" ? 2 : Math.min(8, 16 / type.bytes);
  for (let first = 0; first < count; first += perRow) {
    const row = Array.from({ length: Math.min(perRow, count - first) }, (_, at) => start + (first + at) * stride);
    const missing = row.find((address) => !scope.cpu.memory.peek(address, type.bytes));
    const cells = row
      .filter((address) => address < (missing ?? Infinity))
      .map((address) => scalarOf(scope.cpu, memoryDatum(type, address)))
      .map((value) => (format === "x" ? hex(value, 2 * type.bytes) : showAs(format, type, value)));
    if (cells.length > 0) conversation.say(`${heading(scope, row[0])}  ${cells.join("  ")}`);
    if (missing !== undefined) throw noMemoryAt(missing);
  }
}

function heading({ names }: Scope, address: number): string {
  const label = names.labelAt(address);
  return `${hex(address, 4)}${label ? ` <${label}>` : ""}:`;
}

async function set(conversation: Conversation, argument: string): Promise<void> {
  const { session, level, say } = conversation;
  const [, target, value] = /^(?:var(?:iable)?\s+(?!=))?(.*?)\s*(?<![=!<>])=(?!=)(.*)$/.exec(argument) ?? [];
  if (target === undefined) throw new UsageError("`set` needs a `=`", "usage: set PLACE = EXPRESSION");
  const scope = scopeOf(conversation);
  const datum = scope.evaluate(target);
  const hadFuture = session.history.latest > session.step;
  await session.assign(datum, value, level);
  say(`${target} = ${showDatum(scope, datum)}${hadFuture ? "; the run takes a new course from this step" : ""}`);
}

export const VALUES: readonly DebugCommand[] = [
  {
    name: "print",
    aliases: ["p"],
    usage: "[/FORMAT] EXPRESSION",
    summary: "Show a value; `help expressions` has more",
    details: "Formats: x hex, d signed, u unsigned, o octal, t binary, c character, f the same bits as a float.",
    run: print,
  },
  {
    name: "x",
    usage: "[/COUNT FORMAT SIZE] ADDRESS",
    summary: "Show memory, as in x/8d $sp",
    details: "Formats: those of `print`, s string and i instruction. Sizes: b 1 byte, h 2, w 4, g 8.",
    run: examine,
  },
  {
    name: "set",
    usage: "PLACE = EXPRESSION",
    summary: "Change a register, a variable or *ADDRESS",
    details: "The steps that used to follow are forgotten. Input that they had read will be read again.",
    run: set,
  },
  {
    name: "who-wrote",
    usage: "PLACE",
    summary: "Find the last write to a register, a variable or an address",
    details: "It does not move. `goto-step` with the step that it gives stops just before the write.",
    async run(conversation, text) {
      const { session, say } = conversation;
      const write = await session.whoWrote(scopeOf(conversation).evaluate(text));
      say(write && "kind" in write ? "Interrupted." : describeWrite(session, text, write));
    },
  },
];
