import { hashedCounts } from "./hashed-counts.js";
import { readerOf } from "./reader-of.js";
import { type Recording, unitCount } from "./recording.js";
import { noProfiles, type Pass, type ProfileSource, SamplingTarget } from "./target.js";
import type { HashedCounts } from "./thinned/hashed.js";
import { VectorReader } from "./vector-reader.js";
import type { VectorProfile, VectorTracker } from "./vectors.js";

/** A target that answers from a recording: at once, and as if warming were perfect. */
export function replay(recording: Recording, profileOf: ProfileSource = noProfiles): SamplingTarget {
  const startPass = (): Pass => {
    const reader = readerOf(recording);
    let position = 0;
    const advance = (instructions: number): number => (position += instructions);
    return {
      skip: advance,
      warm: advance,
      warmUp: advance,
      measure: (instructions) => reader.totals(unitCount(position), unitCount(advance(instructions))),
      measureCycles: (instructions) => reader.cycles(unitCount(position), unitCount(advance(instructions))),
      events: () => reader.totals(0, unitCount(position)),
      track: (_, stored) => storedTracker(profileOf(stored), () => position),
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
  let reader: VectorReader | undefined;
  let lastRead = 0;
  let hash: { bits: readonly number[]; step?: number; read: HashedCounts; counters: Float64Array } | undefined;
  return {
    sparse() {
      const { addresses } = profile;
      const vector = new Map<number, number>();
      reader ??= new VectorReader(profile);
      reader.read(lastRead, (lastRead = position()), (dimensions, counts, first, end) => {
        for (let entry = first; entry < end; entry++) {
          const address = addresses[dimensions[entry]];
          vector.set(address, (vector.get(address) ?? 0) + counts[entry]);
        }
      });
      return vector;
    },
    hashed(bits, step) {
      if (hash?.bits !== bits || hash.step !== step)
        hash = { bits, step, read: hashedCounts(profile, bits, step), counters: new Float64Array(2 ** bits.length) };
      return hash.read(lastRead, (lastRead = position()), hash.counters);
    },
  };
}
