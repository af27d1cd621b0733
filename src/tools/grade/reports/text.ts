import { printable } from "../../../source/characters";
import { entryOf } from "../../../source/maps";
import type { MarkedCase } from "../results";

/** A name on one line, with nothing in it that could drive a terminal or turn the text beside it round. */
export function plainName(name: string): string {
  return printable(name).replace(/[\t\n\u2028\u2029\u202a-\u202e\u2066-\u2069]/g, "\ufffd");
}

/** For XML and HTML alike, in content or in an attribute. What XML 1.0 cannot hold is replaced. */
export function escapeMarkup(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff]/g, "\ufffd")
    .replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

export function statusText({ status, limit }: MarkedCase): string {
  return limit ? `${status} (${limit})` : status;
}

/** The cases that failed. Those that say the same, as all do of a rejected file, are put together. */
export function failureGroups(cases: readonly MarkedCase[]): MarkedCase[][] {
  const groups = new Map<string, MarkedCase[]>();
  for (const marked of cases) {
    if (marked.status !== "passed") entryOf(groups, `${statusText(marked)} ${marked.message}`, () => []).push(marked);
  }
  return [...groups.values()];
}
