// The names that releases up to 55d3be6 gave from the root, and that have since moved or been renamed.

export {
  /** @deprecated Use `countersBetween` from "phaselab". */
  countersBetween as stretch,
} from "../experiments/timeline.js";

export {
  /** @deprecated Import it from "phaselab/samplers". */
  angleBetween,
  /** @deprecated Import it from "phaselab/samplers". */
  ar,
  /** @deprecated Import it from "phaselab/samplers". */
  type ArEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type ArInterval,
  /** @deprecated Import it from "phaselab/samplers". */
  type ArOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  assisted,
  /** @deprecated Import it from "phaselab/samplers". */
  type AssistedEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type AssistedOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  bbda,
  /** @deprecated Import it from "phaselab/samplers". */
  type BbdaEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type BbdaOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  calibrateOriginalHls,
  /** @deprecated Import it from "phaselab/samplers". */
  type Census,
  /** @deprecated Import it from "phaselab/samplers". */
  type ClusteringOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  coasts,
  /** @deprecated Import it from "phaselab/samplers". */
  type CoastsEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type CoastsOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  compactHlsProfile,
  /** @deprecated Import it from "phaselab/samplers". */
  type CompactProfile,
  /** @deprecated Import it from "phaselab/samplers". */
  type Cost,
  /** @deprecated Import it from "phaselab/samplers". */
  type Cycle,
  /** @deprecated Import it from "phaselab/samplers". */
  type CycleOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  detectPhases,
  /** @deprecated Import it from "phaselab/samplers". */
  differenceGraph,
  /** @deprecated Import it from "phaselab/samplers". */
  type Estimate,
  /** @deprecated Import it from "phaselab/samplers". */
  findCycle,
  /** @deprecated Import it from "phaselab/samplers". */
  finestPeriod,
  /** @deprecated Import it from "phaselab/samplers". */
  givenPoints,
  /** @deprecated Import it from "phaselab/samplers". */
  hashedVectors,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsAccess,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsAverages,
  /** @deprecated Import it from "phaselab/samplers". */
  hlsAverages,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsBlock,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsCalibration,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsCodeStatistics,
  /** @deprecated Import it from "phaselab/samplers". */
  hlsCodeStatistics,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  hlsEstimates,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsJob,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsOwnRung,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsProfile,
  /** @deprecated Import it from "phaselab/samplers". */
  hlsProfiles,
  /** @deprecated Import it from "phaselab/samplers". */
  type HlsRung,
  /** @deprecated Import it from "phaselab/samplers". */
  hlsStorage,
  /** @deprecated Import it from "phaselab/samplers". */
  improvedHls,
  /** @deprecated Import it from "phaselab/samplers". */
  type ImprovedHlsOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  leastSquares,
  /** @deprecated Import it from "phaselab/samplers". */
  type LevelOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  type LinearFit,
  /** @deprecated Import it from "phaselab/samplers". */
  type LoadProfile,
  /** @deprecated Import it from "phaselab/samplers". */
  type Loop,
  /** @deprecated Import it from "phaselab/samplers". */
  loopOutline,
  /** @deprecated Import it from "phaselab/samplers". */
  type LoopProfile,
  /** @deprecated Import it from "phaselab/samplers". */
  type LoopRow,
  /** @deprecated Import it from "phaselab/samplers". */
  loopTree,
  /** @deprecated Import it from "phaselab/samplers". */
  measureAt,
  /** @deprecated Import it from "phaselab/samplers". */
  type Method,
  /** @deprecated Import it from "phaselab/samplers". */
  multiLevel,
  /** @deprecated Import it from "phaselab/samplers". */
  type MultiLevelEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type MultiLevelOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  onlineSimpoint,
  /** @deprecated Import it from "phaselab/samplers". */
  type OnlineSimpointEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type OnlineSimpointOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  originalHls,
  /** @deprecated Import it from "phaselab/samplers". */
  type OriginalHlsOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  type OutlineRow,
  /** @deprecated Import it from "phaselab/samplers". */
  pgss,
  /** @deprecated Import it from "phaselab/samplers". */
  type PgssEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type PgssOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  type PgssPhase,
  /** @deprecated Import it from "phaselab/samplers". */
  type PointOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  type PointsEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  profileAll,
  /** @deprecated Import it from "phaselab/samplers". */
  type ProfileName,
  /** @deprecated Import it from "phaselab/samplers". */
  profileOf,
  /** @deprecated Import it from "phaselab/samplers". */
  type Profiles,
  /** @deprecated Import it from "phaselab/samplers". */
  randomBits,
  /** @deprecated Import it from "phaselab/samplers". */
  type Sampler,
  /** @deprecated Import it from "phaselab/samplers". */
  type SamplingTarget,
  /** @deprecated Import it from "phaselab/samplers". */
  seededRandom,
  /** @deprecated Import it from "phaselab/samplers". */
  simpoint,
  /** @deprecated Import it from "phaselab/samplers". */
  type SimpointEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type SimpointOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  simulateWindows,
  /** @deprecated Import it from "phaselab/samplers". */
  type SimulationPoint,
  /** @deprecated Import it from "phaselab/samplers". */
  smarts,
  /** @deprecated Import it from "phaselab/samplers". */
  type SmartsEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type SmartsOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  type SmartsRun,
  /** @deprecated Import it from "phaselab/samplers". */
  turboSmarts,
  /** @deprecated Import it from "phaselab/samplers". */
  type TurboSmartsEstimate,
  /** @deprecated Import it from "phaselab/samplers". */
  type TurboSmartsOptions,
  /** @deprecated Import it from "phaselab/samplers". */
  type VectorKind,
  /** @deprecated Import it from "phaselab/samplers". */
  type VectorPhases,
  /** @deprecated Import it from "phaselab/samplers". */
  type VectorProfile,
  /** @deprecated Import it from "phaselab/samplers". */
  type VectorTracker,
  /** @deprecated Import it from "phaselab/samplers". */
  zScore,
} from "./samplers.js";

export {
  /** @deprecated Import it from "phaselab/charts". */
  type AmountStyle,
  /** @deprecated Import it from "phaselab/charts". */
  type Channel,
  /** @deprecated Import it from "phaselab/charts". */
  type ChartOptions,
  /** @deprecated Import it from "phaselab/charts". */
  type ChartSpec,
  /** @deprecated Import it from "phaselab/charts". */
  type Claim,
  /** @deprecated Import it from "phaselab/charts". */
  type Controls,
  /** @deprecated Import it from "phaselab/charts". */
  type ControlValue,
  /** @deprecated Import it from "phaselab/charts". */
  dial,
  /** @deprecated Import it from "phaselab/charts". */
  errorGrid,
  /** @deprecated Import it from "phaselab/charts". */
  type ErrorGridOptions,
  /** @deprecated Import it from "phaselab/charts". */
  guide,
  /** @deprecated Import it from "phaselab/charts". */
  type Match,
  /** @deprecated Import it from "phaselab/charts". */
  methodColor,
  /** @deprecated Import it from "phaselab/charts". */
  type MethodColor,
  /** @deprecated Import it from "phaselab/charts". */
  mostBy,
  /** @deprecated Import it from "phaselab/charts". */
  type OfProgram,
  /** @deprecated Import it from "phaselab/charts". */
  panels,
  /** @deprecated Import it from "phaselab/charts". */
  paperLine,
  /** @deprecated Import it from "phaselab/charts". */
  paperMarks,
  /** @deprecated Use `formatPercent` from "phaselab/charts". */
  formatPercent as percent,
  /** @deprecated Import it from "phaselab/charts". */
  plot,
  /** @deprecated Import it from "phaselab/charts". */
  programColor,
  /** @deprecated Import it from "phaselab/charts". */
  progressBar,
  /** @deprecated Import it from "phaselab/charts". */
  type ProgressUpdate,
  /** @deprecated Import it from "phaselab/charts". */
  rounded,
  /** @deprecated Use `formatCompact` from "phaselab/charts". */
  formatCompact as short,
  /** @deprecated Import it from "phaselab/charts". */
  showClaims,
  /** @deprecated Import it from "phaselab/charts". */
  showSummary,
  /** @deprecated Import it from "phaselab/charts". */
  span,
  /** @deprecated Import it from "phaselab/charts". */
  type Summary,
  /** @deprecated Import it from "phaselab/charts". */
  type TextOptions,
  /** @deprecated Use `everyNth` from "phaselab/charts". */
  everyNth as thinned,
  /** @deprecated Use `formatRatio` from "phaselab/charts". */
  formatRatio as times,
  /** @deprecated Use `formatSaving` from "phaselab/charts". */
  formatSaving as timesLess,
  /** @deprecated Import it from "phaselab/charts". */
  type Verdict,
  /** @deprecated Use `formatCount` from "phaselab/charts". */
  formatCount as whole,
} from "./charts.js";

export {
  /** @deprecated Import it from "phaselab/formats". */
  champsimTrace,
  /** @deprecated Import it from "phaselab/formats". */
  clusterVectorFile,
  /** @deprecated Import it from "phaselab/formats". */
  type Combination,
  /** @deprecated Import it from "phaselab/formats". */
  type CombineOptions,
  /** @deprecated Import it from "phaselab/formats". */
  combinePoints,
  /** @deprecated Import it from "phaselab/formats". */
  exportTrace,
  /** @deprecated Import it from "phaselab/formats". */
  exportVectors,
  /** @deprecated Import it from "phaselab/formats". */
  type FileKind,
  /** @deprecated Import it from "phaselab/formats". */
  fileKind,
  /** @deprecated Import it from "phaselab/formats". */
  type FileTiming,
  /** @deprecated Import it from "phaselab/formats". */
  locateFile,
  /** @deprecated Import it from "phaselab/formats". */
  readTiming,
  /** @deprecated Import it from "phaselab/formats". */
  sampleTiming,
  /** @deprecated Use `TimedIntervals` from "phaselab/formats". */
  type TimedIntervals as Timing,
  /** @deprecated Import it from "phaselab/formats". */
  type TimingAccounting,
  /** @deprecated Import it from "phaselab/formats". */
  type TimingOptions,
  /** @deprecated Import it from "phaselab/formats". */
  type TraceOptions,
  /** @deprecated Import it from "phaselab/formats". */
  type VectorFileOptions,
} from "./formats.js";

export {
  /** @deprecated Import it from "phaselab/papers". */
  effectiveIntervals,
  /** @deprecated Import it from "phaselab/papers". */
  type Effort,
  /** @deprecated Import it from "phaselab/papers". */
  errorsBySuite,
  /** @deprecated Import it from "phaselab/papers". */
  type Finding,
  /** @deprecated Import it from "phaselab/papers". */
  finding,
  /** @deprecated Import it from "phaselab/papers". */
  heaviestPhase,
  /** @deprecated Import it from "phaselab/papers". */
  HLS_RUNGS,
  /** @deprecated Import it from "phaselab/papers". */
  type HlsError,
  /** @deprecated Import it from "phaselab/papers". */
  hlsErrors,
  /** @deprecated Import it from "phaselab/papers". */
  hlsLadder,
  /** @deprecated Import it from "phaselab/papers". */
  type HlsSpeedups,
  /** @deprecated Import it from "phaselab/papers". */
  hlsSpeedups,
  /** @deprecated Import it from "phaselab/papers". */
  type HlsSubject,
  /** @deprecated Import it from "phaselab/papers". */
  hlsSubjects,
  /** @deprecated Import it from "phaselab/papers". */
  type HlsVariant,
  /** @deprecated Import it from "phaselab/papers". */
  impliedCostRatio,
  /** @deprecated Import it from "phaselab/papers". */
  ipcCourse,
  /** @deprecated Import it from "phaselab/papers". */
  knee,
  /** @deprecated Import it from "phaselab/papers". */
  lengthChart,
  /** @deprecated Import it from "phaselab/papers". */
  type LengthChart,
  /** @deprecated Import it from "phaselab/papers". */
  type LengthOptions,
  /** @deprecated Import it from "phaselab/papers". */
  type LengthPoint,
  /** @deprecated Import it from "phaselab/papers". */
  loadMissRates,
  /** @deprecated Import it from "phaselab/papers". */
  meanError,
  /** @deprecated Import it from "phaselab/papers". */
  type MethodTiming,
  /** @deprecated Import it from "phaselab/papers". */
  modelledSpeedup,
  /** @deprecated Import it from "phaselab/papers". */
  type ModeSpeed,
  /** @deprecated Import it from "phaselab/papers". */
  type NamedSetting,
  /** @deprecated Import it from "phaselab/papers". */
  namedSettings,
  /** @deprecated Import it from "phaselab/papers". */
  paperClaims,
  /** @deprecated Import it from "phaselab/papers". */
  paperData,
  /** @deprecated Import it from "phaselab/papers". */
  type PaperReading,
  /** @deprecated Import it from "phaselab/papers". */
  type Papers,
  /** @deprecated Import it from "phaselab/papers". */
  periodogram,
  /** @deprecated Import it from "phaselab/papers". */
  type PhasedEstimate,
  /** @deprecated Import it from "phaselab/papers". */
  type PhaseStatistics,
  /** @deprecated Import it from "phaselab/papers". */
  phaseStatistics,
  /** @deprecated Import it from "phaselab/papers". */
  pointCourse,
  /** @deprecated Import it from "phaselab/papers". */
  pointErrors,
  /** @deprecated Import it from "phaselab/papers". */
  pointPlaces,
  /** @deprecated Import it from "phaselab/papers". */
  pointStatistics,
  /** @deprecated Import it from "phaselab/papers". */
  type PointStatistics,
  /** @deprecated Import it from "phaselab/papers". */
  type PublishedSuite,
  /** @deprecated Import it from "phaselab/papers". */
  publishedTable,
  /** @deprecated Import it from "phaselab/papers". */
  readPaper,
  /** @deprecated Import it from "phaselab/papers". */
  recordByLength,
  /** @deprecated Import it from "phaselab/papers". */
  type Rungs,
  /** @deprecated Import it from "phaselab/papers". */
  type RunsAtLength,
  /** @deprecated Import it from "phaselab/papers". */
  scalesUpTo,
  /** @deprecated Import it from "phaselab/papers". */
  showSettings,
  /** @deprecated Import it from "phaselab/papers". */
  showVerdicts,
  /** @deprecated Import it from "phaselab/papers". */
  type Sizes,
  /** @deprecated Use `secondsByMode` from "phaselab/papers". */
  secondsByMode as timeByMode,
  /** @deprecated Use `methodTimings` from "phaselab/papers". */
  methodTimings as timeMethods,
  /** @deprecated Use `modeSpeeds` from "phaselab/papers". */
  modeSpeeds as timeModes,
  /** @deprecated Import it from "phaselab/papers". */
  vectorCourse,
  /** @deprecated Import it from "phaselab/papers". */
  verdict,
  /** @deprecated Import it from "phaselab/papers". */
  withoutEach,
  /** @deprecated Import it from "phaselab/papers". */
  withProfilerFaults,
  /** @deprecated Import it from "phaselab/papers". */
  withRungs,
} from "./papers.js";
