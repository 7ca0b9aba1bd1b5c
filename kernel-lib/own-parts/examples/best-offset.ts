import { prefetcher } from "../define.js"; // In a copy of your own: from "phaselab/parts".

/**
 * After Michaud, "Best-offset hardware prefetching", 2016, for an L2. It prefetches one line at a fixed offset, and
 * meanwhile scores every offset by whether it would have brought in the lines that are asked for. The paper notes a
 * request when its prefetch arrives, which favours timely offsets. A part sees no cycles, so here that is `delay`
 * requests later.
 */
export const bestOffset = prefetcher(
  "best-offset",
  { recentEntries: 256, mostScore: 31, mostRounds: 100, badScore: 1, delay: 8 },
  ({ recentEntries, mostScore, mostRounds, badScore, delay }, { lineBytes, prefetch }) => {
    const linesInPage = 4096 / lineBytes;
    // The numbers within a page that have no prime factor above 5.
    const offsets = Array.from({ length: linesInPage - 1 }, (_, index) => index + 1).filter(
      (offset) => (2 ** 9 * 3 ** 6 * 5 ** 4) % offset === 0,
    );
    const scores = new Uint32Array(offsets.length);
    const recent = new Int32Array(recentEntries).fill(-1);
    const onTheirWay: number[] = [];
    const counters = { phases: 0, phasesOff: 0 };
    const slotOf = (line: number): number => (line ^ (line >>> 8)) % recentEntries;
    const inOnePage = (line: number, other: number): boolean =>
      Math.floor(line / linesInPage) === Math.floor(other / linesInPage);
    // An offset of 0 turns prefetching off.
    let best = 1;
    let tests = 0;

    function endPhase(): void {
      const highest = Math.max(...scores);
      best = highest > badScore ? offsets[scores.indexOf(highest)] : 0;
      counters.phases++;
      if (best === 0) counters.phasesOff++;
      scores.fill(0);
      tests = 0;
    }

    function testNextOffset(line: number): void {
      const tested = tests++ % offsets.length;
      const base = line - offsets[tested];
      if (base >= 0 && recent[slotOf(base)] === base) scores[tested]++;
      if (scores[tested] === mostScore || tests === mostRounds * offsets.length) endPhase();
    }

    return {
      access(_pc, address, hit, _kind, useful) {
        if (hit && !useful) return;
        const line = Math.floor(address / lineBytes);
        testNextOffset(line);
        if (inOnePage(line, line + best)) {
          if (best > 0) prefetch((line + best) * lineBytes);
          onTheirWay.push(line);
        }
        const arrived = onTheirWay.length > delay ? onTheirWay.shift() : undefined;
        if (arrived !== undefined) recent[slotOf(arrived)] = arrived;
      },
      counters,
      // With the paper's tags of 12 bits, and without the cache's own bit for each prefetched line.
      storageBits: recentEntries * 12 + offsets.length * Math.ceil(Math.log2(mostScore + 1)),
    };
  },
);
