import { UsageError } from "../../load/usage-error";
import { quote } from "../../source/characters";
import type { SourceLine } from "../../tools/debug/lines";
import type { Move } from "../../tools/debug/moves";
import type { Scope } from "../../tools/debug/scope";
import type { DebugSession } from "../../tools/debug/session";
import { scalarOf } from "../../tools/debug/values";

/** What commands share. */
export interface Conversation {
  readonly session: DebugSession;
  /** Shows whole lines. */
  say(text: string): void;
  /** Makes a move, and tells the user how it ended. */
  move(move: Move): Promise<void>;
  /** The selected frame. */
  level: number;
  /** Where a bare `list` goes on. */
  nextListed?: SourceLine | undefined;
  isOver?: boolean;
}

export interface DebugCommand {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** What follows the name. Without it, nothing may. */
  readonly usage?: string;
  readonly summary: string;
  readonly details?: string;
  /** Whether an empty line at a terminal does it again. */
  readonly repeats?: boolean;
  /** What its argument can be, if not an expression or a location. */
  choices?(session: DebugSession): string[];
  run(conversation: Conversation, argument: string): void | Promise<void>;
}

export function scopeOf({ session, level }: Conversation): Scope {
  return session.scope(level);
}

/** The value of an expression that must be a whole number. */
export function countFrom(conversation: Conversation, text: string, least = 1): number {
  const scope = scopeOf(conversation);
  const count = Number(scalarOf(scope.cpu, scope.evaluate(text)));
  if (!Number.isSafeInteger(count) || count < least) {
    throw new UsageError(`expected a whole number, ${least} or more, but found ${quote(text)}`);
  }
  return count;
}
