import { type Draw, POINT_EVENTS, type PointEvent } from "../../model/point-events.js";
import { CHECKED, drawer, drawnFor } from "../../samplers/paired/draws.js";
import { steering } from "../../samplers/paired/steering.js";
import { addScaled } from "../../stats/vectors.js";
import type { StretchTimer } from "../../timing/stretches/timer.js";
import type { WarmedStretch } from "../../timing/stretches/warmer.js";
import type { PointTimings } from "./point-timing.js";

/** A stretch costs and tells far more than a unit, so a round draws only this share as many. */
export const STRETCH_EFFORT = 0.3;

export interface TimedDesign {
  /** Which of the warmers is like it. The first steers the draws. */
  warmer: number;
  timer: Pick<StretchTimer, "time">;
}

type Kept = { weight: number; draw: Draw };

/** Draws a round's stretches as they go by, and times them at once on each design. */
export class StretchDraws {
  readonly #sheets: Sheet[];
  readonly #chancesOf: ReturnType<typeof steering>;
  readonly #draw: ReturnType<typeof drawer>;
  #before: readonly WarmedStretch[] = [];
  #unit: number = 0;

  constructor(designs: readonly TimedDesign[], run: { instructions: number; seed: number; round: number }) {
    const warmers = 1 + Math.max(...designs.map(({ warmer }) => warmer));
    // A cause is one event on one warmer.
    const causes: PointEvent[] = Array(warmers).fill(POINT_EVENTS).flat();
    this.#sheets = designs.map((design) => new Sheet(design, run.round));
    this.#chancesOf = steering(run.instructions, new Map(causes.entries()), STRETCH_EFFORT);
    this.#draw = drawer(run.seed, run.round);
  }

  /** The next stretch, from each warmer. */
  see(length: number, warmed: readonly WarmedStretch[]): void {
    const unit = this.#unit++;
    const causes = warmed.flatMap(({ events }) => [...events]);
    const kept = this.#draw(this.#chancesOf({ unit, length, events: warmed[0].events, causes }));
    for (const sheet of this.#sheets) sheet.see({ unit, length, kept }, warmed, this.#before);
    this.#before = warmed;
  }

  timings(): PointTimings[] {
    return this.#sheets.map((sheet) => sheet.timings());
  }
}

interface Row {
  unit: number;
  length: number;
  weight: number;
  events: Float64Array;
  cycles: number;
  mispredictions: number;
}

/** One design's timings of a round. */
class Sheet {
  readonly #design: TimedDesign;
  readonly #round: number;
  readonly #rows: Row[] = [];
  readonly #totalEvents: Float64Array = new Float64Array(POINT_EVENTS.length);
  readonly #lackingCycles: number[] = [];
  #landed: number = 0;

  constructor(design: TimedDesign, round: number) {
    this.#design = design;
    this.#round = round;
  }

  see(
    { unit, length, kept }: { unit: number; length: number; kept?: Kept },
    warmed: readonly WarmedStretch[],
    before: readonly WarmedStretch[],
  ): void {
    const { warmer, timer } = this.#design;
    const stretch = warmed[warmer];
    addScaled(this.#totalEvents, stretch.events, 1);
    if (!kept) return;
    const isOwn = (cause: number): boolean => Math.floor(cause / POINT_EVENTS.length) === warmer;
    const { copies, weight } = drawnFor(kept, this.#round, isOwn);
    if (copies === 0) return;

    const timing = timer.time(stretch);
    this.#rows.push(...Array(copies).fill({ unit, length, weight, events: stretch.events, ...timing }));
    this.#landed += kept.draw.copies;
    if (kept.draw.checks === 0) return;
    const lacking = CHECKED * kept.weight * (timer.time(stretch, before[warmer]).cycles - timing.cycles);
    this.#lackingCycles.push(...Array(kept.draw.checks).fill(lacking));
  }

  timings(): PointTimings {
    const column = (name: Exclude<keyof Row, "events">): number[] => this.#rows.map((row) => row[name]);
    return {
      units: Float64Array.from(column("unit")),
      weights: Float64Array.from(column("weight")),
      cycles: Float64Array.from(column("cycles")),
      events: Uint32Array.from(this.#rows.flatMap(({ events }) => [...events])),
      totalEvents: [...this.#totalEvents],
      landed: this.#landed,
      lackingCycles: this.#lackingCycles,
      stretches: { lengths: column("length"), mispredictions: column("mispredictions") },
    };
  }
}
