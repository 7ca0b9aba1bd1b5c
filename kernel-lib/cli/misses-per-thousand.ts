const NAMES = {
  l1iMisses: "l1iMpki",
  l1dMisses: "l1dMpki",
  l2Misses: "l2Mpki",
  l3Misses: "l3Mpki",
  itlbMisses: "itlbMpki",
  dtlbMisses: "dtlbMpki",
  mispredictions: "branchMpki",
} as const;

type Miss = keyof typeof NAMES;

/** Misses for each 1,000 instructions (MPKI), of those counters that are given. */
export function missesPerThousand(counts: Partial<Record<Miss, number>>, instructions: number): Record<string, number> {
  const entries = (Object.keys(NAMES) as Miss[]).flatMap((miss): [string, number][] => {
    const count = counts[miss];
    return count === undefined ? [] : [[NAMES[miss], (1000 * count) / instructions]];
  });
  return Object.fromEntries(entries);
}
