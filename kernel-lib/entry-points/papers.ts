/**
 * The papers' claims, the published recordings and results, and what each paper's notebook computes.
 *
 * @module phaselab/papers
 */
import "./wiring.js";

// The published recordings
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

// PGSS
export { ipcCourse } from "../experiments/timeline.js";
export { type MethodTiming, methodTimings, secondsByMode } from "../papers/pgss/time-methods.js";
export { type ModeSpeed, modeSpeeds } from "../papers/pgss/time-modes.js";
export { type PhaseStatistics, phaseStatistics } from "../samplers/pgss/phase-statistics.js";

// COASTS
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
export { loadMissRates } from "../model/loads.js";
export { knee } from "../stats/knee.js";
export { periodogram } from "../stats/periodogram.js";

// HLS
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
