import { Mode } from "./registers";

const SHIFT = Math.log2(Mode.Lasting + 1);

/**
 * Numbers the sets of traps that instructions run again with, so that a set can be part of the mode. It is a set because
 * one instruction may raise several traps in turn. A number never changes its meaning, so snapshots need not save this.
 */
export class Masks {
  private readonly sets: (readonly number[])[] = [[]];
  private readonly numbers = new Map<string, number>();

  of(mode: number): readonly number[] {
    return this.sets[mode >> SHIFT];
  }

  adding(mode: number, code: number): number {
    const set = [...this.of(mode), code].sort((a, b) => a - b);
    const key = set.join();
    const number = this.numbers.get(key) ?? this.sets.push(set) - 1;
    this.numbers.set(key, number);
    return (mode & Mode.Lasting) | (number << SHIFT);
  }
}
