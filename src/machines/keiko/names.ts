import type { AssemblyContext, NameKind } from "../../model/language";
import { quote } from "../../source/characters";
import { type Span, textOf } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";

export interface Definition {
  readonly span: Span;
  readonly kind: NameKind;
  /** Final only when everything has been read. */
  address: number;
}

/** Where to look for a name that the program does not define. */
export interface Fallback {
  find(name: string): number | undefined;
  hintFor(name: string, defined: Iterable<string>): string | undefined;
}

const NO_FALLBACK: Fallback = { find: () => undefined, hintFor: didYouMean };

/** The symbols of a program, or the labels of a procedure. A use may come before the definition. */
export class Names {
  readonly definitions = new Map<string, Definition>();
  private readonly uses: { readonly span: Span; fill(address: number, definition?: Definition): void }[] = [];

  /** @param owner The procedure, if these are its labels. */
  constructor(
    private readonly context: AssemblyContext,
    private readonly owner?: string,
  ) {}

  define(span: Span, kind: NameKind, address: number, detail?: string): Definition {
    const name = textOf(span);
    const definition = { span, kind, address };
    const earlier = this.definitions.get(name);
    if (earlier) {
      const notes = [{ span: earlier.span, message: "it is first defined here" }];
      const hint = earlier.span.file === span.file ? undefined : "all modules share one set of symbols";
      this.context.diagnostics.error(span, `the ${this.noun} ${quote(name)} is defined twice`, { notes, hint });
    } else if (name !== "") {
      this.definitions.set(name, definition);
      this.context.names?.define(this.identityOf(name), kind, span, detail);
    }
    return definition;
  }

  /** `fill` is called by `resolve`. */
  use(span: Span, fill: (address: number, definition?: Definition) => void): void {
    if (span.start === span.end) return;
    this.uses.push({ span, fill });
    this.context.names?.refer(this.identityOf(textOf(span)), span);
  }

  resolve(fallback = NO_FALLBACK): void {
    for (const { span, fill } of this.uses) {
      const name = textOf(span);
      const definition = this.definitions.get(name);
      const address = definition?.address ?? fallback.find(name);
      if (address !== undefined) {
        fill(address, definition);
        continue;
      }
      const where = this.owner === undefined ? "" : ` in the procedure ${quote(this.owner)}`;
      this.context.diagnostics.error(span, `there is no ${this.noun} ${quote(name)}${where}`, {
        hint: fallback.hintFor(name, this.definitions.keys()),
      });
    }
  }

  private get noun(): string {
    return this.owner === undefined ? "symbol" : "label";
  }

  private identityOf(name: string): string {
    return this.owner === undefined ? name : `${this.owner} ${name}`;
  }
}
