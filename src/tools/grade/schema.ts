import * as v from "valibot";
import { listOf } from "../../source/characters";
import { COMPARISONS } from "./assignment";

/** The shape of an assignment file. Each message completes "`KEY` must be ...". */

const text = v.string("text");
const word = v.pipe(text, v.trim(), v.nonEmpty("text that is not empty"));
const flag = v.boolean("true or false");

function wholeNumber(least: number, most: number, wanted: string) {
  return v.pipe(v.number(wanted), v.integer(wanted), v.minValue(least, wanted), v.maxValue(most, wanted));
}

function mapping<Entries extends v.ObjectEntries>(entries: Entries) {
  return v.pipe(
    v.custom<Record<string, unknown>>(
      (input) => typeof input === "object" && input !== null && !Array.isArray(input),
      "a mapping of keys to values",
    ),
    v.objectWithRest(entries, v.never()),
  );
}

const count = wholeNumber(1, Number.MAX_SAFE_INTEGER, "a whole number above 0");
const bytes = wholeNumber(0, 2 ** 30, "a whole number of bytes, at most 2^30");
const SECONDS = "a number of seconds above 0, and at most a day";
const POINTS = "a number, 0 or more";
const STATUS = "a status from 0 to 255, or `any`";
const words = v.union([word, v.array(word)], "a name or a list of names");
const compare = v.picklist(COMPARISONS, listOf(COMPARISONS, "or"));

const LIMITS = {
  steps: v.optional(count),
  seconds: v.optional(v.pipe(v.number(SECONDS), v.gtValue(0, SECONDS), v.maxValue(86_400, SECONDS))),
  memory: v.optional(bytes),
  output: v.optional(bytes),
};

const CONFIGURATION = {
  preset: v.optional(word),
  "block-write": v.optional(words),
  "block-access": v.optional(words),
  "max-stack": v.optional(wholeNumber(0, Number.MAX_SAFE_INTEGER, "a whole number of words")),
};

const CASE = {
  name: word,
  stdin: v.optional(text),
  "stdin-file": v.optional(word),
  stdout: v.optional(text),
  "stdout-file": v.optional(word),
  exit: v.optional(v.union([wholeNumber(0, 255, STATUS), v.literal("any")], STATUS)),
  args: v.optional(v.array(text, "a list")),
  files: v.optional(v.record(text, text, "a mapping of file names to their text")),
  points: v.optional(v.pipe(v.number(POINTS), v.finite(POINTS), v.minValue(0, POINTS))),
  hidden: v.optional(flag),
  compare: v.optional(compare),
  limits: v.optional(mapping(LIMITS)),
};

const TOP = {
  version: v.optional(v.literal(1, "1, the only version that this Orrery reads")),
  name: v.optional(word),
  file: v.optional(word),
  machine: v.optional(word),
  quirks: v.optional(flag),
  configuration: v.optional(mapping(CONFIGURATION)),
  check: v.optional(flag),
  driver: v.optional(word),
  library: v.optional(words),
  compare: v.optional(compare),
  limits: v.optional(mapping(LIMITS)),
  cases: v.pipe(v.array(mapping(CASE), "a list"), v.nonEmpty("a list of at least one case")),
};

export const ASSIGNMENT_SCHEMA = mapping(TOP);
export type WrittenAssignment = v.InferOutput<typeof ASSIGNMENT_SCHEMA>;
export type WrittenCase = WrittenAssignment["cases"][number];

/** The keys that the mapping at a path may have. */
export function keysAt(path: readonly unknown[]): string[] {
  const last = path.at(-1);
  return Object.keys(
    last === undefined ? TOP : last === "limits" ? LIMITS : last === "configuration" ? CONFIGURATION : CASE,
  );
}

/** Where a number or a truth value stands for its own spelling, as in `args: [007]`. */
export const TEXT_KEYS: ReadonlySet<unknown> = new Set(["name", "stdin", "stdout", "args", "files"]);
