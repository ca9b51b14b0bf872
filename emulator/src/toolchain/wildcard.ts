/** How far `pattern` moves on from `at` when it matches one character there, or 0 if it does not. */
function matchOne(pattern: string, at: number, char: string): number {
  const close = pattern[at] === '[' ? pattern.indexOf(']', at + 2) : -1;
  if (close < 0) return pattern[at] === '?' || pattern[at] === char ? 1 : 0;
  const negated = pattern[at + 1] === '!' || pattern[at + 1] === '^';
  const ranges = pattern.slice(at + (negated ? 2 : 1), close).match(/.-.|./g) ?? [];
  const inside = ranges.some((range) => range[0] <= char && char <= range[range.length - 1]);
  return inside === negated ? 0 : close + 1 - at;
}

/** Matches as a shell does, with `*`, `?` and `[a-z]`. Only the last `*` is ever retried, so no pattern can hang it. */
export function matchesWildcard(pattern: string, text: string): boolean {
  let [p, t] = [0, 0];
  let retry: { p: number; t: number } | undefined;
  while (t < text.length) {
    if (pattern[p] === '*') {
      if (++p === pattern.length) return true;
      retry = { p, t };
      continue;
    }
    const step = matchOne(pattern, p, text[t]);
    if (step > 0) [p, t] = [p + step, t + 1];
    else if (retry) [p, t] = [retry.p, ++retry.t];
    else return false;
  }
  while (pattern[p] === '*') p++;
  return p === pattern.length;
}
