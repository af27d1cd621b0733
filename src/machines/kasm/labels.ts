import { quote } from "../../source/characters";
import { entryOf } from "../../source/maps";
import type { Span } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { keyOf, type MacroCall, Mistake, type Reporter } from "./mistakes";
import { checkName } from "./parse";
import type { Segment } from "./segment";
import type { Token } from "./tokens";

/** A name for an address. It exists from its first mention, and has a place once it is defined. */
export class Label {
  definition: Token | undefined;
  segment: Segment | undefined;
  /** The number of the piece that it stands before. */
  piece = 0;

  constructor(readonly isLocal: boolean) {}

  get address(): number {
    return this.segment?.addressOf(this.piece) ?? 0;
  }
}

export function definedTwice(name: Token, earlier: Span): Mistake {
  const notes = [{ span: earlier, message: "it is first defined here" }];
  return new Mistake(name, `${quote(name.text)} is defined twice`, { notes });
}

/** The labels of one program. */
export class Labels {
  private readonly globals = new Map<string, Label>();
  private readonly defined: { readonly label: Label; readonly name: Token }[] = [];
  private readonly earlyUses: { readonly label: Label; readonly name: Token; readonly call: MacroCall | undefined }[] =
    [];

  definitionOf(name: string): Token | undefined {
    return this.globals.get(name)?.definition;
  }

  define(name: Token): Label {
    const label = this.labelOf(name);
    if (label.definition) throw definedTwice(name, label.definition);
    label.definition = name;
    this.defined.push({ label, name });
    checkName(name, "a label");
    return label;
  }

  use(name: Token, call: MacroCall | undefined): Label {
    const label = this.labelOf(name);
    if (!label.definition) this.earlyUses.push({ label, name, call });
    return label;
  }

  /** @param constantAt Where a name is defined as something else. */
  reportMissing(reporter: Reporter, constantAt: (name: string) => Span | undefined): void {
    const reported = new Set<string>();
    for (const { label, name, call } of this.earlyUses) {
      if (label.definition || reported.has(keyOf(name, name.text))) continue;
      reported.add(keyOf(name, name.text));
      reporter.error(this.missing(name, constantAt(name.text)), call);
    }
  }

  /** Every label that has a place. A local one gets a number after its name: `top0`, `top1`. */
  list(): { name: string; address: number; token: Token }[] {
    const taken = new Set(this.globals.keys());
    const counts = new Map<string, number>();
    const numbered = (stem: string): string => {
      let count = counts.get(stem) ?? 0;
      while (taken.has(stem + count)) count++;
      counts.set(stem, count + 1);
      taken.add(stem + count);
      return stem + count;
    };
    return this.defined.map(({ label, name: token }) => ({
      name: label.isLocal ? numbered(token.text) : token.text,
      address: label.address,
      token,
    }));
  }

  private missing(name: Token, constant: Span | undefined): Mistake {
    const message = `there is no label ${quote(name.text)}`;
    const explained = (span: Span, why: string): Mistake =>
      new Mistake(name, message, { notes: [{ span, message: why }] });
    if (constant) return explained(constant, "this is not a label, and it has a meaning only from here on");
    const local = this.defined.find((it) => it.name.text === name.text);
    if (local) return explained(local.name, "this one is local to its macro");
    const names = this.defined.flatMap((it) => (it.label.isLocal ? [] : [it.name.text]));
    return new Mistake(name, message, { hint: didYouMean(name.text, names) });
  }

  private labelOf(name: Token): Label {
    return name.label ?? entryOf(this.globals, name.text, () => new Label(false));
  }
}
