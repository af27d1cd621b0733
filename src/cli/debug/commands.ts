import { UsageError } from "../../load/usage-error";
import { listOf, quote } from "../../source/characters";
import { didYouMean } from "../../source/suggest";
import { columns } from "../options";
import { type Conversation, type DebugCommand, scopeOf } from "./conversation";
import { INFO } from "./info";
import { MOVING } from "./moving";
import { PLACES } from "./places";
import { STOPPING } from "./stopping";
import { VALUES } from "./values";

const EXPRESSIONS = `Expressions are C's, without assignment and calls.
${columns([
  ["r0, $t0, $sp, $pc", "A register; the $ is optional unless a label or variable has that name"],
  ["label", "Its address"],
  ["*ADDRESS, label[2]", "A word of memory"],
  ["*(u8*)ADDRESS", "Memory as u8, u16, u32, u64, s8 to s64, f32 or f64"],
  ["n, p->next, a[i].x, &n", "K's variables, in the selected frame"],
  ["12, 0x1f, 0b11, 1.5, 'a'", "Numbers"],
  ["$step", "The number of instructions run so far"],
])}`;

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t" };

function unescaped(text: string): string {
  return text.replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter);
}

const OTHERS: readonly DebugCommand[] = [
  {
    name: "input",
    usage: "[TEXT]",
    summary: "Add a line to the program's input",
    run({ session }, text) {
      if (!session.takesInput) throw new UsageError("the program's input has ended, so nothing can be added");
      session.provideInput(`${unescaped(text)}\n`);
    },
  },
  { name: "end-input", summary: "End the program's input", run: ({ session }) => session.endInput() },
  {
    name: "echo",
    usage: "[TEXT]",
    summary: "Print a line",
    run: ({ say }, text) => say(unescaped(text).replace(/\n$/, "")),
  },
  {
    name: "help",
    aliases: ["h", "?"],
    usage: "[COMMAND]",
    summary: "List the commands, or explain one",
    choices: () => [...COMMAND_NAMES, "expressions"],
    run: ({ say }, word) =>
      say(word === "" ? overview() : word === "expressions" ? EXPRESSIONS : helpFor(commandNamed(word))),
  },
  {
    name: "quit",
    aliases: ["q", "exit"],
    summary: "Leave the debugger",
    run(conversation) {
      conversation.isOver = true;
    },
  },
];

const GROUPS = { Moving: MOVING, Stopping: STOPPING, Looking: [...VALUES, INFO, ...PLACES], Other: OTHERS };
const COMMANDS: readonly DebugCommand[] = Object.values(GROUPS).flat();
const COMMAND_NAMES = COMMANDS.map(({ name }) => name);

function overview(): string {
  const groups = Object.entries(GROUPS).map(
    ([title, commands]) => `${title}:\n${columns(commands.map(({ name, summary }) => [name, summary]))}`,
  );
  return `${groups.join("\n")}\nA command can be shortened. \`help COMMAND\` shows what it takes.`;
}

function usageOf({ name, usage }: DebugCommand): string {
  return `${name} ${usage ?? ""}`.trimEnd();
}

function helpFor(command: DebugCommand): string {
  const { summary, details, aliases } = command;
  const short = aliases && `Also: ${aliases.join(", ")}`;
  return [usageOf(command), `${summary}.`, details, short].filter(Boolean).join("\n");
}

/** By its name, an alias, or a start that only it has. */
function commandNamed(word: string): DebugCommand {
  const exact = COMMANDS.find(({ name, aliases }) => name === word || aliases?.includes(word));
  const begun = COMMANDS.filter(({ name }) => name.startsWith(word));
  if (exact || begun.length === 1) return exact ?? begun[0];
  if (begun.length > 1)
    throw new UsageError(
      `${quote(word)} could be ${listOf(
        begun.map(({ name }) => name),
        "or",
      )}`,
    );
  throw new UsageError(`there is no command ${quote(word)}`, didYouMean(word, COMMAND_NAMES) ?? "`help` lists them");
}

function split(line: string): [word: string, argument: string] {
  const [word] = /^.[^\s/*$]*/su.exec(line) ?? [""];
  return [word, line.slice(word.length).trim()];
}

/** Carries out one line, and returns the line that does it again, if any. */
export async function obey(conversation: Conversation, line: string): Promise<string | undefined> {
  const [word, argument] = split(line.trim());
  if (word === "" || word.startsWith("#")) return undefined;
  const command = commandNamed(word);
  const { name, usage } = command;
  const lacksArgument = argument === "" && /^(\[[^\]]*] )?[A-Z]/.test(usage ?? "");
  if (lacksArgument || (argument !== "" && usage === undefined)) {
    throw new UsageError(
      `${quote(name)} ${lacksArgument ? "needs an" : "takes no"} argument`,
      `usage: ${usageOf(command)}`,
    );
  }
  await command.run(conversation, argument);
  return command.repeats ? line : name === "list" ? name : undefined;
}

/** The command that a line starts with, if it is spelled in full. */
export function commandStarting(line: string): DebugCommand | undefined {
  const [word] = split(line.trim());
  return COMMANDS.find(({ name }) => name === word);
}

/** The ways to finish the last word of a line, and that word. */
export function completions(conversation: Conversation, line: string): [string[], string] {
  const text = line.trimStart();
  const [word] = split(text);
  if (word === text) return [COMMAND_NAMES.filter((name) => name.startsWith(word)).map((name) => `${name} `), word];
  try {
    const choices = commandNamed(word).choices?.(conversation.session);
    const [begun] = (choices ? /\S*$/ : /[\w$.%]*$/).exec(text) ?? [""];
    return [(choices ?? scopeOf(conversation).allNames()).filter((name) => name.startsWith(begun)), begun];
  } catch (error) {
    if (error instanceof UsageError) return [[], ""];
    throw error;
  }
}

export function explainMistake({ message, hint }: UsageError): string {
  return `error: ${message}${hint ? `\n  hint: ${hint}` : ""}`;
}
