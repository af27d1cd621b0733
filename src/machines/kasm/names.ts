import type { NameKind, NameListener } from "../../model/language";
import { isMnemonic } from "./forms";
import { type Macro, signatureOf } from "./macros";
import { type LineSource, labelsLength, type Token } from "./tokens";

/** Gathers names as they were typed, so that an editor hears of each once, however often its macro is called. */
export class NameLog {
  private readonly seen: Token[] = [];
  private readonly definitions = new Map<Token, { readonly kind: NameKind; readonly detail: string }>();
  /** The identities of the names that are local to a macro. */
  private readonly locals = new Map<Token, string>();

  constructor(private readonly listener: NameListener) {}

  watch(next: LineSource): LineSource {
    return () => {
      const line = next();
      const head = line?.[labelsLength(line)];
      for (const token of line ?? []) {
        if (token.kind === "name" && !(token === head && isMnemonic(token.text))) this.seen.push(token);
      }
      return line;
    };
  }

  define(name: Token, kind: NameKind, detail: string): void {
    const typed = name.typed ?? name;
    if (!this.locals.has(typed)) this.definitions.set(typed, { kind, detail });
  }

  defineMacro(macro: Macro, parameters: readonly Token[], labels: readonly Token[]): void {
    const owner = macro.name.text;
    this.define(macro.name, "macro", signatureOf(macro));
    for (const name of parameters) this.define(name, "variable", `a parameter of ${owner}`);
    for (const name of labels) this.define(name, "label", `local to ${owner}`);
    for (const token of [...parameters, ...macro.body.flat()]) {
      if (macro.parameters.has(token.text) || macro.labels.has(token.text))
        this.locals.set(token, `${owner}.${token.text}`);
    }
  }

  report(): void {
    for (const token of this.seen) {
      const identity = this.locals.get(token) ?? token.text;
      const definition = this.definitions.get(token);
      if (definition) this.listener.define(identity, definition.kind, token, definition.detail);
      else if (!isMnemonic(identity)) this.listener.refer(identity, token);
    }
  }
}
