/**
 * The papers' claims, the published recordings and results, and what each paper's notebook computes.
 *
 * @module phaselab/papers
 */
import "./wiring.js";

// The published recordings
export { showThinning } from "../papers/recordings/show-thinning.js";
export { analyseAll } from "../experiments/published/analyse-all.js";
export type { Analyses } from "../experiments/published/analyses.js";
export type { Thinning } from "../experiments/published/thinning.js";
export { type ThinningEffect, thinningEffect, thinningOf } from "../papers/recordings/effect.js";
export {
  choosePrograms,
  type ChosenPrograms,
  type ProgramChoice,
  publishedPrograms,
} from "../papers/recordings/programs.js";

// AR
/** The tables of the notebook `ar-vs-smarts`. */
export * as arPaper from "../papers/ar/index.js";

// PGSS
/** The tables of the notebook `pgss`. */
export * as pgssPaper from "../papers/pgss/index.js";
export { ipcCourse } from "../experiments/timeline.js";
export { type MethodTiming, methodTimings, secondsByMode } from "../papers/pgss/time-methods.js";
export { type ModeSpeed, modeSpeeds } from "../papers/pgss/time-modes.js";
export { type PhaseStatistics, phaseStatistics } from "../samplers/pgss/phase-statistics.js";

// COASTS
/** The tables of the notebook `coasts`. */
export * as coastsPaper from "../papers/coasts/index.js";
export {
  effectiveIntervals,
  heaviestPhase,
  type PhasedEstimate,
  pointCourse,
  pointErrors,
  pointPlaces,
  type PointStatistics,
  pointStatistics,
} from "../papers/coasts/points.js";
export { type EffortTable, type ImpliedPrice, impliedPrice } from "../samplers/coasts/price.js";
export { type Effort, impliedCostRatio, modelledSpeedup } from "../samplers/coasts/speedup.js";
export { vectorCourse } from "../samplers/coasts/vector-course.js";

// BBDA
/** The tables of the notebook `bbda`. */
export * as bbdaPaper from "../papers/bbda/index.js";
export { loadMissRates } from "../model/loads.js";
export { knee } from "../stats/knee.js";
export { periodogram } from "../stats/periodogram.js";

// HLS
/** The tables of the notebook `hls`. */
export * as hlsPaper from "../papers/hls/index.js";
export { errorsBySuite, meanError } from "../papers/hls/means.js";
export { type HlsSpeedups, hlsSpeedups } from "../papers/hls/speedups.js";
export {
  type HlsError,
  hlsErrors,
  type HlsSubject,
  hlsSubjects,
  type HlsVariant,
  withProfilerFaults,
} from "../papers/hls/subjects.js";
export { HLS_RUNGS, hlsLadder, type Rungs, withoutEach, withRungs } from "../papers/hls/variants.js";

// Our own studies
/** The tables of the notebook `design-space`. */
export * as designSpace from "../papers/design-space/index.js";
export { gem5Studies, type Gem5Study } from "../papers/gem5-studies.js";
/** The tables of the notebook `shootout`. */
export * as shootout from "../papers/shootout/index.js";

// Claims, verdicts, and what the papers share
export { type LengthChart, lengthChart, type LengthPoint } from "../display/chart/length-chart.js";
export { showSettings, showVerdicts } from "../display/paper-tables.js";
export { type LengthOptions, recordByLength, type RunsAtLength, scalesUpTo } from "../papers/by-scale.js";
export { type Finding, finding, paperClaims, verdict } from "../papers/claims.js";
export { type NamedSetting, namedSettings } from "../papers/named-settings.js";
export type { Papers } from "../papers/numbers.js";
export { paperData } from "../papers/paper-file.js";
export { type PublishedSuite, publishedTable } from "../papers/published-table.js";
export { type PaperReading, type ReadingOptions, readPaper, type Sizes } from "../papers/reading.js";
export { trendAt } from "../stats/trend.js";
