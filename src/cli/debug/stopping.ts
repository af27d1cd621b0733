import { UsageError } from "../../load/usage-error";
import { hex, plural, quote } from "../../source/characters";
import type { Breakpoint, Watchpoint } from "../../tools/debug/breakpoints";
import { describePlace } from "../../tools/debug/describe";
import type { DebugSession } from "../../tools/debug/session";
import { frameAddress } from "../../tools/run/call-stack";
import { type Conversation, type DebugCommand, scopeOf } from "./conversation";

export function describePoint(session: DebugSession, point: Breakpoint | Watchpoint): string {
  const state = `${point.condition ? ` if ${point.condition.text}` : ""}${point.isEnabled ? "" : " (disabled)"}`;
  if (point.kind === "watchpoint") {
    const { place, text } = point;
    return `Watchpoint ${point.id} on ${text}${place.kind === "memory" ? `, address ${hex(place.address)}` : ""}${state}`;
  }
  const [first, ...others] = point.addresses;
  const address = session.lines.at(first) ? `, address ${hex(first)}` : "";
  const more = others.length > 0 ? ` and ${plural(others.length, "other place")}` : "";
  const title = point.isTemporary ? "Temporary breakpoint" : "Breakpoint";
  return `${title} ${point.id} at ${describePlace(session, first)}${address}${more}${state}`;
}

/** Parts `SUBJECT if CONDITION`. */
function withCondition(argument: string): [string, string | undefined] {
  const found = /(?:^|\s)if(?![\w.$])/.exec(argument);
  return found
    ? [argument.slice(0, found.index).trim(), argument.slice(found.index + found[0].length).trim()]
    : [argument, undefined];
}

function addBreakpoint({ session, level, say }: Conversation, argument: string, isTemporary: boolean): void {
  const [location, condition] = withCondition(argument);
  const addresses = location ? session.locate(location, level) : [frameAddress(session.execution.cpu, level)];
  say(describePoint(session, session.breakpoints.add(addresses, condition, isTemporary)));
}

/** All of them if none is named. Nothing is changed unless every number is right. */
function numbersIn({ breakpoints }: DebugSession, argument: string): number[] {
  if (argument === "") return breakpoints.all().map(({ id }) => id);
  const numbers = argument.split(/[\s,]+/).map((word) => {
    if (!/^\d+$/.test(word)) {
      throw new UsageError(`${quote(word)} is not a breakpoint's number`, "`info breakpoints` lists them");
    }
    return breakpoints.numbered(Number(word)).id;
  });
  return [...new Set(numbers)];
}

function forNumbers(name: string, summary: string, act: (session: DebugSession, id: number) => void): DebugCommand {
  return {
    name,
    usage: "[NUMBER...]",
    summary,
    choices: (session) => numbersIn(session, "").map(String),
    run: ({ session }, argument) => {
      for (const id of numbersIn(session, argument)) act(session, id);
    },
  };
}

export const STOPPING: readonly DebugCommand[] = [
  {
    name: "break",
    aliases: ["b", "br"],
    usage: "[LOCATION] [if CONDITION]",
    summary: "Stop at LINE, FILE:LINE, a label or *ADDRESS",
    details: "A line with no instruction stands for the next one that has. With no location, it is the present place.",
    run: (conversation, argument) => addBreakpoint(conversation, argument, false),
  },
  {
    name: "tbreak",
    usage: "[LOCATION] [if CONDITION]",
    summary: "The same, only once",
    run: (conversation, argument) => addBreakpoint(conversation, argument, true),
  },
  {
    name: "watch",
    usage: "PLACE [if CONDITION]",
    summary: "Stop when a register, a variable or the word at an address changes",
    details: "Forwards it stops after the instruction that made the change, and backwards before it.",
    run(conversation, argument) {
      const { session, say } = conversation;
      const [text, condition] = withCondition(argument);
      say(describePoint(session, session.breakpoints.watch(text, scopeOf(conversation).evaluate(text), condition)));
    },
  },
  {
    name: "condition",
    usage: "NUMBER [CONDITION]",
    summary: "Change the condition of a breakpoint or watchpoint, or take it away",
    run({ session, say }, argument) {
      const [number] = argument.split(/\s/);
      const [id] = numbersIn(session, number);
      session.breakpoints.setCondition(id, argument.slice(number.length).trim() || undefined);
      say(describePoint(session, session.breakpoints.numbered(id)));
    },
  },
  {
    ...forNumbers("delete", "Remove breakpoints and watchpoints, or all", ({ breakpoints }, id) =>
      breakpoints.remove(id),
    ),
    aliases: ["d"],
  },
  forNumbers("disable", "Switch them off", ({ breakpoints }, id) => breakpoints.enable(id, false)),
  forNumbers("enable", "Switch them on again", ({ breakpoints }, id) => breakpoints.enable(id, true)),
];
