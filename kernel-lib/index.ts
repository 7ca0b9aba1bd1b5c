// The public API. What is exported here keeps working in later releases; see docs/library.md.
import { progressBar } from "./display/index.js";
import { noteInput, noteSeed } from "./display/provenance.js";
import { setDefaultProgress } from "./executors/progress.js";
import { setInputListener } from "./experiments/provenance.js";
import { setSeedListener } from "./base/options.js";
import { enhanceKernel } from "./notebook/tslab/enhance.js";

export * from "./display/index.js";

export { type FileKind, fileKind } from "./formats/file-kind.js";

export type { HlsOwnRung, HlsRung, ImprovedHlsOptions, OriginalHlsOptions } from "./hls/options.js";
export type { HlsAccess, HlsAverages, HlsBlock, HlsCodeStatistics, HlsProfile } from "./hls/profile.js";
export { type HlsEstimate, type HlsJob, improvedHls, originalHls } from "./hls/simulate.js";
export { type CompactProfile, compactHlsProfile } from "./hls/compact.js";
export { hlsAverages, hlsStorage } from "./hls/storage.js";

export { type Combination, type CombineOptions, combinePoints } from "./exchange/combine.js";
export { cpiStacks, type StackedRun, type StackedStretch } from "./experiments/cpi-stacks.js";
export { execute, type Execution } from "./experiments/execute.js";
export { exportTrace, exportVectors } from "./exchange/export-files.js";
export { calibrateOriginalHls, type HlsCalibration } from "./papers/hls/calibration.js";
export { hlsCodeStatistics, hlsEstimates, hlsProfiles, simulateWindows } from "./experiments/hls/stored.js";
export {
  type HlsError,
  hlsErrors,
  type HlsSubject,
  hlsSubjects,
  type HlsVariant,
  withProfilerFaults,
} from "./papers/hls/subjects.js";
export { errorsBySuite, meanError } from "./papers/hls/means.js";
export { type HlsSpeedups, hlsSpeedups } from "./papers/hls/speedups.js";
export { HLS_RUNGS, hlsLadder, type Rungs, withoutEach, withRungs } from "./papers/hls/variants.js";
export { type LengthOptions, recordByLength, type RunsAtLength, scalesUpTo } from "./papers/by-scale.js";
export {
  effectiveIntervals,
  heaviestPhase,
  type PhasedEstimate,
  type PointStatistics,
  pointCourse,
  pointErrors,
  pointPlaces,
  pointStatistics,
} from "./papers/coasts/points.js";
export { type NamedSetting, namedSettings } from "./papers/named-settings.js";
export { type MethodTiming, timeByMode, timeMethods } from "./papers/pgss/time-methods.js";
export { type ModeSpeed, timeModes } from "./papers/pgss/time-modes.js";
export type { Papers } from "./papers/numbers.js";
export { loopOutline, type LoopRow, loopTree, type OutlineRow } from "./papers/coasts/loop-tree.js";
export { type Finding, finding, paperClaims, verdict } from "./papers/claims.js";
export { paperData } from "./papers/paper-file.js";
export { type PublishedSuite, publishedTable } from "./papers/published-table.js";
export { type PaperReading, type ReadingOptions, readPaper, type Sizes } from "./papers/reading.js";
export { analyseAll } from "./experiments/published/analyse-all.js";
export type { Analyses } from "./experiments/published/analyses.js";
export { type ThinningEffect, thinningEffect, thinningOf } from "./papers/recordings/effect.js";
export {
  choosePrograms,
  type ChosenPrograms,
  type ProgramChoice,
  publishedPrograms,
} from "./papers/recordings/programs.js";
export type { Thinning } from "./experiments/published/thinning.js";
export type { PoolOptions } from "./executors/options.js";
export type { Progress } from "./executors/progress.js";
export { profileAll, profileOf } from "./experiments/profiles.js";
export { programNamed, programsNamed } from "./programs/program-named.js";
export { champsimTrace, program, type Program, type ProgramOptions, type TraceOptions } from "./programs/program.js";
export { record, recordAll, type Run } from "./experiments/record.js";
export type { Accounting } from "./experiments/drive.js";
export { sample, sampleLive, sampleRepeated } from "./experiments/sample.js";
export type { Score } from "./experiments/score.js";
export type { Variations } from "./experiments/sweep/grid.js";
export type { DesignEstimate, ProgramEstimate } from "./experiments/sweep/ranking.js";
export { sweep } from "./experiments/sweep/table.js";
export { timeSweep } from "./experiments/sweep/time-sweep.js";
export type { SweepOptions } from "./experiments/sweep/sweep.js";
export { sampleTiming, type TimingAccounting } from "./exchange/sample-timing.js";
export { type LiveTiming, type LiveTimingOptions, timeLive } from "./experiments/time-live.js";
export { cpiSeries, ipcCourse, stretch, type Stretch, timeline } from "./experiments/timeline.js";
export { type FileTiming, readTiming, type Timing, type TimingOptions } from "./exchange/timing.js";
export type { Method, TrialSetting } from "./experiments/trials/trial-setting.js";
export { type Trial, trials } from "./experiments/trials/trials.js";
export { clusterVectorFile, type VectorFileOptions } from "./exchange/vector-files.js";
export {
  type Scale,
  type Suite,
  workload,
  type Workload,
  workloadNames,
  type WorkloadOptions,
} from "./programs/workloads.js";

export { ar, type ArEstimate, type ArInterval } from "./samplers/ar/ar.js";
export type { ArOptions } from "./samplers/ar/options.js";
export { assisted, type AssistedEstimate, type AssistedOptions } from "./samplers/assisted/assisted.js";
export { bbda, type BbdaEstimate, type BbdaOptions } from "./samplers/bbda/bbda.js";
export { type Cycle, type CycleOptions, findCycle } from "./samplers/bbda/cycle.js";
export { differenceGraph } from "./samplers/bbda/difference-graph.js";
export type { BlockOptions } from "./samplers/block-vectors.js";
export { coasts, type CoastsEstimate, type CoastsOptions } from "./samplers/coasts/coasts.js";
export type { LevelOptions } from "./samplers/coasts/level.js";
export { multiLevel, type MultiLevelEstimate, type MultiLevelOptions } from "./samplers/coasts/multi-level.js";
export { type Effort, impliedCostRatio, modelledSpeedup } from "./samplers/coasts/speedup.js";
export { type EffortTable, type ImpliedPrice, impliedPrice } from "./samplers/coasts/price.js";
export { vectorCourse } from "./samplers/coasts/vector-course.js";
export { givenPoints } from "./samplers/given-points.js";
export { measureAt } from "./samplers/measuring.js";
export { onlineSimpoint, type OnlineSimpointEstimate, type OnlineSimpointOptions } from "./samplers/online-simpoint.js";
export { hashedVectors, randomBits } from "./samplers/pgss/hashing.js";
export type { PgssPhase } from "./samplers/pgss/ledger.js";
export { pgss, type PgssEstimate, type PgssOptions } from "./samplers/pgss/pgss.js";
export { type PhaseStatistics, phaseStatistics } from "./samplers/pgss/phase-statistics.js";
export { angleBetween, detectPhases } from "./samplers/pgss/phase-table.js";
export type { PointOptions, PointsEstimate, SimulationPoint } from "./samplers/points.js";
export type { VectorPhases } from "./samplers/simpoint/analyse.js";
export type { ClusteringOptions } from "./samplers/simpoint/choose.js";
export { simpoint, type SimpointEstimate, type SimpointOptions } from "./samplers/simpoint/simpoint.js";
export { smarts, type SmartsEstimate, type SmartsOptions, type SmartsRun } from "./samplers/smarts.js";
export { turboSmarts, type TurboSmartsEstimate, type TurboSmartsOptions } from "./samplers/turbo-smarts.js";

export { zScore } from "./stats/intervals.js";
export { knee } from "./stats/knee.js";
export { leastSquares, type LinearFit } from "./stats/least-squares.js";
export { periodogram } from "./stats/periodogram.js";
export { seededRandom } from "./stats/random.js";
export { trendAt } from "./stats/trend.js";

export { machine, MACHINE_NAMES } from "./timing/machine.js";
export type { Machine, MachineChanges } from "./timing/machine-type.js";

export { type Counters, type Rates, rates } from "./model/counters.js";
export { type CpiStack, STACK_PARTS, type StackCounts } from "./model/cpi-stack.js";
export { InputError } from "./base/input-error.js";
export { loadMissRates, type LoadProfile } from "./model/loads.js";
export type { Loop, LoopProfile } from "./model/loops.js";
export type { ProfileName, Profiles } from "./model/profiles.js";
export { type Recording, UNIT } from "./model/recording.js";
export { foldedVectors } from "./model/thinned/folded.js";
export { gridUnit } from "./model/thinned/grid.js";
export type { Estimate, Sampler } from "./model/sampler.js";
export type { Census, Cost, SamplingTarget } from "./model/target.js";
export { locateFile } from "./base/user-files.js";
export { finestPeriod, type VectorKind, type VectorProfile, type VectorTracker } from "./model/vectors.js";

setDefaultProgress(progressBar);
setInputListener(noteInput);
setSeedListener(noteSeed);
// Does nothing outside a kernel. One from `tslab install` has none of our launcher, and gets its hooks here.
enhanceKernel();
