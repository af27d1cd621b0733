import { entryOf } from "../../source/maps";

/** Where never-written values come from. The first few numbers are for those that nothing has read yet. */
export enum Unread {
  /** As the machine started. */
  Fresh = 1,
  /** Left on the stack by a call that has returned. */
  Stale = 2,
  Count = 3,
}

export interface Origin {
  readonly kind: "register" | "memory" | "stale";
  /** The instruction that first read the value. */
  readonly reader: number;
  /** The register's offset, or the address if it is still known. */
  readonly place: number | undefined;
}

/** Past this many, origins in memory are told apart only by their readers, so that a large copy costs no memory. */
const MOST_WITH_ADDRESSES = 1 << 16;
/** A taint must stay a small integer. */
const MOST_ORIGINS = 1 << 22;

/** Numbers the origins. */
export class Origins {
  private readonly all: Origin[] = [];
  private readonly byReader = new Map<number, Map<number, number>>();

  at(number: number): Origin {
    return this.all[number - Unread.Count];
  }

  numberOf(kind: Origin["kind"], reader: number, place: number): number {
    const numbers = entryOf(this.byReader, reader, () => new Map());
    const keyOf = (at: number): number => 3 * at + (kind === "register" ? 0 : kind === "memory" ? 1 : 2);
    const isExact = kind === "register" || this.all.length < MOST_WITH_ADDRESSES;
    const known = numbers.get(keyOf(place)) ?? (isExact ? undefined : numbers.get(keyOf(-1)));
    if (known !== undefined) return known;
    if (this.all.length < MOST_ORIGINS - Unread.Count)
      this.all.push({ kind, reader, place: isExact ? place : undefined });
    const number = this.all.length - 1 + Unread.Count;
    numbers.set(keyOf(isExact ? place : -1), number);
    return number;
  }
}
