import { reportProgress } from "../base/blocking-progress.js";
import { aWholeNumber, requireValue } from "../base/schemas.js";
import { InputError } from "../base/input-error.js";
import { type Counters, EVENT_NAMES, type EventName } from "./counters.js";
import type { ProfileName, Profiles } from "./profiles.js";
import { type EventColumns, UNIT, unitCount } from "./recording.js";
import {
  finestBranchPeriod,
  finestPeriod,
  type VectorKind,
  type VectorProfile,
  type VectorTracker,
} from "./vectors.js";

/** Instructions simulated in each mode, over all passes. */
export interface Cost {
  skipped: number;
  warmed: number;
  /** Measured instructions and their detailed warm-up. */
  detailed: number;
  /** Instructions run to gather profiles of the whole program. These passes are not in `passes`. */
  profiled: number;
  passes: number;
}

/** All that warming sees of a whole run. */
export interface Census {
  readonly events: EventColumns;
  readonly blocks: VectorProfile;
}

export type ProfileSource = <Name extends ProfileName>(name: Name) => Profiles[Name];

export function noProfiles(name: string): never {
  throw new InputError(`this method needs the "${name}" profile, and there is only timing to sample from`);
}

/** One pass through a program: all that a recording or a simulator has to supply to be sampled. */
export interface Pass {
  skip(instructions: number): void;
  warm(instructions: number): void;
  /** In place of `warm`, for a pass that has to simulate some of them in detail. It says how many. */
  approach?(instructions: number): number;
  warmUp(instructions: number): void;
  measure(instructions: number): Counters;
  /** For a pass that can give the cycles alone more quickly than all the counters. */
  measureCycles?(instructions: number): number;
  /** A recording reads the vectors from the profile `stored`. */
  track(kind: VectorKind, stored: VectorKind | "fineBranches"): VectorTracker;
  /** Of all that it has warmed or simulated in detail. */
  events?(): Record<EventName, number>;
  /** Warms from the first instruction to the last, of which there are this many. */
  census(instructions: number): Census;
  close(): void;
}

/** By what share of their cycles some samples moved, and the standard error of that. */
export interface MeasuredError {
  share: number;
  deviation: number;
}

/** Keeps live-points of some rising units. What it gives times the unit at a place in that list. */
export type PointKeeper = (units: readonly number[], warmUp: number) => (place: number) => number;

/** A move through a recording takes about as long as reading the clock. */
const MOVES_BETWEEN_REPORTS = 4096;

/** What a progress bar calls a sampler's pass, counted from 1. */
export const passLabel = (pass: number): string => (pass > 1 ? `Sampling, pass ${pass}` : "Sampling");

/**
 * A program on a machine, as a sampler sees it. It only moves forward, counts what each move costs, and gives cycles
 * only for instructions simulated in detail. Moves are whole units of 1,000 instructions and stop at the program's end.
 */
export class SamplingTarget {
  /** The length of the program. */
  readonly instructions: number;
  /** Vectors can be read only at multiples of this many instructions. */
  readonly finestPeriod: number;
  readonly #startPass: () => Pass;
  readonly #profileOf: ProfileSource;
  readonly #keepPoints: PointKeeper | undefined;
  readonly #warmingError: (() => MeasuredError) | undefined;
  readonly #cost: Cost = { skipped: 0, warmed: 0, detailed: 0, profiled: 0, passes: 0 };
  #pass: Pass | undefined;
  #position: number = 0;
  #moves: number = 0;

  constructor(
    instructions: number,
    startPass: () => Pass,
    profileOf: ProfileSource = noProfiles,
    keepPoints?: PointKeeper,
    warmingError?: () => MeasuredError,
  ) {
    this.#warmingError = warmingError;
    this.instructions = instructions;
    this.finestPeriod = finestPeriod(instructions);
    this.#startPass = startPass;
    this.#profileOf = profileOf;
    this.#keepPoints = keepPoints;
  }

  /** How many instructions of this pass have run. */
  get position(): number {
    return this.#position;
  }

  get done(): boolean {
    return this.#position === this.instructions;
  }

  get cost(): Cost {
    return { ...this.#cost };
  }

  /** The misses and other events of this pass so far, which warming counts too. It is for a pass that does not skip. */
  get events(): Record<EventName, number> {
    const counts = this.#currentPass().events?.();
    if (!counts)
      throw new InputError("this method needs a whole run's misses and mispredictions, which only a program has");
    return Object.fromEntries(EVENT_NAMES.map((name) => [name, counts[name]])) as Record<EventName, number>;
  }

  /** Only in a live run: what a long warm-up has done to some of the samples so far. */
  get warmingError(): MeasuredError | undefined {
    return this.#warmingError?.();
  }

  /** Runs functionally: caches and predictors see nothing and go stale. */
  skip(instructions: number): void {
    const length = this.#advance("skip", instructions);
    this.#cost.skipped += length;
    this.#currentPass().skip(length);
  }

  /** Runs functionally and keeps caches, TLBs and predictors up to date. Live, store sets need some of it in detail. */
  warm(instructions: number): void {
    const length = this.#advance("warm", instructions);
    const pass = this.#currentPass();
    if (!pass.approach) pass.warm(length);
    const detailed = pass.approach?.(length) ?? 0;
    this.#cost.warmed += length - detailed;
    this.#cost.detailed += detailed;
  }

  /** Simulates in detail to fill the pipeline. It costs as much as measuring. */
  warmUp(instructions: number): void {
    const length = this.#advance("warmUp", instructions);
    this.#cost.detailed += length;
    this.#currentPass().warmUp(length);
  }

  /** Simulates in detail. */
  measure(instructions: number): Counters {
    const length = this.#advance("measure", instructions);
    this.#cost.detailed += length;
    return this.#currentPass().measure(length);
  }

  /** The same as `measure(instructions).cycles`, which a recording answers several times faster. */
  measureCycles(instructions: number): number {
    const length = this.#advance("measureCycles", instructions);
    this.#cost.detailed += length;
    const pass = this.#currentPass();
    return pass.measureCycles ? pass.measureCycles(length) : pass.measure(length).cycles;
  }

  /**
   * Follows which code runs in this pass, in any mode, and shows only the past. Ask before the first move. Taken branches
   * can be read every 100,000 instructions even where the finest period is longer, if `period` asks for that.
   */
  track(kind: VectorKind, period: number = this.finestPeriod): VectorTracker {
    if (kind !== "blocks" && kind !== "takenBranches")
      throw new InputError(`track("${kind}"): the kinds are blocks and takenBranches`);
    if (this.#position > 0) throw new InputError(`track("${kind}") must come before the first move of a pass`);
    const pass = this.#currentPass();
    const isFine = kind === "takenBranches" && period % this.finestPeriod !== 0;
    const finest = isFine ? finestBranchPeriod(this.finestPeriod) : this.finestPeriod;
    const tracker = pass.track(kind, finest < this.finestPeriod ? "fineBranches" : kind);
    const readable = (): VectorTracker => {
      if (pass !== this.#pass) throw new InputError("a tracker ends with its pass: call track again after restart");
      if (Number.isInteger(this.#position / finest) || this.done) return tracker;
      throw new InputError(`a vector can be read at a multiple of ${finest} instructions, not at ${this.#position}`);
    };
    return { sparse: () => readable().sparse(), hashed: (bits, step) => readable().hashed(bits, step) };
  }

  /** Makes a whole pass of warming, and gives each unit's misses and other events, and the block vectors. No cycles. */
  census(): Census {
    if (this.#position > 0) throw new InputError("census() takes a whole pass: call restart() first");
    const length = this.#advance("census", this.instructions);
    this.#cost.warmed += length;
    return this.#currentPass().census(length);
  }

  /** False of a recording, which has no use for them, and of a machine that needs a pass of its own. */
  get hasLivePoints(): boolean {
    return this.#keepPoints !== undefined;
  }

  /**
   * Makes a whole pass of warming of its own, which keeps live-points of these units. What it gives is the cycles of any
   * of them, in any order, at the cost of the unit and its warm-up.
   */
  livePoints(units: readonly number[], warmUp: number): (unit: number) => number {
    if (!this.#keepPoints)
      throw new InputError("livePoints() needs a live run on a machine that they can time; see hasLivePoints");
    if (!(warmUp >= 0 && Number.isInteger(warmUp / UNIT)))
      throw new InputError(`livePoints: the warm-up must be 0 or a positive multiple of ${UNIT}, not ${warmUp}`);
    const aUnit = aWholeNumber(0, unitCount(this.instructions) - 1);
    for (const unit of units) requireValue("livePoints: a unit", unit, aUnit);
    const rising = [...new Set(units)].sort((a, b) => a - b);
    const places = new Map(rising.map((unit, place) => [unit, place]));
    const time = this.#keepPoints(rising, warmUp);
    this.#cost.warmed += this.instructions;
    this.#cost.passes++;
    return (unit) => {
      const place = places.get(unit);
      if (place === undefined) throw new InputError(`livePoints: unit ${unit} is not among those that were kept`);
      this.#cost.detailed += Math.min(warmUp, unit * UNIT) + Math.min(UNIT, this.instructions - unit * UNIT);
      return time(place);
    };
  }

  /** A profile of the whole program, the future included, at the cost of a functional pass. */
  profile<Name extends ProfileName>(name: Name): Profiles[Name] {
    this.#cost.profiled += this.instructions;
    return this.#profileOf(name);
  }

  /** Goes back to the first instruction, with cold caches. The cost keeps adding up. */
  restart(): void {
    const pass = this.#pass;
    this.#pass = undefined;
    this.#position = 0;
    pass?.close();
  }

  #currentPass(): Pass {
    if (this.#pass === undefined) {
      this.#pass = this.#startPass();
      this.#cost.passes++;
    }
    return this.#pass;
  }

  #advance(move: string, requested: number): number {
    const remaining = this.instructions - this.#position;
    if (!(requested >= remaining || (requested >= 0 && Number.isInteger(requested / UNIT)))) {
      throw new InputError(
        `${move}(${requested}): the length must be 0 or a positive multiple of ${UNIT} instructions`,
      );
    }
    if (++this.#moves % MOVES_BETWEEN_REPORTS === 0)
      reportProgress(passLabel(this.#cost.passes), this.#position, this.instructions);
    const length = Math.min(requested, remaining);
    this.#position += length;
    return length;
  }
}
