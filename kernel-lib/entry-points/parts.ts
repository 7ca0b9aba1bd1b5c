/**
 * Predictors, replacement policies and prefetchers of your own, and examples of each.
 *
 * @module phaselab/parts
 */
import "./wiring.js";

export { predictor, prefetcher, replacement } from "../own-parts/define.js";
export { type Part, withOptions } from "../timing/typed/part.js";
export { loadParts } from "../own-parts/load.js";
export type {
  AccessKind,
  CacheShape,
  JumpKind,
  PredictorHooks,
  PrefetcherHooks,
  PrefetchingCache,
  ReplacementHooks,
} from "../timing/typed/hooks.js";
export { countMisses, type CountOptions } from "../experiments/count-misses.js";
export type { PartReport } from "../model/part-report.js";
export { bestOffset } from "../own-parts/examples/best-offset.js";
export { perceptron } from "../own-parts/examples/perceptron.js";
export { ship } from "../own-parts/examples/ship.js";
