import { sumSimple } from "simple-statistics";
import { POINT_EVENTS, type PointEvent } from "../../model/point-events.js";
import { UNIT } from "../../model/recording.js";
import { drawsIn } from "../../samplers/paired/draws.js";
import { fitCpi, type TimedUnit } from "../../samplers/paired/estimate.js";
import type { Hardware } from "../../timing/machine-type.js";
import type { PointTimings } from "../tasks/point-timing.js";
import { eventRates } from "./event-rates.js";
import type { Outcome } from "./ranking.js";

/** One design's CPI from its timings of the first rounds. */
export function fitRounds(instructions: number, design: Hardware, rounds: readonly PointTimings[]): Outcome {
  const units = rounds.flatMap(({ units, weights, cycles, events, stretches }, round) =>
    Array.from(units, (unit, place): TimedUnit => ({
      label: round * instructions + unit,
      instructions: stretches?.lengths[place] ?? Math.min(UNIT, instructions - unit * UNIT),
      events: events.subarray(place * POINT_EVENTS.length, (place + 1) * POINT_EVENTS.length),
      weight: weights[place],
      cycles: cycles[place],
    })),
  );
  const [{ totalEvents, parts }] = rounds;
  const draws = drawsIn(rounds.length);
  const landed = sumSimple(rounds.map((round) => round.landed));
  const worst = worstPricesOn(design);
  const worstPrices = POINT_EVENTS.map((event) => worst[event]);
  const fitted = fitCpi({ instructions, events: totalEvents }, units, { draws, landed, worstPrices });
  const lacking = rounds.flatMap((round) => round.lackingCycles);
  const warmingErrors = Float64Array.from(lacking, (cycles) => cycles / draws / (fitted.cpi * instructions));
  const counts = Object.fromEntries(POINT_EVENTS.map((name, index) => [name, totalEvents[index]]));
  if (design.predictor.learnsAtCommit) counts.mispredictions += furtherMispredictions(rounds, units) / draws;
  const rates = eventRates({ instructions, ...(counts as Record<PointEvent, number>) });
  return { ...fitted, warmingErrors, rates, parts };
}

/** The weighted sum of those that the drawn stretches have in detail, beyond what they have in warming. */
function furtherMispredictions(rounds: readonly PointTimings[], units: readonly TimedUnit[]): number {
  const inDetail = rounds.flatMap(({ stretches }) => stretches?.mispredictions ?? []);
  const event = POINT_EVENTS.indexOf("mispredictions");
  return sumSimple(units.map(({ weight, events }, place) => weight * (inDetail[place] - events[event])));
}

/** What each event costs if nothing overlaps it. */
function worstPricesOn({
  core,
  latencies,
  l1i,
  l1d,
  l2,
  l3,
  itlb,
  dtlb,
  memory,
}: Hardware): Record<PointEvent, number> {
  const { fpFused = 0, ...ofOperations } = latencies;
  const { mispredictPenalty, frontEndDepth = 0, issueDelay = 0 } = core;
  const hit = 1 + l1d.latency;
  const transfer = Math.ceil(l2.lineBytes / memory.busBytes) * memory.nextLatency;
  const fromMemory = memory.firstLatency + transfer;
  return {
    ...ofOperations,
    fpMultiply: Math.max(latencies.fpMultiply, fpFused),
    loads: hit,
    stores: hit,
    atomic: hit,
    branches: latencies.intAlu,
    mispredictions: 2 + mispredictPenalty + l1i.latency + frontEndDepth + issueDelay,
    l1iMisses: l2.latency,
    l1dMisses: l2.latency,
    l2Misses: l3?.latency ?? fromMemory,
    l3Misses: fromMemory,
    writeBacks: transfer,
    itlbMisses: itlb.missLatency,
    dtlbMisses: dtlb.missLatency,
    prefetches: l2.latency + (l3?.latency ?? 0),
    readsAhead: fromMemory,
  };
}
