import type { Range } from "../../model/layout";
import { hex } from "../../source/characters";
import { type Target, upperAndLower } from "./forms";
import { BY_NAME, encode, type Instruction, type InstructionName, isCall, isStore, MOST_TEXT_BYTES } from "./isa";
import { fail, type Origin } from "./mistakes";
import { R } from "./registers";

/** A branch, jump, load or store. It is one word if its target is near, and otherwise two or three. */
export interface Reference {
  readonly kind: "reference";
  readonly instruction: Instruction;
  readonly a: number;
  readonly b: number;
  readonly target: Target;
  isFar: boolean;
}

/** A number is one word. */
export type Piece =
  | number
  | Reference
  | { readonly kind: "address"; readonly register: number; readonly target: Target }
  | { readonly kind: "repeat"; readonly bytes: 1 | 4; readonly count: number; readonly target: Target }
  | { readonly kind: "bytes"; readonly bytes: Uint8Array }
  | { readonly kind: "align"; readonly multiple: number };

const SHORTEST_GAP = 4096;
const REACH = 0x8000;

const OPPOSITES: Partial<Record<InstructionName, InstructionName>> = {
  beq: "bne",
  bne: "beq",
  bgez: "bltz",
  bgezal: "bltz",
  bltz: "bgez",
  bltzal: "bgez",
  bgtz: "blez",
  blez: "bgtz",
};

function addressOf({ label, offset }: Target): number {
  return ((label?.address ?? 0) + offset) >>> 0;
}

function sizeOf(piece: Piece, address: number): number {
  if (typeof piece === "number") return 4;
  switch (piece.kind) {
    case "reference":
      if (!piece.isFar) return 4;
      return piece.instruction.tail === "access" && piece.b !== R.Zero ? 12 : 8;
    case "address":
      return 8;
    case "repeat":
      return piece.bytes * piece.count;
    case "bytes":
      return piece.bytes.length;
    case "align":
      return (piece.multiple - (address % piece.multiple)) % piece.multiple;
  }
}

function isZeros(piece: Piece): boolean {
  return (
    typeof piece !== "number" && (piece.kind === "align" || (piece.kind === "repeat" && addressOf(piece.target) === 0))
  );
}

/** The text or the data of a program that is being assembled. */
export class Segment {
  readonly pieces: Piece[] = [];
  /** The statement that made each piece. */
  readonly origins: Origin[] = [];
  private readonly addresses: number[] = [];
  private end: number;

  constructor(
    readonly name: "text" | "data",
    readonly start: number,
    readonly limit: number,
  ) {
    this.end = start;
  }

  get size(): number {
    return this.end - this.start;
  }

  add(piece: Piece, origin: Origin): void {
    this.pieces.push(piece);
    this.origins.push(origin);
    this.addresses.push(this.end);
    this.end += sizeOf(piece, this.end);
  }

  /** After the last piece comes the end. */
  addressOf(piece: number): number {
    return piece < this.addresses.length ? this.addresses[piece] : this.end;
  }

  /** Makes far whatever needs it, and returns whether there was any. */
  widen(needsIt: (target: Target, address: number, segment: Segment) => boolean): boolean {
    let changed = false;
    for (let at = 0; at < this.pieces.length; at++) {
      const piece = this.pieces[at];
      if (typeof piece === "number" || piece.kind !== "reference" || piece.isFar || piece.instruction.tail === "jump")
        continue;
      piece.isFar = needsIt(piece.target, this.addresses[at], this);
      changed ||= piece.isFar;
    }
    return changed;
  }

  place(): void {
    this.end = this.start;
    for (let at = 0; at < this.pieces.length; at++) {
      this.addresses[at] = this.end;
      this.end += sizeOf(this.pieces[at], this.end);
    }
  }

  /** The offsets of all but the long stretches of zeros. */
  filledRanges(): Range[] {
    const ranges: Range[] = [];
    let start = 0;
    for (const [at, piece] of this.pieces.entries()) {
      const [end, next] = [this.addresses[at] - this.start, this.addressOf(at + 1) - this.start];
      if (next - end < SHORTEST_GAP || !isZeros(piece)) continue;
      ranges.push({ start, end });
      start = next;
    }
    return [...ranges, { start, end: this.size }];
  }

  /** Puts one piece into the segment's bytes. It throws a `Mistake` if the piece cannot be encoded. */
  write(at: number, view: DataView): void {
    const piece = this.pieces[at];
    const address = this.addresses[at];
    const offset = address - this.start;
    if (typeof piece === "number") view.setUint32(offset, piece, true);
    else if (piece.kind === "bytes") new Uint8Array(view.buffer).set(piece.bytes, offset);
    else if (piece.kind === "repeat") repeat(view, offset, addressOf(piece.target), piece.bytes, piece.count);
    else if (piece.kind !== "align") {
      const words =
        piece.kind === "address"
          ? upperAndLower(piece.register, addressOf(piece.target))
          : wordsOf(piece, address, this.origins[at]);
      for (let index = 0; index < words.length; index++) view.setUint32(offset + 4 * index, words[index], true);
    }
  }
}

const PATIENT_ROUNDS = 20;

/** Settles every size and address. Pieces only grow, so this ends. */
export function layOut(segments: readonly Segment[]): void {
  const round = (needsIt: Parameters<Segment["widen"]>[0]): boolean => {
    const changed = segments.filter((segment) => segment.widen(needsIt));
    for (const segment of changed) segment.place();
    return changed.length > 0;
  };
  const isBeyond =
    (reach: number) =>
    (target: Target, address: number): boolean => {
      const distance = (addressOf(target) - address) | 0;
      return distance < -reach || distance >= reach;
    };
  // These are far wherever they stand, so they go first, and nothing else is judged by addresses that are too low.
  round(({ label }, _, segment) => (label?.segment ?? segment) !== segment);
  // In a chain where each branch pushes the next out of reach, leave room for all to grow to three words.
  for (let rounds = 1; round(isBeyond(rounds === PATIENT_ROUNDS ? REACH / 4 : REACH)); rounds++);
}

function repeat(view: DataView, offset: number, value: number, bytes: 1 | 4, count: number): void {
  // Pages of zeros that are never touched take no memory.
  if (value === 0 || count === 0) return;
  if (bytes === 4) view.setUint32(offset, value, true);
  else view.setUint8(offset, value);
  if (count === 1) return;
  const all = new Uint8Array(view.buffer, offset, bytes * count);
  for (let filled: number = bytes; filled < all.length; filled *= 2) all.copyWithin(filled, 0, filled);
}

function wordsOf(reference: Reference, address: number, origin: Origin): number[] {
  const { instruction, a, b, isFar } = reference;
  const target = addressOf(reference.target);
  if (instruction.tail === "jump") return [jumpWord(instruction, target, origin)];
  if (!isFar) return [encode(instruction, a, b, 0, target - address)];
  if (instruction.tail === "access") return farAccess(reference, address, origin);
  const opposite = BY_NAME[OPPOSITES[instruction.name] ?? instruction.name];
  return [encode(opposite, a, b, 0, 8), jumpWord(isCall(instruction) ? BY_NAME.jal : BY_NAME.j, target, origin)];
}

function jumpWord(instruction: Instruction, target: number, { span }: Origin): number {
  if (target >= MOST_TEXT_BYTES) {
    fail(
      span,
      `cannot jump to ${hex(target)}, which is outside the text segment`,
      "is `.text` missing before the label?",
    );
  }
  return encode(instruction, 0, 0, 0, target);
}

/** `$at` takes the upper half of the distance, and the base. */
function farAccess({ instruction, a, b, target }: Reference, address: number, { span }: Origin): number[] {
  if (b === R.At || (a === R.At && isStore(instruction))) {
    const role = b === R.At ? "the base" : "the value stored";
    const hint = "use another register; data labels, and all addresses past 32 KiB of text, are reached through $at";
    fail(span, `this access needs $at for its address, so $at cannot be ${role}`, hint);
  }
  const addBase = b === R.Zero ? [] : [encode(BY_NAME.addu, R.At, R.At, b)];
  const distance = addressOf(target) - (address + 4 + 4 * addBase.length);
  return [
    encode(BY_NAME.lui, R.At, 0, 0, (distance + REACH) >>> 16),
    ...addBase,
    encode(instruction, a, R.At, 0, distance),
  ];
}
