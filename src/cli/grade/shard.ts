import { basename, resolve } from "node:path";
import { UsageError } from "../../load/usage-error";
import { quote } from "../../source/characters";
import { entryOf } from "../../source/maps";
import type { Submission } from "../../tools/grade/results";
import type { Option } from "../options";

export interface Shard {
  /** From 1. */
  readonly number: number;
  readonly count: number;
}

export const SHARD_OPTION: Option<Shard> = {
  help: "Mark only the I-th of N equal shares, counting from 1",
  placeholder: "I/N",
  read(given, flag) {
    const text = given.at(-1) ?? "1/1";
    const [number, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
    if (number < 1 || number > count)
      throw new UsageError(`${flag} needs I/N with I from 1 to N, as in 2/4, not ${quote(text)}`);
    return { number, count };
  },
};

/** The submissions are dealt out in the order of their names, so that every job agrees however its shell sorts them. */
export function submissionsIn(paths: readonly string[], { number, count }: Shard): Submission[] {
  const nameOf = (path: string): string => (path && basename(resolve(path))) || path;
  const namesakes = new Map<string, Set<string>>();
  for (const path of paths) entryOf(namesakes, nameOf(path), () => new Set()).add(path);
  const all = paths.map((path) => {
    const name = nameOf(path);
    return { name, path, label: namesakes.get(name)?.size === 1 ? name : path };
  });
  const order = (a: string, b: string): number => Number(a > b) - Number(a < b);
  const dealt = all.toSorted((a, b) => order(a.name, b.name) || order(a.path, b.path));
  const share = new Set(dealt.filter((_, index) => index % count === number - 1));
  return all.filter((submission) => share.has(submission));
}
