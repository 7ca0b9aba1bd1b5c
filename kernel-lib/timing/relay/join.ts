import type { LongArray, Numbers } from "../../base/long-array.js";
import { onDemand, partsOf } from "../../base/on-demand.js";
import { spliced } from "../../base/spliced.js";
import type { StackRecording } from "../../model/cpi-stack.js";
import { withReports } from "../../model/part-report.js";
import { type EventColumns, type Recording, SPAN, type SpanSums, unitCount } from "../../model/recording.js";
import { stackOf, stretchBounds } from "../stack-recorder.js";
import type { Course, Leg } from "./leg.js";

/** By the number of each leg. One whose turn never came is undefined. */
type Legs = readonly (Leg | undefined)[];

/** Follows the handovers from the first leg on. */
function chainOf(legs: Legs): Leg[] {
  const chain = [legs[0] as Leg];
  for (const { handover } of chain) if (handover) chain.push(legs[handover.to] as Leg);
  return chain;
}

/** The recording that one core would have made. It is cut between spans, so that their sums hold too. */
export function joinedRecording(legs: Legs, { instructions }: Course): Recording {
  const [chain, bounds, units] = [chainOf(legs), stretchBounds(instructions), unitCount(instructions)];
  const cuts = [
    0,
    ...chain.map(({ handover }) => (handover ? SPAN * Math.ceil(bounds[handover.place] / SPAN) : units)),
  ];
  const parts = chain.map(({ recording }) => partsOf<Recording, SpanSums>(recording));

  /** Of the arrays that each leg has under one name, which have a number for every so many units. */
  const column = (ofLegs: readonly object[], name: string, grain: number = 1): LongArray | undefined => {
    const arrays = ofLegs.map((one) => (one as Record<string, LongArray<Numbers> | undefined>)[name]);
    const [first, end] = [0, 1].map((side) => (leg: number) => Math.ceil(cuts[leg + side] / grain));
    const pieces = arrays.map((array, leg) => ({ array, first: first(leg), end: end(leg) }));
    const Type = arrays.find((array) => array)?.Type;
    return Type && spliced(Type, pieces);
  };
  const columns = (ofLegs: readonly object[], grain?: number): object =>
    Object.fromEntries(Object.keys(ofLegs[0]).map((name) => [name, column(ofLegs, name, grain)]));

  const events = parts.map((one) => partsOf(one.events));
  const sums = parts.map(({ coarse }) => coarse as SpanSums);
  return onDemand<Recording, SpanSums>({
    // The last leg's typed parts have seen the whole run.
    ...withReports({ instructions }, parts[parts.length - 1].parts),
    cycles: column(parts, "cycles") as LongArray<Uint32Array>,
    robCycles: column(parts, "robCycles") as LongArray<Uint32Array>,
    events: onDemand(columns(events) as EventColumns),
    coarse: { ...columns(sums, SPAN), robCarries: column(sums, "robCarries") } as SpanSums,
  });
}

/** The same for the CPI stack, of legs that have kept accounts. */
export function joinedStack(legs: Legs, { machine }: Course): StackRecording {
  const chain = chainOf(legs);
  const stretches = chain.flatMap(({ first, stretches, handover }, index) => {
    const start = chain[index - 1]?.handover?.place ?? 0;
    return stretches.slice(start - first, handover && handover.place - first);
  });
  return stackOf(stretches, machine);
}
