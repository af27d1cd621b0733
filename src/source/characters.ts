import { rawByte } from "./decode";

/** White space inside a line, with the no-break and thin spaces that text pasted from a PDF brings. */
export function isSpace(code: number): boolean {
  if (code < 0x80) return code === 0x20 || code === 0x09 || code === 0x0b || code === 0x0c;
  const isRawNoBreakSpace = code === 0xdca0;
  return (
    isRawNoBreakSpace ||
    code === 0xa0 ||
    (code >= 0x2000 && code <= 0x200b) ||
    code === 0x202f ||
    code === 0x3000 ||
    code === 0xfeff
  );
}

/** The name of each character that word processors put in place of an ASCII one, and the one that was meant. */
const TYPOGRAPHY: Record<string, readonly [name: string, plain: string]> = {
  "\u2018": ["a curly quote", "'"],
  "\u2019": ["a curly quote", "'"],
  "\u201c": ["a curly quote", '"'],
  "\u201d": ["a curly quote", '"'],
  "\u201e": ["a curly quote", '"'],
  "\u00ab": ["an angle quote", '"'],
  "\u00bb": ["an angle quote", '"'],
  "\u2212": ["a typographic minus", "-"],
  "\u2010": ["a typographic hyphen", "-"],
  "\u2011": ["a no-break hyphen", "-"],
  "\u2013": ["an en dash", "-"],
  "\u2014": ["an em dash", "-"],
  "\u00d7": ["a multiplication sign", "x"],
};

/** Windows-1251 and Windows-1252 agree on these bytes. */
const RAW_TYPOGRAPHY: Record<number, string> = {
  132: "\u201e",
  145: "\u2018",
  146: "\u2019",
  147: "\u201c",
  148: "\u201d",
  150: "\u2013",
  151: "\u2014",
};

const CYRILLIC_TWINS = "аеорсухіјѕАВЕКМНОРСТХ";
const LATIN_TWINS = "aeopcyxijsABEKMHOPCTX";

/** Names the first character of `text` that is not printable ASCII, since it may look just like one that is. */
export function explainStrangeCharacter(text: string): string | undefined {
  const found = /[^\t\n -~]/u.exec(text)?.[0];
  if (found === undefined) return undefined;
  const byte = rawByte(found);
  const character = byte === undefined ? found : RAW_TYPOGRAPHY[byte];
  if (character === undefined) {
    return `the byte 0x${byte?.toString(16)} is a letter from another alphabet, in a file that is not UTF-8; retype it in Latin letters`;
  }
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  const typography = TYPOGRAPHY[character];
  if (typography) return `\`${character}\` (${code}) is ${typography[0]}; type \`${typography[1]}\` instead`;
  if (/\p{Script=Cyrillic}/u.test(character)) {
    const twin = LATIN_TWINS[CYRILLIC_TWINS.indexOf(character)];
    const mend = twin ? `type the Latin \`${twin}\` instead` : "only Latin letters work here";
    return `\`${character}\` (${code}) is a Cyrillic letter; ${mend}`;
  }
  return /\p{C}/u.test(character)
    ? `there is an invisible character (${code}) here; delete it`
    : `\`${character}\` (${code}) is not an ASCII character`;
}

/** Users' text made safe to show: control characters cannot drive the terminal. Every character keeps its column. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|\p{Cs}/gu, "\ufffd");
}

/** Users' text as it is quoted in a message. */
export function quote(text: string): string {
  return `\`${text.length > 60 ? `${text.slice(0, 57)}...` : text}\``;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** `a`, `a or b`, `a, b or c`. */
export function listOf(items: readonly string[], conjunction: "and" | "or"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

export function hex(value: number | bigint, digits = 1): string {
  return `0x${value.toString(16).padStart(digits, "0")}`;
}
