// Block vectors that are small enough to publish.
import { remembered } from "../../base/remembered.js";
import { inMemory } from "../../base/spool.js";
import { VectorReader } from "../vector-reader.js";
import { VectorWriter } from "../vector-writer.js";
import type { VectorProfile } from "../vectors.js";
import { type Refusal, standIn } from "./stand-in.js";
import { type SteppedVectors, steppedVectors, stepOf } from "./steps.js";

const WIDTH = 256;
const RESOLUTION = 500;

/** The hottest blocks get a counter each, and every other joins the counter that has the fewest instructions so far. */
function countersOf(profile: VectorProfile): Uint16Array {
  const totals = new Float64Array(profile.addresses.length);
  new VectorReader(profile).read(0, profile.instructions, (dimensions, counts, first, end) => {
    for (let entry = first; entry < end; entry++) totals[dimensions[entry]] += counts[entry];
  });
  const counters = new Uint16Array(totals.length);
  const loads: number[] = Array(WIDTH).fill(0);
  for (const block of [...totals.keys()].sort((a, b) => totals[b] - totals[a])) {
    counters[block] = loads.indexOf(Math.min(...loads));
    loads[counters[block]] += totals[block];
  }
  return counters;
}

export function fold(profile: VectorProfile): SteppedVectors {
  const { instructions, period } = profile;
  const counterOf = countersOf(profile);
  const reader = new VectorReader(profile);
  const shape = { period, step: stepOf(period, RESOLUTION), width: WIDTH };
  return steppedVectors(instructions, shape, (start, end, sums) =>
    reader.read(start, end, (dimensions, counts, first, last) => {
      for (let entry = first; entry < last; entry++) sums[counterOf[dimensions[entry]]] += counts[entry];
    }),
  );
}

function asProfile(instructions: number, { period, step, width, steps }: SteppedVectors): VectorProfile {
  const writer = new VectorWriter(period, inMemory);
  const vectors = steps.length / width;
  for (let vector = 0; vector < vectors; vector++) {
    for (let counter = 0; counter < width; counter++) {
      const count = step * steps[counter * vectors + vector];
      if (count > 0) writer.add(counter, count);
    }
    writer.endVector();
  }
  return writer.finish(instructions, Uint32Array.from(Array(width).keys()));
}

const kept: WeakMap<VectorProfile, SteppedVectors> = new WeakMap();

/** A profile of blocks of which only `foldedVectors` can be had. */
export function thinnedBlocks(instructions: number, folded: SteppedVectors, refuse: Refusal): VectorProfile {
  const lacking = ["addresses", "offsets", "dimensions", "counts"] as const;
  const profile = standIn<VectorProfile>({ instructions, period: folded.period }, lacking, () =>
    refuse("whole block vectors. It has folded ones: give the method `folded: true`, or read `foldedVectors(profile)`"),
  );
  kept.set(profile, folded);
  return profile;
}

/**
 * The same vectors in 256 counters, each counted in 500ths of a period. The hottest blocks have a counter each, and the
 * others share. A counter's number stands in the place of its address.
 *
 * @example differenceGraph(foldedVectors(profileOf(run, "blocks")), 10_000_000)
 */
export function foldedVectors(profile: VectorProfile): VectorProfile {
  return remembered(profile, "folded", "", () => asProfile(profile.instructions, kept.get(profile) ?? fold(profile)));
}
