import type { AssemblyContext, NameKind } from "../../model/language";
import { explainStrangeCharacter, quote } from "../../source/characters";
import { type Span, textOf } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";

/** Each name in a procedure repeats the procedure's, so without a limit they could fill memory. */
const LONGEST_NAME = 255;

export function isValidName(name: string): boolean {
  return /^[A-Za-z_][\w.]*$/.test(name);
}

/** A name that is defined inside a procedure belongs to it, and is `PROCEDURE.NAME` elsewhere. */
export function fullName(name: string, scope: string): string {
  return scope === "" || name.includes(".") ? name : `${scope}.${name}`;
}

interface Entry {
  readonly span: Span;
  readonly kind: NameKind;
  value: bigint | undefined;
}

/** The names of one program. All are declared before any is given a value. */
export class Names {
  private readonly entries = new Map<string, Entry>();

  /** @param isComplete False if an include failed, after which a missing name is no news. */
  constructor(
    private readonly predefined: ReadonlyMap<string, bigint>,
    private readonly context: AssemblyContext,
    private readonly isComplete: boolean,
  ) {}

  declare(span: Span, scope: string, kind: NameKind): void {
    const { diagnostics } = this.context;
    const name = textOf(span);
    if (name.length > LONGEST_NAME) diagnostics.fatal(span, `a name may have at most ${LONGEST_NAME} characters`);
    const earlier = this.entries.get(fullName(name, scope));
    if (!isValidName(name)) {
      const hint =
        explainStrangeCharacter(name) ?? "a name has letters, digits, `_` and `.`, and starts with a letter or `_`";
      diagnostics.error(span, `${quote(name)} cannot be a name`, { hint });
    } else if (earlier) {
      const notes = [{ span: earlier.span, message: "it is first defined here" }];
      diagnostics.error(span, `${quote(name)} is defined twice`, { notes });
    }
    if (!earlier) this.entries.set(fullName(name, scope), { span, kind, value: undefined });
  }

  /** Returns the full name. */
  define(span: Span, scope: string, value: bigint, detail: string): string {
    const name = fullName(textOf(span), scope);
    const entry = this.entries.get(name);
    if (entry?.span === span) {
      entry.value = value;
      this.context.names?.define(name, entry.kind, span, detail);
    }
    return name;
  }

  /** Undefined, and reported, if it has no value. */
  resolve(span: Span, scope: string): bigint | undefined {
    const written = textOf(span);
    const local = fullName(written, scope);
    const name = this.entries.has(local) ? local : written;
    const entry = this.entries.get(name);
    this.context.names?.refer(name, span);
    const value = entry ? entry.value : this.predefined.get(name);
    if (value !== undefined) return value;
    if (entry) {
      const notes = [{ span: entry.span, message: "it is defined here" }];
      const hint = "`const` and `space` can use only labels, procedures and what stands before them";
      this.context.diagnostics.error(span, `${quote(`$${written}`)} has no value yet`, { hint, notes });
    } else if (this.isComplete) {
      this.context.diagnostics.error(span, `there is no name ${quote(`$${written}`)}`, {
        hint: this.suggest(written, scope),
      });
    }
    return undefined;
  }

  private suggest(written: string, scope: string): string | undefined {
    const all = [...this.entries.keys()];
    const foreign = all.find((name) => name.endsWith(`.${written}`));
    if (foreign) return `it belongs to another procedure; write ${quote(`$${foreign}`)}`;
    const own = all.map((name) => (name.startsWith(`${scope}.`) ? name.slice(scope.length + 1) : name));
    return didYouMean(written, [...this.predefined.keys(), ...own]);
  }
}
