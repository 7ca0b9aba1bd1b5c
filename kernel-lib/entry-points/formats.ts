/**
 * Reading and writing other tools' files.
 *
 * @module phaselab/formats
 */
import "./wiring.js";

export { locateFile } from "../base/user-files.js";
export { type Combination, type CombineOptions, combinePoints } from "../exchange/combine.js";
export { exportTrace, exportVectors } from "../exchange/export-files.js";
export { sampleTiming, type TimingAccounting } from "../exchange/sample-timing.js";
export { combineSamples, type SamplesOptions, type StudyResult } from "../exchange/snapshots/combine.js";
export { exportSamples, type StudyOptions } from "../exchange/snapshots/export-samples.js";
export { exportSnapshot, type SnapshotOptions, type WrittenSnapshot } from "../exchange/snapshots/export-snapshot.js";
export type { Manifest, ManifestSample } from "../exchange/snapshots/manifest.js";
export { runSamples, type RunSamplesOptions } from "../exchange/snapshots/running/run-samples.js";
export { type FileTiming, readTiming, type TimedIntervals, type TimingOptions } from "../exchange/timing.js";
export { clusterVectorFile, type VectorFileOptions } from "../exchange/vector-files.js";
export { type FileKind, fileKind } from "../formats/file-kind.js";
export { champsimTrace, type TraceOptions } from "../programs/program.js";
