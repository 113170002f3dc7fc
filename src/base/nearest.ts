/** Whether `edits` insertions, deletions, changes and swaps can turn the rest of one text into the rest of the other. */
function isWithin(edits: number, a: string, b: string, startA: number = 0, startB: number = 0): boolean {
  if (Math.abs(a.length - startA - (b.length - startB)) > edits) return false;
  let i = startA;
  let j = startB;
  for (; i < a.length && a[i] === b[j]; j++) i++;
  if (i >= a.length || j >= b.length) return true;
  const left = edits - 1;
  return (
    left >= 0 &&
    (isWithin(left, a, b, i + 1, j + 1) ||
      isWithin(left, a, b, i + 1, j) ||
      isWithin(left, a, b, i, j + 1) ||
      (a[i] === b[j + 1] && a[i + 1] === b[j] && isWithin(left, a, b, i + 2, j + 2)))
  );
}

const lettersOf = (name: string): string => name.replace(/[-_./]/g, "").toLowerCase();

/** Gives a function from a name to the one of `names` that it is most likely a misspelling of, if any is close enough. */
export function nearestAmong(names: Iterable<string>): (name: string) => string | undefined {
  const listed = [...names];
  const letters = listed.map(lettersOf);
  return (name) => {
    const wanted = lettersOf(name);
    let edits = Math.min(wanted.length < 6 ? 1 : 2, wanted.length - 1);
    let best: string | undefined;
    letters.forEach((each, index) => {
      for (; edits >= 0 && isWithin(edits, wanted, each); edits--) best = listed[index];
    });
    return best;
  };
}

/** The one of `names` that `name` is most likely a misspelling of, if any is close enough. */
export function nearest(name: string, names: Iterable<string>): string | undefined {
  return nearestAmong(names)(name);
}
