import { distance } from 'fastest-levenshtein';

const LONGEST_NAME = 64;

/** Edit distance, except that a change of case or two swapped neighbours count as one slip. */
function slips(typed: string, candidate: string): number {
  if (typed.toLowerCase() === candidate.toLowerCase()) return 0.5;
  const edits = distance(typed, candidate);
  const swapped = edits === 2 && [...typed].sort().join() === [...candidate].sort().join();
  return swapped ? 1 : edits;
}

/** The candidate that `typed` is most likely a misspelling of, for "did you mean". */
export function suggest(typed: string, candidates: Iterable<string>): string | undefined {
  if (typed.length > LONGEST_NAME) return undefined;
  const allowed = Math.max(0.5, Math.floor(typed.length / 3));
  let best: string | undefined;
  let fewest = allowed + 0.5;
  for (const candidate of candidates) {
    if (candidate === typed || Math.abs(candidate.length - typed.length) > allowed) continue;
    const count = slips(typed, candidate);
    if (count < fewest) [best, fewest] = [candidate, count];
  }
  return best;
}
