import { replacement } from "../define.js"; // In a copy of your own: from "phaselab/parts".

/**
 * After Wu and others, "SHiP: signature-based hit predictor for high performance caching", 2011, with the instruction's
 * address as the signature. It is SRRIP, except that a line comes in as the next victim if its instruction's lines have
 * lately left unused.
 */
export const ship = replacement(
  "ship",
  { signatureBits: 14, counterBits: 3 },
  ({ signatureBits, counterBits }, { sets, ways }) => {
    // How far off a line's next use is expected to be.
    const [NEAR, LONG, DISTANT] = [0, 2, 3];
    const distances = new Uint8Array(sets * ways);
    const signatures = new Uint32Array(sets * ways);
    const wasReused = new Uint8Array(sets * ways);
    const reuses = new Uint8Array(2 ** signatureBits).fill(1);
    const mostReuses = 2 ** counterBits - 1;
    const counters = { fills: 0, distantFills: 0 };

    return {
      hit(set, way) {
        const line = set * ways + way;
        distances[line] = NEAR;
        wasReused[line] = 1;
        if (reuses[signatures[line]] < mostReuses) reuses[signatures[line]]++;
      },
      victim(set) {
        const first = set * ways;
        for (;;) {
          for (let way = 0; way < ways; way++) if (distances[first + way] === DISTANT) return way;
          for (let way = 0; way < ways; way++) distances[first + way]++;
        }
      },
      fill(set, way, pc, _address, _kind, evicted) {
        const line = set * ways + way;
        if (evicted >= 0 && !wasReused[line] && reuses[signatures[line]] > 0) reuses[signatures[line]]--;
        signatures[line] = ((pc >>> 1) ^ (pc >>> (1 + signatureBits))) & (reuses.length - 1);
        wasReused[line] = 0;
        distances[line] = reuses[signatures[line]] === 0 ? DISTANT : LONG;
        counters.fills++;
        if (distances[line] === DISTANT) counters.distantFills++;
      },
      counters,
      storageBits: sets * ways * (2 + signatureBits + 1) + reuses.length * counterBits,
    };
  },
);
