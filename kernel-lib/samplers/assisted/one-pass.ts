import type { EventName } from "../../model/counters.js";
import { POINT_EVENTS } from "../../model/point-events.js";
import { UNIT, unitCount } from "../../model/recording.js";
import type { SamplingTarget } from "../../model/target.js";
import type { Random } from "../../stats/random.js";
import { measureAt } from "../measuring.js";
import { fitCpi, type TimedUnit } from "../paired/estimate.js";
import { marginOf } from "../paired/margin.js";
import { POINT_PRICES } from "../paired/prices.js";

/** A sampler does not know its machine, so an event is taken to cost at most this many times its guess. */
const WORST_PRICES = POINT_PRICES.map((price) => 4 * price);

const inOrder = (counts: Readonly<Record<EventName, number>>): number[] =>
  POINT_EVENTS.map((name) => counts[name as EventName] ?? 0);

/**
 * Measures a random unit in each of so many equal slices, and corrects their cycles by how far their events are from the
 * whole run's. That needs no strata, so the pass that counts the events can measure too.
 */
export function inOnePass(
  target: SamplingTarget,
  { samples, confidence, warmUp }: Record<"samples" | "confidence" | "warmUp", number>,
  random: Random,
): { cpi: number; margin: number; samples: number } {
  const units = unitCount(target.instructions);
  const slices = Math.min(samples, units);
  const startOf = (slice: number): number => Math.floor((slice * units) / slices);
  const measured = Array.from({ length: slices }, (_, slice): TimedUnit => {
    const size = startOf(slice + 1) - startOf(slice);
    const counters = measureAt(target, UNIT * (startOf(slice) + Math.floor(random() * size)), UNIT, warmUp);
    const { instructions, cycles } = counters;
    return { label: slice, instructions, cycles, events: inOrder(counters), weight: size * slices };
  });
  target.warm(Infinity);

  const whole = { instructions: target.instructions, events: inOrder(target.events) };
  const fitted = fitCpi(whole, measured, { draws: slices, landed: slices, worstPrices: WORST_PRICES });
  return { cpi: fitted.cpi, margin: slices === units ? 0 : marginOf(confidence, [fitted]), samples: slices };
}
