import type { DirectedMove } from "../../tools/debug/moves";
import { type Conversation, countFrom, type DebugCommand } from "./conversation";

interface MoveCommand {
  readonly name: string;
  readonly alias: string;
  readonly usage?: string;
  readonly forwards: string;
  readonly backwards: string;
  move(conversation: Conversation, argument: string): DirectedMove;
}

function counted(name: "step" | "next" | "stepi" | "nexti"): Pick<MoveCommand, "name" | "usage" | "move"> {
  return {
    name,
    usage: "[N]",
    move: (conversation, count) => ({ kind: name, count: count === "" ? 1 : countFrom(conversation, count) }),
  };
}

const MOVES: readonly MoveCommand[] = [
  {
    name: "continue",
    alias: "c",
    forwards: "Run to a breakpoint, a watchpoint or the end",
    backwards: "Go back to a breakpoint, a watchpoint or the start",
    move: () => ({ kind: "continue" }),
  },
  { ...counted("step"), alias: "s", forwards: "Run a line, into calls", backwards: "Undo a line, into calls" },
  { ...counted("next"), alias: "n", forwards: "Run a line, over calls", backwards: "Undo a line, over calls" },
  { ...counted("stepi"), alias: "si", forwards: "Run an instruction", backwards: "Undo an instruction" },
  {
    ...counted("nexti"),
    alias: "ni",
    forwards: "Run an instruction, or a whole call",
    backwards: "Undo an instruction, or a whole call",
  },
  {
    name: "finish",
    alias: "fin",
    forwards: "Run until the selected frame returns",
    backwards: "Go back to the call of the selected frame",
    move: ({ level }) => ({ kind: "finish", level }),
  },
  {
    name: "until",
    alias: "u",
    usage: "[LOCATION]",
    forwards: "Run to a place or out of the frame; with no place, out of the loop",
    backwards: "Go back to a place or out of the frame; with no place, to before the loop",
    move: ({ session, level }, place) => ({
      kind: "until",
      addresses: place ? session.locate(place, level) : undefined,
    }),
  },
];

function directed({ name, alias, usage, forwards, backwards, move }: MoveCommand, reverse: boolean): DebugCommand {
  return {
    name: reverse ? `reverse-${name}` : name,
    aliases: [reverse ? `r${alias}` : alias],
    usage,
    summary: reverse ? backwards : forwards,
    repeats: true,
    run: (conversation, argument) => conversation.move({ ...move(conversation, argument), reverse }),
  };
}

export const MOVING: readonly DebugCommand[] = [
  {
    name: "run",
    aliases: ["r"],
    summary: "Run from the start, as a new run",
    details: "It forgets history, and edits unless the program is at step 0. Typed input is asked for again.",
    run: (conversation) => conversation.move({ kind: "run" }),
  },
  ...MOVES.map((move) => directed(move, false)),
  ...MOVES.map((move) => directed(move, true)),
  {
    name: "goto-step",
    usage: "N",
    summary: "Go to any step, earlier or later, past all breakpoints",
    details:
      "Step N is the moment when N instructions have run. `$step` is the present one, as in `goto-step $step-1000`.",
    run: (conversation, step) => conversation.move({ kind: "goto", step: countFrom(conversation, step, 0) }),
  },
];
