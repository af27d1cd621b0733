import { explainStrangeCharacter, quote } from "./characters";

const LONGEST_COMPARED = 64;
const MOST_CANDIDATES = 20_000;

/** Letters that are taken for each other in print. Swapping them is the likeliest slip of all. */
const LOOKALIKES = ["gq", "1l", "1i", "il", "0o"];

/** The hint for a word that is not known: a character that is not what it seems, or else the nearest known word. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const strange = explainStrangeCharacter(word);
  if (strange) return strange;
  const nearest = nearestWord(word, candidates);
  return nearest === undefined ? undefined : `did you mean ${quote(nearest)}?`;
}

export function nearestWord(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_COMPARED) return undefined;
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(word.length / 3)) + 0.25;
  let tried = 0;
  for (const candidate of candidates) {
    if (++tried > MOST_CANDIDATES) break;
    if (candidate === word || Math.abs(candidate.length - word.length) > bestDistance) continue;
    // A known word with something added, as `jlt` is to `jl`, is likelier than one with a letter changed.
    const distance = editDistance(wanted, candidate.toLowerCase()) - (wanted.startsWith(candidate) ? 0.1 : 0);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

function replacementCost(a: string, b: string): number {
  if (a === b) return 0;
  return LOOKALIKES.includes(a + b) || LOOKALIKES.includes(b + a) ? 0.5 : 1;
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + replacementCost(a[i - 1], b[j - 1]));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], twoAbove[j - 2] + 0.75);
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length];
}
