import { UsageError } from "../../load/usage-error";
import type { Variable } from "../../model/debug-info";
import { hex, listOf, quote } from "../../source/characters";
import { didYouMean } from "../../source/suggest";
import type { DebugSession } from "../../tools/debug/session";
import { showDatum } from "../../tools/debug/show";
import { registerDatum, scalarOf, slotDatum } from "../../tools/debug/values";
import { type Conversation, countFrom, type DebugCommand, scopeOf } from "./conversation";
import { describePoint } from "./stopping";

type Topic = (conversation: Conversation, argument: string) => string[];

const STACK_SLOTS = 24;

function table(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, cell.length);
  return rows.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at]))
      .join("  ")
      .trimEnd(),
  );
}

const registers: Topic = ({ session }, argument) => {
  const { cpu, names } = session.scope();
  const all = session.program.machine.registers;
  const named = argument
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((name) => {
      const view = names.register(name);
      if (!view)
        throw new UsageError(
          `there is no register ${quote(name)}`,
          didYouMean(
            name,
            all.map((it) => it.name),
          ),
        );
      return view;
    });
  const views = named.length > 0 ? named : all;
  return table(
    views.map((view) => [view.name, hex(view.read(cpu), view.bits / 4), String(scalarOf(cpu, registerDatum(view)))]),
  );
};

function variables(role: Variable["role"]): Topic {
  return (conversation) => {
    const scope = scopeOf(conversation);
    return scope.variables
      .filter((variable) => variable.role === role)
      .map((variable) => `${variable.name} = ${showDatum(scope, scope.variable(variable))}`);
  };
}

const stack: Topic = (conversation, count) => {
  const scope = scopeOf(conversation);
  const slots = scope.execution.system.stackSlots?.(count ? countFrom(conversation, count) : STACK_SLOTS) ?? [];
  return table(
    slots.map((slot) => [hex(slot.address, 4), `#${slot.level}`, slot.role, showDatum(scope, slotDatum(slot))]),
  );
};

const history: Topic = ({ session }) => {
  const { earliest, latest, bytes } = session.history;
  return [`At step ${session.step}. History holds steps ${earliest} to ${latest}, in ${Math.ceil(bytes / 1e6)} MB.`];
};

function topicsOf(session: DebugSession): Map<string, Topic> {
  const { system } = session.execution;
  return new Map<string, Topic>([
    ["registers", registers],
    ["breakpoints", () => session.breakpoints.all().map((point) => describePoint(session, point))],
    ["locals", variables("local")],
    ["args", variables("parameter")],
    ["globals", variables("global")],
    ["stack", stack],
    ["history", history],
    ...(system.stateTables?.() ?? []).map(({ name, columns, rows }): [string, Topic] => [
      name,
      () => (rows.length > 0 ? table([columns, ...rows]) : []),
    ]),
  ]);
}

export const INFO: DebugCommand = {
  name: "info",
  aliases: ["i"],
  usage: "[TOPIC]",
  summary: "Show registers, breakpoints, locals, args, globals, stack, history or a machine's own tables",
  choices: (session) => [...topicsOf(session).keys()],
  run(conversation, argument) {
    const topics = topicsOf(conversation.session);
    const [word] = argument.split(/\s/);
    const choose = `choose ${listOf([...topics.keys()], "or")}`;
    if (word === "") throw new UsageError("`info` needs a topic", choose);
    const wanted = "watchpoints".startsWith(word) ? "breakpoints" : word;
    const found = [...topics].find(([name]) => name.startsWith(wanted));
    if (!found) throw new UsageError(`there is no topic ${quote(word)}`, choose);
    const lines = found[1](conversation, argument.slice(word.length).trim());
    conversation.say(lines.length > 0 ? lines.join("\n") : `No ${found[0]}.`);
  },
};
