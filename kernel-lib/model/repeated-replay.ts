import { InputError } from "../base/input-error.js";
import { type Counters, zeroCounters } from "./counters.js";
import { readerOf } from "./reader-of.js";
import { type Recording, UNIT } from "./recording.js";
import { storedTracker } from "./replay.js";
import { type Pass, type ProfileSource, SamplingTarget } from "./target.js";
import { finestPeriod, type VectorProfile, type VectorTracker } from "./vectors.js";

/** As much of a run as fills whole periods of its profiles. */
export const lapOf = ({ instructions }: Recording): number =>
  instructions - (instructions % finestPeriod(instructions));

/** A target that goes through a recording this many times in a row. */
export function repeatedReplay(recording: Recording, laps: number, profileOf: ProfileSource): SamplingTarget {
  const lap = lapOf(recording);
  const startPass = (): Pass => {
    const reader = readerOf(recording);
    let position = 0;
    const advance = (instructions: number): number => (position += instructions);
    const unitsOf = (instructions: number): Piece[] =>
      piecesOf(position / UNIT, advance(instructions) / UNIT, lap / UNIT);
    return {
      skip: advance,
      warm: advance,
      warmUp: advance,
      measure: (instructions) =>
        unitsOf(instructions).reduce((total, piece) => plus(total, reader.totals(...piece)), zeroCounters()),
      measureCycles: (instructions) =>
        unitsOf(instructions).reduce((total, piece) => total + reader.cycles(...piece), 0),
      track: (_, stored) => repeatedTracker(profileOf(stored), lap, () => position),
      census: refuse,
      close: () => undefined,
    };
  };
  return new SamplingTarget(laps * lap, startPass, refuse);
}

function refuse(): never {
  throw new InputError("a repeated run has no profile or census of the whole, which this method needs");
}

type Piece = [start: number, end: number];

/** A stretch of the repeated run, as stretches of one lap. */
function piecesOf(start: number, end: number, lap: number): Piece[] {
  const pieces: Piece[] = [];
  for (let base = start - (start % lap); base < end; base += lap)
    pieces.push([Math.max(0, start - base), Math.min(lap, end - base)]);
  return pieces;
}

function plus(total: Counters, more: Counters): Counters {
  for (const name of Object.keys(total) as (keyof Counters)[]) total[name] += more[name];
  return total;
}

function repeatedTracker(profile: VectorProfile, lap: number, position: () => number): VectorTracker {
  let [lastRead, within] = [0, 0];
  let ofLap = storedTracker(profile, () => within);
  /** The tracker of each lap that has run since the last reading, ready to be read. */
  function* trackers(): Generator<VectorTracker> {
    for (const [start, end] of piecesOf(lastRead, (lastRead = position()), lap)) {
      if (start === 0) ofLap = storedTracker(profile, () => within);
      within = end;
      yield ofLap;
    }
  }
  return {
    sparse() {
      const vector = new Map<number, number>();
      for (const tracker of trackers())
        tracker.sparse().forEach((count, address) => vector.set(address, (vector.get(address) ?? 0) + count));
      return vector;
    },
    hashed(bits, step) {
      const counters = new Float64Array(2 ** bits.length);
      for (const tracker of trackers())
        tracker.hashed(bits, step).forEach((count, index) => (counters[index] += count));
      return counters;
    },
  };
}
