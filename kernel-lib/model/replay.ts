import { type Hasher, hasherFor } from "./hashed-counts.js";
import { cyclesOf, type Recording, totals, unitCount } from "./recording.js";
import { noProfiles, type Pass, type ProfileSource, SamplingTarget } from "./target.js";
import type { VectorProfile, VectorTracker } from "./vectors.js";

/** A target that answers from a recording: at once, and as if warming were perfect. */
export function replay(recording: Recording, profileOf: ProfileSource = noProfiles): SamplingTarget {
  const startPass = (): Pass => {
    let position = 0;
    const advance = (instructions: number): number => (position += instructions);
    return {
      skip: advance,
      warm: advance,
      warmUp: advance,
      measure: (instructions) => totals(recording, unitCount(position), unitCount(advance(instructions))),
      measureCycles: (instructions) => cyclesOf(recording, unitCount(position), unitCount(advance(instructions))),
      track: (kind) => storedTracker(profileOf(kind), () => position),
      census(instructions) {
        advance(instructions);
        return { events: recording.events, blocks: profileOf("blocks") };
      },
      close: () => undefined,
    };
  };
  return new SamplingTarget(recording.instructions, startPass, profileOf);
}

export function storedTracker(profile: VectorProfile, position: () => number): VectorTracker {
  let lastRead = 0;
  let hash: { bits: readonly number[]; hasher: Hasher; counters: Float64Array } | undefined;
  return {
    sparse() {
      const { period, offsets, addresses, dimensions, counts } = profile;
      const [first, end] = [lastRead, (lastRead = position())].map((at) => offsets[Math.ceil(at / period)]);
      const vector = new Map<number, number>();
      for (let entry = first; entry < end; entry++) {
        const address = addresses[dimensions[entry]];
        vector.set(address, (vector.get(address) ?? 0) + counts[entry]);
      }
      return vector;
    },
    hashed(bits) {
      if (hash?.bits !== bits)
        hash = { bits, hasher: hasherFor(profile, bits), counters: new Float64Array(2 ** bits.length) };
      return hash.hasher(lastRead, (lastRead = position()), hash.counters);
    },
  };
}
