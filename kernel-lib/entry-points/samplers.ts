/**
 * The sampling methods, their steps, and what a new one needs.
 *
 * @module phaselab/samplers
 */
import "./wiring.js";

// The methods, and their steps
export { ar, type ArEstimate, type ArInterval } from "../samplers/ar/ar.js";
export type { ArOptions } from "../samplers/ar/options.js";
export { assisted, type AssistedEstimate, type AssistedOptions } from "../samplers/assisted/assisted.js";
export { bbda, type BbdaEstimate, type BbdaOptions } from "../samplers/bbda/bbda.js";
export { type Cycle, type CycleOptions, findCycle } from "../samplers/bbda/cycle.js";
export { differenceGraph } from "../samplers/bbda/difference-graph.js";
export type { BlockOptions } from "../samplers/block-vectors.js";
export { coasts, type CoastsEstimate, type CoastsOptions } from "../samplers/coasts/coasts.js";
export type { LevelOptions } from "../samplers/coasts/level.js";
export { multiLevel, type MultiLevelEstimate, type MultiLevelOptions } from "../samplers/coasts/multi-level.js";
export { givenPoints } from "../samplers/given-points.js";
export {
  onlineSimpoint,
  type OnlineSimpointEstimate,
  type OnlineSimpointOptions,
} from "../samplers/online-simpoint.js";
export { hashedVectors, randomBits } from "../samplers/pgss/hashing.js";
export type { PgssPhase } from "../samplers/pgss/ledger.js";
export { pgss, type PgssEstimate, type PgssOptions } from "../samplers/pgss/pgss.js";
export { angleBetween, detectPhases } from "../samplers/pgss/phase-table.js";
export type { PointOptions, PointsEstimate, SimulationPoint } from "../samplers/points.js";
export type { VectorPhases } from "../samplers/simpoint/analyse.js";
export type { ClusteringOptions } from "../samplers/simpoint/choose.js";
export { simpoint, type SimpointEstimate, type SimpointOptions } from "../samplers/simpoint/simpoint.js";
export { smarts, type SmartsEstimate, type SmartsOptions, type SmartsRun } from "../samplers/smarts.js";
export { turboSmarts, type TurboSmartsEstimate, type TurboSmartsOptions } from "../samplers/turbo-smarts.js";

// Statistical simulation
export { hlsCodeStatistics, hlsEstimates, hlsProfiles, simulateWindows } from "../experiments/hls/stored.js";
export { compactHlsProfile, type CompactProfile } from "../hls/compact.js";
export type { HlsOwnRung, HlsRung, ImprovedHlsOptions, OriginalHlsOptions } from "../hls/options.js";
export type { HlsAccess, HlsAverages, HlsBlock, HlsCodeStatistics, HlsProfile } from "../hls/profile.js";
export { type HlsEstimate, type HlsJob, improvedHls, originalHls } from "../hls/simulate.js";
export { hlsAverages, hlsStorage } from "../hls/storage.js";
export { calibrateOriginalHls, type HlsCalibration } from "../papers/hls/calibration.js";

// A program's profiles
export { profileAll, profileOf } from "../experiments/profiles.js";
export type { LoadProfile } from "../model/loads.js";
export type { Loop, LoopProfile } from "../model/loops.js";
export type { ProfileName, Profiles } from "../model/profiles.js";
export { foldedVectors } from "../model/thinned/folded.js";
export { finestPeriod, type VectorKind, type VectorProfile, type VectorTracker } from "../model/vectors.js";
export { loopOutline, type LoopRow, loopTree, type OutlineRow } from "../papers/coasts/loop-tree.js";

// For a sampler of your own
export type { Method } from "../experiments/trials/trial-setting.js";
export type { Estimate, Sampler } from "../model/sampler.js";
export type { Census, Cost, SamplingTarget } from "../model/target.js";
export { gridUnit } from "../model/thinned/grid.js";
export { measureAt } from "../samplers/measuring.js";
export { zScore } from "../stats/intervals.js";
export { leastSquares, type LinearFit } from "../stats/least-squares.js";
export { seededRandom } from "../stats/random.js";
