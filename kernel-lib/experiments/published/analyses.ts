// The slow steps of the papers' notebooks. Each makes a few numbers out of one run, so they can be stored and published.
import { standardDeviation } from "simple-statistics";
import { aChoiceOf, requireValue } from "../../base/schemas.js";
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
import { angleBetween, detectPhases } from "../../samplers/pgss/phase-table.js";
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
  warning: string | null;
}

function estimate({ recording, profileOf }: Subject, { method, options, laps = 1 }: EstimateRequest): EstimateSummary {
  requireValue("analyseAll: method", method, aChoiceOf(Object.keys(METHODS)));
  const target = laps === 1 ? replay(recording, profileOf) : repeatedReplay(recording, laps, profileOf);
  const result = drive(METHODS[method](options), target);
  const { cpi, interval, cost, detailedShare, warning = null } = result;
  const { samples = null, wanted = samples } = result as Partial<ArEstimate>;
  const truth = totals(recording, 0, laps === 1 ? Infinity : lapOf(recording) / UNIT);
  return {
    cpi,
    interval,
    ...score(result, truth.cycles / truth.instructions),
    ...cost,
    detailedShare,
    samples,
    wanted,
    warning,
  };
}

export interface PeriodsRequest {
  period: number;
  seed: number;
  resolution?: number;
}

function periodsOf(subject: Subject, request: PeriodsRequest): { vectors: Float64Array[]; ipcs: number[] } {
  const { recording, profileOf } = subject;
  const { period, seed, resolution } = request;
  const profile = profileOf(period % finestPeriod(recording.instructions) === 0 ? "takenBranches" : "fineBranches");
  return {
    vectors: hashedVectors(profile, period, randomBits(seed), resolution),
    ipcs: cpiSeries(recording, period).map((cpi) => 1 / cpi),
  };
}

export type PhasesRequest = PeriodsRequest & { threshold: number };

function phases(subject: Subject, request: PhasesRequest): PhaseStatistics & { drifted: number } {
  const { vectors, ipcs } = periodsOf(subject, request);
  const labels = detectPhases(vectors, request.threshold);
  return { ...phaseStatistics(labels, ipcs), drifted: driftedPhases(vectors, labels, request.threshold) };
}

/** `angle` counts steps of 0.005π, up to 99, and `change` tenths of a standard deviation, up to 39. */
export interface PairBin {
  angle: number;
  change: number;
  /** Of the run's pairs. */
  share: number;
}

function pairs(subject: Subject, request: PeriodsRequest): { bins: PairBin[] } {
  const { vectors, ipcs } = periodsOf(subject, request);
  const deviation = standardDeviation(ipcs) || 1;
  const bins = new Map<number, PairBin>();
  for (let later = 1; later < ipcs.length; later++) {
    const angle = Math.min(Math.floor(200 * angleBetween(vectors[later - 1], vectors[later])), 99);
    const change = Math.min(Math.floor(10 * (Math.abs(ipcs[later] - ipcs[later - 1]) / deviation)), 39);
    const key = 40 * angle + change;
    const bin = bins.get(key) ?? { angle, change, share: 0 };
    bin.share += 1 / (ipcs.length - 1);
    bins.set(key, bin);
  }
  return { bins: [...bins.values()] };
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
  /** Each pair of consecutive periods, counted by how far its vector turns and its IPC changes. */
  pairs(subject: Subject, request: PeriodsRequest): { bins: PairBin[] };
  /** What PGSS does over a run. */
  pgssCourse(subject: Subject, options: PgssOptions): PgssCourse;
}

export type AnalysisName = keyof Analyses;

export const ANALYSES: Analyses = { estimate, phases, pairs, pgssCourse };
