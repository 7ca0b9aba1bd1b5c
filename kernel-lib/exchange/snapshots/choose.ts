// Which samples each method takes.
import { readOptions } from "../../base/options.js";
import type { PoolOptions } from "../../executors/options.js";
import { record, type Run } from "../../experiments/record.js";
import { storedResults } from "../../experiments/stored-results.js";
import type { Survey } from "../../experiments/survey.js";
import { profileTask } from "../../experiments/tasks/whole-run.js";
import { readerOf } from "../../model/reader-of.js";
import { UNIT, unitCount } from "../../model/recording.js";
import { finestPeriod, requirePeriod, type VectorProfile } from "../../model/vectors.js";
import { evenBoundaries, lengthsOf } from "../../samplers/points.js";
import { CLUSTERING_OPTIONS } from "../../samplers/simpoint/choose.js";
import { pickPoints } from "../../samplers/simpoint/simpoint.js";
import { seededRandom } from "../../stats/random.js";
import type { Machine } from "../../timing/machine-type.js";
import { type Drawn, drawSamples, inBands, sampleBoundaries } from "./draw.js";
import type { MethodName } from "./manifest.js";

/** What is undefined takes the method's default. */
export interface Wishes {
  readonly samples: number | undefined;
  readonly length: number | undefined;
  readonly seed: number;
  readonly machine: Machine;
}

export interface Choice {
  readonly drawn: readonly Drawn[];
  readonly draws: number;
  /** The full run that corrects the samples. */
  readonly control?: Run;
}

export const DEFAULT_DRAWS = 100;
export const DEFAULT_LENGTH = 50_000;

type Chooser = (surveyed: Survey, wishes: Wishes, pool: PoolOptions) => Promise<Choice>;

export const CHOOSERS: Readonly<Record<MethodName, Chooser>> = {
  async assisted({ snapshot, instructions }, wishes, pool) {
    const { samples = DEFAULT_DRAWS, length = DEFAULT_LENGTH, seed, machine } = wishes;
    const control = await record(snapshot.program, machine, pool);
    const reader = readerOf(control.recording);
    const boundaries = sampleBoundaries(instructions, length);
    const cycles = boundaries.slice(1).map((end, index) => reader.cycles(boundaries[index] / UNIT, unitCount(end)));
    const drawn = drawSamples(boundaries, cycles, inBands(cycles), samples, seededRandom(seed));
    return { drawn, draws: samples, control };
  },

  async smarts({ instructions }, { samples = DEFAULT_DRAWS, length = DEFAULT_LENGTH, seed }) {
    const boundaries = sampleBoundaries(instructions, length);
    const lengths = lengthsOf(boundaries);
    return {
      drawn: drawSamples(boundaries, lengths, [...lengths.keys()], samples, seededRandom(seed)),
      draws: samples,
    };
  },

  async simpoint({ snapshot, instructions }, { samples, length = 100 * finestPeriod(instructions), seed }, pool) {
    requirePeriod("length", length, instructions);
    const clustering = readOptions("simpoint", CLUSTERING_OPTIONS, { maxK: samples, seed });
    const [blocks] = await storedResults(profileTask, "Profiling", [{ snapshot, name: "blocks", instructions }], pool);
    const { points } = pickPoints(blocks as VectorProfile, evenBoundaries(0, instructions, length), clustering);
    const drawn = points.map(({ start, instructions: own, weight }) => {
      return { start, end: start + own, anchor: start + Math.floor(own / 2), weight };
    });
    return { drawn, draws: 0 };
  },
};
