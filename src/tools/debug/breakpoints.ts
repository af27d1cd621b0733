import { UsageError } from "../../load/usage-error";
import { type Expression, namesIn } from "./parse";
import { NOTHING_WATCHED, type Place, type Watched, watchedOf } from "./places";
import type { Scope } from "./scope";
import { NO_ADDRESSES } from "./timeline";
import { addressOf, type Datum, memoryDatum, noMemoryAt, placeOf, scalarOf } from "./values";

interface Point {
  readonly id: number;
  readonly isEnabled: boolean;
  readonly condition: { readonly text: string; readonly expression: Expression } | undefined;
}

export interface Breakpoint extends Point {
  readonly kind: "breakpoint";
  readonly addresses: readonly number[];
  /** It is removed when it is first hit. */
  readonly isTemporary: boolean;
}

export interface Watchpoint extends Point, Subject {
  readonly kind: "watchpoint";
  readonly text: string;
}

/** What `watch` and `who-wrote` are about. */
export interface Subject {
  readonly datum: Datum;
  readonly place: Place;
}

/** A variable, a register or a cell is itself the subject; any other value is the address of it. */
export function subjectOf(scope: Scope, datum: Datum): Subject {
  const place = placeOf(datum);
  if (place) return { datum, place };
  if (datum.source.kind !== "number") throw new UsageError("that value has no place in memory or a register");
  const address = addressOf(scalarOf(scope.cpu, datum));
  const { type } = scope.element(datum);
  return { datum: memoryDatum(type, address), place: { kind: "memory", address, bytes: type.bytes } };
}

/** Breakpoints and watchpoints, which share one numbering. They can be changed while a move is being made. */
export class Breakpoints {
  /** These three describe the enabled ones, and are replaced when they change. */
  addresses = NO_ADDRESSES;
  watchpoints: readonly Watchpoint[] = [];
  watched: Watched = NOTHING_WATCHED;
  private readonly points = new Map<number, Breakpoint | Watchpoint>();
  private enabled: readonly Breakpoint[] = [];
  private nextId = 1;

  /** @param scope Gives the innermost frame at the present step. */
  constructor(private readonly scope: () => Scope) {}

  all(): (Breakpoint | Watchpoint)[] {
    return [...this.points.values()];
  }

  at(address: number): Breakpoint[] {
    return this.addresses.has(address) ? this.enabled.filter(({ addresses }) => addresses.includes(address)) : [];
  }

  add(addresses: readonly number[], condition?: string, isTemporary = false): Breakpoint {
    return this.store({ kind: "breakpoint", addresses, isTemporary, ...this.newPoint(condition) });
  }

  /** @param text What to call it. */
  watch(text: string, value: Datum, condition?: string): Watchpoint {
    const scope = this.scope();
    const { datum, place } = subjectOf(scope, value);
    if (place.kind === "memory" && !scope.cpu.memory.peek(place.address, place.bytes)) throw noMemoryAt(place.address);
    return this.store({ kind: "watchpoint", text, datum, place, ...this.newPoint(condition) });
  }

  remove(id: number): void {
    this.points.delete(this.numbered(id).id);
    this.update();
  }

  enable(id: number, isEnabled: boolean): void {
    this.store({ ...this.numbered(id), isEnabled });
  }

  setCondition(id: number, text: string | undefined): void {
    this.store({ ...this.numbered(id), condition: this.parseCondition(text) });
  }

  numbered(id: number): Breakpoint | Watchpoint {
    const point = this.points.get(id);
    if (!point) throw new UsageError(`there is no breakpoint or watchpoint number ${id}`);
    return point;
  }

  private newPoint(text: string | undefined): Point {
    const condition = this.parseCondition(text);
    return { id: this.nextId++, isEnabled: true, condition };
  }

  /** A compiled program's variables are known only where the condition is tested. */
  private parseCondition(text: string | undefined): Point["condition"] {
    if (text === undefined) return undefined;
    const scope = this.scope();
    const expression = scope.parse(text);
    if (!scope.execution.program.compiled) for (const name of namesIn(expression)) scope.lookUp(name);
    return { text, expression };
  }

  private store<Kind extends Breakpoint | Watchpoint>(point: Kind): Kind {
    this.points.set(point.id, point);
    this.update();
    return point;
  }

  private update(): void {
    const enabled = this.all().filter(({ isEnabled }) => isEnabled);
    this.enabled = enabled.filter((point) => point.kind === "breakpoint");
    this.addresses = new Set(this.enabled.flatMap(({ addresses }) => addresses));
    const watchpoints = enabled.filter((point) => point.kind === "watchpoint");
    if (watchpoints.length === this.watchpoints.length && watchpoints.every((it, at) => it === this.watchpoints[at]))
      return;
    this.watchpoints = watchpoints;
    this.watched = watchedOf(
      watchpoints.map(({ place }) => place),
      this.scope().unit,
    );
  }
}
