/** The known word that `given` is probably a slip for: one edit away for every three letters, whatever the case. */
export function likelyWord(given: string, known: readonly string[]): string | undefined {
  const mostEdits = Math.min(2, Math.floor(given.length / 3));
  const scored = known.map((word) => ({ word, edits: editsBetween(given.toLowerCase(), word.toLowerCase()) }));
  return scored.filter(({ edits }) => edits <= mostEdits).sort((a, b) => a.edits - b.edits)[0]?.word;
}

/** A sentence to add to a message, or nothing if no word is near. */
export function didYouMean(given: string, known: readonly string[]): string {
  const word = likelyWord(given, known);
  return word === undefined ? "" : ` Did you mean "${word}"?`;
}

/** How many letters must be added, dropped, changed, or swapped with a neighbour. */
function editsBetween(a: string, b: string): number {
  // At [i][j], for the first i letters of one and the first j of the other.
  const edits = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const changed = edits[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swapped = isSwap ? edits[i - 2][j - 2] + 1 : Infinity;
      edits[i][j] = Math.min(changed, swapped, edits[i - 1][j] + 1, edits[i][j - 1] + 1);
    }
  }
  return edits[a.length][b.length];
}
