import { hex } from "../../source/characters";
import { wordsOf } from "./executable";
import { DATA_START } from "./isa";
import { ESCAPES } from "./tokens";

const SHORTEST_SPACE = 8;
/** In words. */
const SHORTEST_REPEAT = 16;
const SHORTEST_STRING = 4;
const LONGEST_STRING = 200;
const WORDS_A_LINE = 4;

const isText = (byte: number): boolean => (byte >= 32 && byte < 127) || byte === 9 || byte === 10 || byte === 13;

function quoted(bytes: Uint8Array): string {
  const letterFor = (character: string): string => `\\${[...ESCAPES].find(([, it]) => it === character)?.[0]}`;
  return `"${String.fromCharCode(...bytes).replace(/[\t\n\r"\\]/g, letterFor)}"`;
}

/** The data segment as directives, each of which ends before the next name. Strings and words are guesses. */
export function listData(data: Uint8Array, names: ReadonlyMap<number, string>): { address: number; text: string }[] {
  const words = wordsOf(data);
  const named = [...names.keys()].map((address) => address - DATA_START).filter((offset) => offset > 0);
  const lines: { address: number; text: string }[] = [];
  let at = 0;

  const runOf = (start: number, end: number, test: (byte: number) => boolean): number => {
    let next = start;
    while (next < end && test(data[next])) next++;
    return next - start;
  };
  const spaceAt = (start: number, end: number): number => runOf(start, end, (byte) => byte === 0);
  const repeatsAt = (start: number, end: number): number => {
    let next = start;
    while (start % 4 === 0 && next + 4 <= end && words[next / 4] === words[start / 4]) next += 4;
    return (next - start) / 4;
  };
  /** A short one counts only if it fills all that its name covers, and is not the size of a word. */
  const stringAt = (start: number, end: number): number => {
    const length = runOf(start, Math.min(end, start + LONGEST_STRING), isText);
    const isWhole = length > 0 && start + length === end - 1 && data[end - 1] === 0;
    return length >= SHORTEST_STRING || isWhole ? length : 0;
  };
  const showWord = (word: number): string =>
    (word >= DATA_START && names.get(word)) || (Math.abs(word | 0) < 2 ** 20 ? String(word | 0) : hex(word, 8));

  const directiveAt = (end: number): [text: string, bytes: number] => {
    const space = spaceAt(at, end);
    const spaceBytes = at + space === end ? space : space - ((at + space) % 4);
    if (space >= SHORTEST_SPACE) return [`.space ${spaceBytes}`, spaceBytes];
    const repeats = repeatsAt(at, end);
    if (repeats >= SHORTEST_REPEAT) return [`.word ${showWord(words[at / 4])}:${repeats}`, 4 * repeats];
    const length = stringAt(at, end);
    const hasZero = at + length < end && data[at + length] === 0;
    if (length > 0)
      return [`.ascii${hasZero ? "z" : ""} ${quoted(data.subarray(at, at + length))}`, length + Number(hasZero)];
    if (at % 4 !== 0 || end - at < 4) {
      const bytes = data.subarray(at, Math.min(end, at + 4 - (at % 4)));
      return [`.byte ${bytes.join(", ")}`, bytes.length];
    }
    let next = at + 4;
    while (next + 4 <= Math.min(end, at + 4 * WORDS_A_LINE) && stringAt(next, end) === 0) next += 4;
    return [`.word ${Array.from(words.subarray(at / 4, next / 4), showWord).join(", ")}`, next - at];
  };

  for (const end of [...named.sort((a, b) => a - b), data.length]) {
    while (at < end) {
      const [text, bytes] = directiveAt(end);
      lines.push({ address: DATA_START + at, text });
      at += bytes;
    }
  }
  return lines;
}
