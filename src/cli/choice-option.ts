import { UsageError } from "../load/usage-error";
import { listOf, quote } from "../source/characters";
import type { Option } from "./options";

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
