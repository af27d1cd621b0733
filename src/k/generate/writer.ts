import { hex } from "../../source/characters";
import type { Span } from "../../source/source-file";
import type { Labels } from "./labels";
import type { FrameState, Listing, Location } from "./listing";
import { SCRATCH } from "./registers";

export function register(name: string): Location {
  return { kind: "register", name };
}

export function registerIn(location: Location): string | undefined {
  if (typeof location === "number") return location === 0 ? "$zero" : undefined;
  return location.kind === "register" ? location.name : undefined;
}

export interface Move {
  readonly to: Location;
  from: Location;
}

/** Writes instructions, and gets words to where they are needed. */
export class Writer {
  /** What the next instructions belong to. */
  span: Span | undefined;

  constructor(
    readonly listing: Listing,
    readonly labels: Labels,
    public frame: FrameState,
  ) {}

  emit(mnemonic: string, ...operands: readonly (string | number)[]): void {
    this.listing.instruction(mnemonic, operands, this.span, this.frame);
  }

  /** The register that holds a word, which is `scratch` if it had to be loaded. */
  read(location: Location, scratch: string): string {
    const own = registerIn(location);
    if (!own) this.load(scratch, location);
    return own ?? scratch;
  }

  /** Lets `compute` put a word in a register, and sees that it gets to its place. */
  produce(location: Location, compute: (target: string) => void): void {
    const target = registerIn(location) ?? SCRATCH[0];
    compute(target);
    this.move(location, register(target));
  }

  /** A memory operand. */
  address(base: Location, offset: number): string {
    if (typeof base === "number") return `${(base + offset) | 0}($zero)`;
    if (base.kind === "static") return this.labels.at(base.object, (base.offset + offset) | 0);
    return base.kind === "stack" ? `${(base.offset + offset) | 0}($sp)` : `${offset}(${this.read(base, SCRATCH[1])})`;
  }

  addToStack(target: string, offset: number): void {
    if (Math.abs(offset) < 0x8000) this.emit("addi", target, "$sp", offset);
    else this.emit("la", target, `${offset}($sp)`);
  }

  move(to: Location, from: Location): void {
    if (typeof to === "number") return;
    if (to.kind === "register") this.load(to.name, from);
    else if (to.kind === "slot") this.emit("sw", this.read(from, SCRATCH[0]), `${to.offset}($sp)`);
  }

  /** Makes moves as if all at once. No slot may be both read and written. */
  moveAll(moves: readonly Move[]): void {
    for (const { to, from } of moves) if (!registerIn(to)) this.move(to, from);
    let pending = moves.filter(({ to }) => registerIn(to)).map((move) => ({ ...move }));
    const readersOf = (move: Move): Move[] =>
      pending.filter((it) => it !== move && registerIn(it.from) === registerIn(move.to));
    while (pending.length > 0) {
      const next = pending.find((move) => readersOf(move).length === 0) ?? pending[0];
      // Only in a ring does every move wait for another.
      for (const reader of readersOf(next)) {
        this.load(SCRATCH[0], reader.from);
        reader.from = register(SCRATCH[0]);
      }
      this.move(next.to, next.from);
      pending = pending.filter((move) => move !== next);
    }
  }

  private load(target: string, from: Location): void {
    if (typeof from === "number") {
      if (from < 0 && from >= -0x8000) this.emit("addi", target, "$zero", from);
      else this.emit("li", target, Math.abs(from) < 2 ** 24 ? from : hex(from >>> 0));
    } else if (from.kind === "register") {
      if (from.name !== target) this.emit("copy", target, from.name);
    } else if (from.kind === "static") this.emit("la", target, this.address(from, 0));
    else if (from.kind === "stack") this.addToStack(target, from.offset);
    else this.emit("lw", target, `${from.offset}($sp)`);
  }
}
