// The slow steps of the papers' notebooks. Each makes a few numbers out of one run, so they can be stored and published.
import { aChoiceOf, requireValue } from "../../base/expectation.js";
import { totals } from "../../model/reader-of.js";
import { type Recording, UNIT } from "../../model/recording.js";
import { lapOf, repeatedReplay } from "../../model/repeated-replay.js";
import { replay } from "../../model/replay.js";
import type { Estimate } from "../../model/sampler.js";
import type { Cost, ProfileSource } from "../../model/target.js";
import { finestPeriod } from "../../model/vectors.js";
import type { ArEstimate } from "../../samplers/ar/ar.js";
import { METHODS } from "../../samplers/methods.js";
import { hashedVectors, randomBits } from "../../samplers/pgss/hashing.js";
import { pgss, type PgssOptions } from "../../samplers/pgss/pgss.js";
import { driftedPhases, type PhaseStatistics, phaseStatistics } from "../../samplers/pgss/phase-statistics.js";
import { detectPhases } from "../../samplers/pgss/phase-table.js";
import { drive } from "../drive.js";
import { type Score, score } from "../score.js";
import { cpiSeries } from "../timeline.js";

export interface Subject {
  recording: Recording;
  profileOf: ProfileSource;
}

export interface EstimateRequest {
  /** A bundled method's name on the command line. */
  method: string;
  options: Readonly<Record<string, unknown>>;
  /** Repeats the run this often, as `sampleRepeated` does. Default 1. */
  laps?: number;
}

export interface EstimateSummary extends Pick<Estimate, "cpi" | "interval">, Score, Cost {
  detailedShare: number;
  /** The units that SMARTS, TurboSMARTS or AR measured, and those that it asked for. Null for other methods. */
  samples: number | null;
  wanted: number | null;
}

function estimate({ recording, profileOf }: Subject, { method, options, laps = 1 }: EstimateRequest): EstimateSummary {
  requireValue("analyseAll: method", method, aChoiceOf(Object.keys(METHODS)));
  const target = laps === 1 ? replay(recording, profileOf) : repeatedReplay(recording, laps, profileOf);
  const result = drive(METHODS[method](options), target);
  const { cpi, interval, cost, detailedShare } = result;
  const { samples = null, wanted = samples } = result as Partial<ArEstimate>;
  const truth = totals(recording, 0, laps === 1 ? Infinity : lapOf(recording) / UNIT);
  return { cpi, interval, ...score(result, truth.cycles / truth.instructions), ...cost, detailedShare, samples, wanted };
}

export interface PhasesRequest {
  period: number;
  threshold: number;
  seed: number;
  resolution?: number;
}

function phases({ recording, profileOf }: Subject, request: PhasesRequest): PhaseStatistics & { drifted: number } {
  const { period, threshold, seed, resolution } = request;
  const profile = profileOf(period % finestPeriod(recording.instructions) === 0 ? "takenBranches" : "fineBranches");
  const vectors = hashedVectors(profile, period, randomBits(seed), resolution);
  const labels = detectPhases(vectors, threshold);
  const ipcs = cpiSeries(recording, period).map((cpi) => 1 / cpi);
  return { ...phaseStatistics(labels, ipcs), drifted: driftedPhases(vectors, labels, threshold) };
}

export interface PgssCourse {
  error: number;
  phases: number;
  samples: number;
  /** Of those, the ones in phases of under 1% of the run. */
  inSmallPhases: number;
  /** About 200 periods, spread over the run. */
  periods: { period: number; phase: number; sampled: boolean }[];
}

const DRAWN_PERIODS = 200;

function pgssCourse({ recording, profileOf }: Subject, options: PgssOptions): PgssCourse {
  const result = drive(pgss(options), replay(recording, profileOf));
  const sampled = new Set(result.sampledPeriods);
  const stride = Math.ceil(result.labels.length / DRAWN_PERIODS);
  return {
    error: score(result, totals(recording).cycles / recording.instructions).error,
    phases: result.phases.length,
    samples: sampled.size,
    inSmallPhases: result.phases.reduce((total, { weight, samples }) => total + (weight < 0.01 ? samples : 0), 0),
    periods: result.labels.flatMap((phase, period) =>
      period % stride === 0 ? { period, phase, sampled: sampled.has(period) } : [],
    ),
  };
}

/** What `analyseAll` can do, by name. */
export interface Analyses {
  /** A method's estimate, with its error and cost. */
  estimate(subject: Subject, request: EstimateRequest): EstimateSummary;
  /** The phases that PGSS's counters give at one threshold. */
  phases(subject: Subject, request: PhasesRequest): PhaseStatistics & { drifted: number };
  /** What PGSS does over a run. */
  pgssCourse(subject: Subject, options: PgssOptions): PgssCourse;
}

export type AnalysisName = keyof Analyses;

export const ANALYSES: Analyses = { estimate, phases, pgssCourse };
