import { parseArgs } from "node:util";
import { UsageError } from "../load/usage-error";
import { listOf, quote } from "../source/characters";
import { didYouMean } from "../source/suggest";

export interface Option<Value> {
  readonly help: string;
  readonly short?: string;
  /** What help calls its value. A switch has none. */
  readonly placeholder?: string;
  /** Makes its value from the texts that it was given, of which there may be none. */
  read(given: readonly string[], flag: string): Value;
}

export type Options = Readonly<Record<string, Option<unknown>>>;
export type ValuesOf<Table extends Options> = { readonly [Name in keyof Table]: ReturnType<Table[Name]["read"]> };

export function switchOption(help: string): Option<boolean> {
  return { help, read: (given) => given.length > 0 };
}

export function textOption(placeholder: string, help: string, short?: string): Option<string | undefined> {
  return { help, placeholder, ...(short && { short }), read: (given) => given.at(-1) };
}

/** It may be repeated, and each value may be a comma list. */
export function listOption(placeholder: string, help: string): Option<string[]> {
  return {
    help,
    placeholder,
    read: (given) => given.flatMap((text) => text.split(",")).map((item) => item.trim().toLowerCase()),
  };
}

function numberOption(
  placeholder: string,
  help: string,
  wanted: string,
  isValid: (value: number) => boolean,
): Option<number[]> {
  const read = (given: readonly string[], flag: string): number[] =>
    given.map((text) => {
      const value = text.trim() === "" ? Number.NaN : Number(text.replaceAll("_", ""));
      if (!isValid(value)) throw new UsageError(`${flag} needs ${wanted}, not ${quote(text)}`);
      return value;
    });
  return { help, placeholder, read };
}

function reduced<Item, Value>(option: Option<Item[]>, reduce: (items: Item[]) => Value): Option<Value | undefined> {
  return { ...option, read: (given, flag) => (given.length === 0 ? undefined : reduce(option.read(given, flag))) };
}

/** @param choose Picks among the values if it is repeated. By default the last counts. */
export function countOption(
  placeholder: string,
  help: string,
  choose?: (...values: number[]) => number,
): Option<number | undefined> {
  const option = numberOption(
    placeholder,
    help,
    "a whole number, 0 or more",
    (value) => Number.isSafeInteger(value) && value >= 0,
  );
  return reduced(option, (values) => choose?.(...values) ?? values[values.length - 1]);
}

export function secondsOption(help: string): Option<number | undefined> {
  return reduced(
    numberOption("SECONDS", help, "a number of seconds above 0", (value) => value > 0),
    (values) => values[values.length - 1],
  );
}

/** An option that takes one of a few words. */
export function choiceOption<Choice extends string>(
  choices: readonly Choice[],
  help: string,
): Option<Choice | undefined> {
  const read = (given: readonly string[], flag: string): Choice | undefined => {
    const word = given.at(-1);
    const choice = choices.find((known) => known === word);
    if (word !== undefined && !choice)
      throw new UsageError(`${flag} needs ${listOf(choices, "or")}, not ${quote(word)}`);
    return choice;
  };
  return { help, placeholder: "NAME", read };
}

export interface Call<Table extends Options> {
  readonly options: ValuesOf<Table>;
  readonly operands: readonly string[];
  /** What follows `--`. */
  readonly rest: readonly string[];
}

export function parseCall<Table extends Options>(table: Table, args: readonly string[]): Call<Table> {
  const known = Object.entries(table).map(([name, { placeholder, short }]) => [
    name,
    { type: placeholder ? "string" : "boolean", ...(short && { short }) },
  ]);
  const { tokens } = parseArgs({ args: [...args], options: Object.fromEntries(known), strict: false, tokens: true });
  const given = new Map<string, string[]>(Object.keys(table).map((name) => [name, []]));
  const operands: string[] = [];
  const rest: string[] = [];
  let positionals = operands;
  for (const token of tokens) {
    if (token.kind === "option-terminator") positionals = rest;
    if (token.kind === "positional") positionals.push(token.value);
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    const values = given.get(name);
    if (!values)
      throw new UsageError(
        `unknown option ${quote(rawName)}`,
        didYouMean(
          rawName,
          Object.keys(table).map((it) => `--${it}`),
        ),
      );
    const { placeholder } = table[name];
    const lacksValue = value === undefined || (!inlineValue && value.startsWith("--"));
    if (placeholder && lacksValue) throw new UsageError(`${rawName} needs a value: ${rawName} ${placeholder}`);
    if (!placeholder && value !== undefined) throw new UsageError(`${rawName} takes no value`);
    values.push(value ?? "");
  }
  const options = Object.entries(table).map(([name, option]) => [
    name,
    option.read(given.get(name) ?? [], `--${name}`),
  ]);
  return { options: Object.fromEntries(options), operands, rest };
}

export function describeOptions(table: Options): string {
  return columns(
    Object.entries(table).map(([name, { short, placeholder, help }]) => [
      `${short ? `-${short}, ` : ""}--${name}${placeholder ? ` ${placeholder}` : ""}`,
      help,
    ]),
  );
}

export function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}
