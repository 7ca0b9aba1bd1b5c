/**
 * What a user needs on the first day. All that any entry point exports keeps working in later releases.
 *
 * @module phaselab
 */
import "./entry-points/wiring.js";

// What to run
export {
  type Scale,
  type Suite,
  workload,
  type Workload,
  workloadNames,
  type WorkloadOptions,
} from "./programs/workloads.js";
export { program, type Program, type ProgramOptions } from "./programs/program.js";
export type { RegionOptions } from "./programs/regions/region.js";
export { programNamed, programsNamed } from "./programs/program-named.js";
export { execute, type Execution } from "./experiments/execute.js";

// What to run it on
export { machine, MACHINE_NAMES } from "./timing/machine.js";
export type { Machine, MachineChanges } from "./timing/machine-type.js";

// Full runs
export { record, recordAll, type Run } from "./experiments/record.js";
export { type Recording, UNIT } from "./model/recording.js";
export { type Counters, type Rates, rates } from "./model/counters.js";
export { countersBetween, cpiSeries, type Stretch, timeline } from "./experiments/timeline.js";
export { cpiStacks, type StackedRun, type StackedStretch } from "./experiments/cpi-stacks.js";
export { type CpiStack, STACK_PARTS, type StackCounts } from "./model/cpi-stack.js";
export { type CodeOptions, cyclesByCode } from "./experiments/by-code/cycles-by-code.js";
export type { PhaseStretch } from "./experiments/by-code/phases.js";
export type { CodeRow } from "./experiments/by-code/rows.js";
export type { PoolOptions } from "./executors/options.js";
export type { Progress } from "./base/progress.js";

// Samples. The methods are in "phaselab/samplers"
export { sample, sampleLive, sampleRepeated } from "./experiments/sample.js";
export type { Accounting } from "./experiments/drive.js";
export type { Score } from "./experiments/score.js";
export { type Trial, trials } from "./experiments/trials/trials.js";
export type { SamplerSetting, TrialSetting } from "./experiments/trials/trial-setting.js";
export { type LiveTiming, type LiveTimingOptions, timeLive } from "./experiments/time-live.js";

// Many designs
export type { ColumnTable } from "arquero";
export { sweep } from "./experiments/sweep/table.js";
export type { SweepOptions } from "./experiments/sweep/sweep.js";
export type { Variations } from "./experiments/sweep/grid.js";
export type { DesignEstimate, ProgramEstimate } from "./experiments/sweep/ranking.js";
export { timeSweep } from "./experiments/sweep/time-sweep.js";

// Showing results. More of this is in "phaselab/charts"
export { showTable, type TableOptions } from "./display/table.js";
export type { TableData } from "./display/rows.js";
export { type Plot, showFigure } from "./display/chart/plot.js";
export { amount, category, percentage } from "./display/chart/channels.js";
export { showChart } from "./display/chart/chart.js";
export { showText } from "./display/text.js";
export { combinations, tabulate } from "./display/data/tabulate.js";
export { rowsWhere, valuesWhere, valueWhere } from "./display/data/where.js";

// In Jupyter
export { followChanges } from "./notebook/dataflow/follow.js";

// What bad input throws
export { InputError } from "./base/input-error.js";
export { requireItems } from "./base/require-items.js";

export * from "./entry-points/old-releases.js";
