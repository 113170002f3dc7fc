/** The number of insertions, deletions, changes and swaps that turn one text into the other. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const isSwap = row > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      current[column] = Math.min(
        (previous[column] ?? 0) + 1,
        (current[column - 1] ?? 0) + 1,
        (previous[column - 1] ?? 0) + (a[row - 1] === b[column - 1] ? 0 : 1),
        isSwap ? (older[column - 2] ?? 0) + 1 : Infinity,
      );
    }
    older = previous;
    previous = current;
  }
  return previous[b.length] ?? 0;
}

const lettersOf = (name: string): string => name.replace(/[-_./]/g, "").toLowerCase();

/** The candidate that `name` is most likely a misspelling of, if any is close enough. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = lettersOf(name);
  let allowed = wanted.length < 6 ? 1 : 2;
  let best: string | undefined;
  for (const candidate of candidates) {
    const letters = lettersOf(candidate);
    if (Math.abs(letters.length - wanted.length) > allowed) continue;
    const distance = editDistance(wanted, letters);
    if (distance > allowed || distance >= wanted.length) continue;
    best = candidate;
    allowed = distance - 1;
  }
  return best;
}
