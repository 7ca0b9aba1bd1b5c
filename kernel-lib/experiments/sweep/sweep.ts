import { InputError } from "../../base/input-error.js";
import { fraction, readOptions, seed } from "../../base/options.js";
import { type PoolOptions, splitOptions, workerCount } from "../../executors/options.js";
import { rates } from "../../model/counters.js";
import { totals } from "../../model/reader-of.js";
import type { Program } from "../../programs/program.js";
import { drawsIn, roundsFor } from "../../samplers/paired/draws.js";
import { exactCpi, type Fitted } from "../../samplers/paired/estimate.js";
import { marginOf } from "../../samplers/paired/margin.js";
import { samplesNeeded, zScore } from "../../stats/intervals.js";
import { Store } from "../../store/store.js";
import type { Machine } from "../../timing/machine-type.js";
import { machine as checkedMachine, machineFingerprint } from "../../timing/machine.js";
import { noteMachineIn } from "../provenance.js";
import { storedResults } from "../stored-results.js";
import { surveyWithinReach } from "../survey.js";
import type { Source } from "../tasks/live-points.js";
import type { PointTimings } from "../tasks/point-timing.js";
import { recordingTask } from "../tasks/whole-run.js";
import { eventRates } from "./event-rates.js";
import { fitRounds } from "./fit.js";
import { type Design, designsOf, type Variations, warnOfIdleFields } from "./grid.js";
import { type BaseEstimate, type DesignEstimate, type Outcome, rankDesigns } from "./ranking.js";
import type { Request, Workshop } from "./rounds.js";
import { type Way, wayFor } from "./way.js";

/** The options of `sweep`. */
export interface SweepOptions extends PoolOptions {
  /** The relative error that every program's CPI on every design stays within. Default 0.03. */
  tolerance?: number;
  /** Of each interval. Default 0.997. */
  confidence?: number;
  /** Picks the units. Default 1. */
  seed?: number;
}

/** A sweep that has been checked, and has done no work yet. */
export interface Plan extends Required<Omit<SweepOptions, keyof PoolOptions>> {
  base: Machine;
  designs: Design[];
  pool: PoolOptions;
}

export interface Sweep {
  designs: DesignEstimate[];
  /** The base machine's. */
  base: BaseEstimate;
  /** `units` is how many units or stretches were timed on the base machine, or null if the program was simulated in full. */
  programs: { program: string; instructions: number; units: number | null }[];
}

/** A first pass keeps enough units for errors that have this squared coefficient of variation. */
const PROVIDED_SCV = 0.2;

/** But no more than this, before any of them has shown how many are needed. */
const MOST_UNSEEN = 16_000;
/** It goes straight to full runs once it seems to need this many times the units that are worth drawing. */
const HOPELESS = 8;
/** Events that the sample lacks must be unable to move a CPI by more than this share of the tolerance. */
const UNSEEN_SHARE = 0.1;

export function planSweep(base: string | Machine, vary: Variations, options: SweepOptions): Plan {
  const [own, pool] = splitOptions(options);
  const chosen = readOptions("sweep", { tolerance: fraction(0.03), confidence: fraction(0.997), seed: seed() }, own);
  const checked = checkedMachine(base);
  const designs = designsOf(checked, vary);
  warnOfIdleFields(designs);
  return { ...chosen, base: checked, designs, pool };
}

function onAllCores(pool: PoolOptions): Workshop {
  return {
    store: new Store(),
    workers: workerCount(pool),
    results: (task, label, inputs) => storedResults(task, label, inputs, pool),
  };
}

export async function runSweep(
  programs: readonly Program[],
  plan: Plan,
  workshop: Workshop = onAllCores(plan.pool),
): Promise<Sweep> {
  if (programs.length === 0) throw new InputError("sweep: there is no program to run");
  const { base, designs, pool, seed } = plan;
  const all = [base, ...designs.map(({ machine }) => machine)];
  const fingerprints = all.map(machineFingerprint);
  const machines = all.filter((_, index) => fingerprints.indexOf(fingerprints[index]) === index);
  for (const machine of machines) noteMachineIn({ machine });
  const surveys = await surveyWithinReach(programs, pool);
  const sources = surveys.map(({ snapshot, instructions }) => ({ snapshot, instructions, machine: base, seed }));
  refuseRepeats(sources);

  const way = wayFor(machines, workshop);
  const sampled = way ? await sampleToBound(sources, machines, plan, way) : sources.map(() => undefined);
  const fullRuns = sources.flatMap(({ snapshot, instructions }, program) =>
    sampled[program] ? [] : machines.map((machine) => ({ snapshot, instructions, machine })),
  );
  const recordings = await workshop.results(recordingTask, "Simulating in detail", fullRuns);
  const exact = recordings.map((recording): Outcome => {
    const counters = totals(recording);
    return { ...exactCpi(rates(counters).cpi), rates: eventRates(counters), parts: recording.parts };
  });
  const fits = sampled.map((own) => own ?? exact.splice(0, machines.length));

  const distinctPrints = [...new Set(fingerprints)];
  const [ofBase, ...ofDesigns] = fingerprints.map((print) => fits.map((own) => own[distinctPrints.indexOf(print)]));
  const names = programs.map(({ name }) => name);
  return {
    ...rankDesigns(designs, ofDesigns, ofBase, names, plan.confidence),
    programs: sources.map(({ instructions }, index) => ({
      program: names[index],
      instructions,
      units: sampled[index]?.[0].errors.length ?? null,
    })),
  };
}

/** The same run draws the same units, so counting it twice would narrow the interval of the mean with no more evidence. */
function refuseRepeats(sources: readonly Source[]): void {
  const names = new Map<string, string>();
  for (const { program, fingerprint } of sources.map(({ snapshot }) => snapshot)) {
    const earlier = names.get(fingerprint);
    if (earlier !== undefined) {
      const repeat = earlier === program.name ? "is named twice" : `is the same program and input as ${earlier}`;
      throw new InputError(`sweep: ${program.name} ${repeat}, which would make the intervals too narrow; name it once`);
    }
    names.set(fingerprint, program.name);
  }
}

/** The widest interval, or more if a design has events that could matter and that the sample lacks. */
export function shortfall(fits: readonly Fitted[], confidence: number): number {
  return Math.max(...fits.map((fitted) => Math.max(marginOf(confidence, [fitted]), fitted.unseen / UNSEEN_SHARE)));
}

/** For each program, its fit on each machine; or nothing, if the sample would be longer than the program. */
async function sampleToBound(
  sources: readonly Request["source"][],
  machines: readonly Machine[],
  { tolerance, confidence }: Plan,
  way: Way,
): Promise<(Outcome[] | undefined)[]> {
  const provided = samplesNeeded(PROVIDED_SCV, zScore(confidence), tolerance);
  const states = sources.map((source) => ({
    source,
    mostRounds: roundsFor(source.instructions / way.cost) - 1,
    timings: machines.map((): PointTimings[] => []),
    /** How many draws it seems to need. */
    needed: 0,
    fits: undefined as Outcome[] | undefined,
  }));
  for (let round = 0; ; round++) {
    const open = states.filter(({ fits, mostRounds }) => !fits && round < mostRounds);
    if (open.length === 0) return states.map(({ fits }) => fits);
    const requests = open.map(({ source, mostRounds, needed }) => {
      const end = Math.max(round + 1, roundsFor(round === 0 ? Math.min(provided, MOST_UNSEEN) : 1.5 * needed));
      return { source, rounds: [round, Math.min(end, mostRounds)] as const };
    });
    const timed = await way.time(requests);
    open.forEach((state, program) => {
      const own = timed[program];
      if (!own) {
        state.mostRounds = 0;
        return;
      }
      state.timings.forEach((rounds, design) => rounds.push(own[design]));
      const fits = state.timings.map((rounds, design) =>
        fitRounds(state.source.instructions, machines[design], rounds),
      );
      const widest = shortfall(fits, confidence);
      state.needed = drawsIn(round + 1) * (widest / tolerance) ** 2;
      if (widest <= tolerance) state.fits = fits;
      else if (state.needed > HOPELESS * drawsIn(state.mostRounds)) state.mostRounds = 0;
    });
  }
}
