import { type HashedCounts, hashedCounts } from "./hashed-counts.js";
import { RecordingReader } from "./recording-reader.js";
import { type Recording, unitCount } from "./recording.js";
import { noProfiles, type Pass, type ProfileSource, SamplingTarget } from "./target.js";
import { VectorReader } from "./vector-reader.js";
import type { VectorProfile, VectorTracker } from "./vectors.js";

/** A target that answers from a recording: at once, and as if warming were perfect. */
export function replay(recording: Recording, profileOf: ProfileSource = noProfiles): SamplingTarget {
  const startPass = (): Pass => {
    const reader = new RecordingReader(recording);
    let position = 0;
    const advance = (instructions: number): number => (position += instructions);
    return {
      skip: advance,
      warm: advance,
      warmUp: advance,
      measure: (instructions) => reader.totals(unitCount(position), unitCount(advance(instructions))),
      measureCycles: (instructions) => reader.cycles(unitCount(position), unitCount(advance(instructions))),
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
  const reader = new VectorReader(profile);
  let lastRead = 0;
  let hash: { bits: readonly number[]; read: HashedCounts; counters: Float64Array } | undefined;
  return {
    sparse() {
      const { addresses } = profile;
      const vector = new Map<number, number>();
      reader.read(lastRead, (lastRead = position()), (dimensions, counts, first, end) => {
        for (let entry = first; entry < end; entry++) {
          const address = addresses[dimensions[entry]];
          vector.set(address, (vector.get(address) ?? 0) + counts[entry]);
        }
      });
      return vector;
    },
    hashed(bits) {
      if (hash?.bits !== bits)
        hash = { bits, read: hashedCounts(profile, bits), counters: new Float64Array(2 ** bits.length) };
      return hash.read(lastRead, (lastRead = position()), hash.counters);
    },
  };
}
