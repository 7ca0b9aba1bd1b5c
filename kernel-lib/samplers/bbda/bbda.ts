import { AUTOMATIC, type OptionTable, readOptions, seed } from "../../base/options.js";
import { UNIT } from "../../model/recording.js";
import type { Sampler } from "../../model/sampler.js";
import { BLOCK_OPTIONS, type BlockOptions, chosenVectors } from "../block-vectors.js";
import { periodFor } from "../periods.js";
import { measurePoints, POINT_OPTIONS, type PointOptions, type PointsEstimate } from "../points.js";
import { units } from "../units-option.js";
import { CYCLE_OPTIONS, type CycleOptions, findCycle } from "./cycle.js";
import { differenceGraph } from "./difference-graph.js";
import { indexOfLeast } from "./slide.js";

/** The options of `bbda`. */
export interface BbdaOptions extends BlockOptions, CycleOptions, PointOptions {
  /** Instructions from one point of the difference graph to the next. By default about 1/2,000 of the program. */
  interval?: number;
  /** Instructions in each point's vector. By default four intervals; a longer duration brings out longer periods. */
  duration?: number;
  /** Instructions to simulate. By default one period, or 1% of the program if there is none. */
  budget?: number;
  /** Accepted as by every method. Nothing here is random. */
  seed?: number;
}

/** What `bbda` concludes. */
export interface BbdaEstimate extends PointsEstimate {
  /** The difference graph, which has a point every `step` instructions. */
  graph: number[];
  step: number;
  /** Instructions in the initialisation. */
  initialisation: number;
  /** Instructions in one period, or null if the program has none. */
  period: number | null;
  /** How far the simulated window's vector lies from the whole run's, from 0 to 2. */
  difference: number;
}

const OPTIONS: OptionTable<BbdaOptions> = {
  interval: units(AUTOMATIC, UNIT),
  duration: units(AUTOMATIC, UNIT),
  budget: units(AUTOMATIC, UNIT),
  ...BLOCK_OPTIONS,
  ...CYCLE_OPTIONS,
  ...POINT_OPTIONS,
  seed: seed(),
};

const GRAPH_POINTS = 2000;
/** Vectors that did not overlap would fall differently on each repeat, and only some multiple of the period would match. */
const OVERLAP = 4;
const SHARE_WITHOUT_PERIOD = 0.01;

/**
 * Basic block distribution analysis (Sherwood, Perelman and Calder, 2001): finds a program's period from its block
 * vectors, and simulates the one window of that length whose mix of code is most like the whole run's.
 *
 * @example sample(run, bbda()).period
 */
export function bbda(options: BbdaOptions = {}): Sampler<BbdaEstimate> {
  const settings = readOptions("bbda", OPTIONS, options);
  return (target) => {
    const { instructions, finestPeriod } = target;
    const lengthFor = (name: "interval" | "duration" | "budget", natural: number): number =>
      periodFor(target, `bbda: ${name}`, settings[name], Math.max(1, Math.round(natural / finestPeriod)));
    const step = lengthFor("interval", instructions / GRAPH_POINTS);
    const blocks = chosenVectors(target.profile("blocks"), settings);
    const graphAt = (duration: number): number[] =>
      duration < instructions ? differenceGraph(blocks, step, duration) : [0];

    const graph = graphAt(lengthFor("duration", OVERLAP * step));
    const cycle = findCycle(graph, { match: settings.match });
    const period = cycle.period === null ? null : Math.round(cycle.period * step);

    const length = Math.min(instructions, lengthFor("budget", period ?? SHARE_WITHOUT_PERIOD * instructions));
    const windows = graphAt(length);
    const best = indexOfLeast(windows);

    const estimate = measurePoints(target, [{ start: best * step, instructions: length, weight: 1 }], settings);
    return { ...estimate, graph, step, initialisation: cycle.initialisation * step, period, difference: windows[best] };
  };
}
