import { quote } from "../../source/characters";
import type { Reporter } from "../reporter";
import type { Name } from "../syntax/tree";
import type { FunctionSymbol, Variable } from "./tree";
import type { Type } from "./types";
import type { Unit } from "./unit";

export interface EnumMember {
  readonly kind: "member";
  readonly name: Name;
  readonly type: Type;
  readonly value: number;
}

export type Meaning = Variable | FunctionSymbol | EnumMember;

/** The names that can be seen from one place. */
export class Scope {
  private readonly locals = new Map<string, Variable>();

  /** @param position The index of the file's declaration that the place is in. */
  constructor(
    readonly unit: Unit,
    readonly position: number,
    private readonly outer?: Scope,
  ) {}

  get reporter(): Reporter {
    return this.unit.reporter;
  }

  inner(): Scope {
    return new Scope(this.unit, this.position, this);
  }

  declare(variable: Variable): void {
    const { name } = variable;
    const earlier = this.locals.get(name.text);
    if (earlier) reportDuplicate(this.reporter, name, earlier.name);
    variable.scope = this;
    if (name.text) this.locals.set(name.text, variable);
  }

  findLocal(text: string): Variable | undefined {
    return this.locals.get(text) ?? this.outer?.findLocal(text);
  }

  /** Reports a name that means nothing here. */
  resolve(name: Name): Meaning | undefined {
    const meaning = this.findLocal(name.text) ?? this.unit.resolve(name, this);
    if (meaning) this.reporter.refer(name, meaning.name);
    return meaning;
  }

  *localNames(): Generator<string> {
    yield* this.locals.keys();
    if (this.outer) yield* this.outer.localNames();
  }
}

export function reportDuplicate(reporter: Reporter, name: Name, earlier: Name): void {
  const notes = [{ message: "it was first declared here", span: earlier }];
  reporter.error(name, `${quote(name.text)} is already declared`, { notes });
}
