import { isMnemonic } from "../../machines/kasm/forms";
import type { FunctionSymbol, StaticObject } from "../check/tree";
import { isScalar } from "../check/types";

export type Labelled = FunctionSymbol | StaticObject;

/** Hands out the labels of a program. */
export class Labels {
  /** The objects that have been named, and so need a place in the data segment. */
  readonly objects: StaticObject[] = [];
  readonly given = new Map<Labelled, string>();
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();

  /**
   * @param globals They keep their names, unless those are mnemonics.
   * @param reserved The words of `kasm` blocks, which no other label may capture.
   */
  constructor(
    private readonly globals: ReadonlySet<Labelled>,
    reserved: Iterable<string>,
  ) {
    this.taken = new Set([...reserved, ...Array.from(globals, nameOf)]);
  }

  of(thing: Labelled): string {
    const known = this.given.get(thing);
    if (known) return known;
    const name = nameOf(thing);
    const label = this.globals.has(thing) && !isMnemonic(name) ? name : this.fresh(name);
    this.given.set(thing, label);
    if ("role" in thing) this.objects.push(thing);
    return label;
  }

  /** Gives a variable its place even if no code uses it. A constant number can be shown without one. */
  keepForDebugger(object: StaticObject | undefined): void {
    if (object && (object.role === "variable" || !isScalar(object.type))) this.of(object);
  }

  /** An address as KASM writes it. */
  at(thing: Labelled, offset: number): string {
    return offset === 0 ? this.of(thing) : `${this.of(thing)}${offset < 0 ? "" : "+"}${offset}`;
  }

  /** The name itself if it is free, and otherwise with a number. */
  fresh(name: string): string {
    let label = name;
    while (this.taken.has(label) || isMnemonic(label)) {
      const count = (this.counts.get(name) ?? 0) + 1;
      this.counts.set(name, count);
      label = `${name}_${count}`;
    }
    this.taken.add(label);
    return label;
  }
}

export function nameOf({ name }: Labelled): string {
  return typeof name === "string" ? name : name.text;
}
