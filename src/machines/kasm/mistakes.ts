import { quote } from "../../source/characters";
import type { Advice, Diagnostics, Note } from "../../source/diagnostics";
import type { Span } from "../../source/source-file";
import type { Token } from "./tokens";

/** One call of a macro. */
export interface MacroCall {
  readonly name: string;
  readonly span: Span;
  readonly outer: MacroCall | undefined;
}

/** Where a statement is, and the calls that led there. */
export interface Origin {
  readonly span: Span;
  readonly call: MacroCall | undefined;
}

/** Thrown to give up on one line. */
export class Mistake {
  constructor(
    readonly place: Span | Token,
    readonly message: string,
    readonly advice: Advice = {},
  ) {}
}

export function fail(place: Span | Token, message: string, hint?: string): never {
  throw new Mistake(place, message, { hint });
}

/** Innermost first. */
function callNotes(innermost: MacroCall | undefined): Note[] {
  const notes: Note[] = [];
  for (let call = innermost; call; call = call.outer) {
    notes.push({ span: call.span, message: `in this call of ${quote(call.name)}` });
  }
  return notes;
}

function holds(outer: Span, inner: Span): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}

/** Past this many mistakes that were reported already, assembling gives up, since each one takes time to explain. */
const MOST_REPEATS = 500;

export function keyOf({ file, start }: Span, text: string): string {
  return `${file.name}:${start}:${text}`;
}

/** Reports mistakes with all that led to them. */
export class Reporter {
  /** A mistake in a macro is made again at every call, and is reported for the first. */
  private readonly reported = new Set<string>();
  private repeats = 0;

  constructor(private readonly diagnostics: Diagnostics) {}

  error(mistake: Mistake, call: MacroCall | undefined): void {
    const { place, message } = mistake;
    const key = keyOf(place, message);
    if (!this.reported.has(key)) this.diagnostics.error(place, message, this.adviceFor(mistake, call));
    else if (++this.repeats > MOST_REPEATS) this.diagnostics.rejectOnErrors();
    this.reported.add(key);
  }

  /** Reports what was thrown if it is a `Mistake`, and otherwise throws it on. */
  caught(thrown: unknown, call: MacroCall | undefined): void {
    if (!(thrown instanceof Mistake)) throw thrown;
    this.error(thrown, call);
  }

  fatal(mistake: Mistake, call: MacroCall | undefined): never {
    return this.diagnostics.fatal(mistake.place, mistake.message, this.adviceFor(mistake, call));
  }

  private adviceFor({ place, advice }: Mistake, call: MacroCall | undefined): Advice {
    const notes = callNotes(call);
    const typed = "typed" in place ? place.typed : undefined;
    if (typed && ![place, ...notes.map(({ span }) => span)].some((shown) => holds(shown, typed))) {
      notes.unshift({ span: typed, message: `${quote(typed.text)} comes from here` });
    }
    return { hint: advice.hint, notes: [...notes, ...(advice.notes ?? [])] };
  }
}
