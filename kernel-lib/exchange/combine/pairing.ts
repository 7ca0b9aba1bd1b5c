// Which result belongs to which simulation point.
import { InputError } from "../../base/input-error.js";
import type { Notify } from "../../formats/intervals/runs.js";
import type { Measurement } from "./measurements.js";
import { type PairingOptions, possiblePairings } from "./orders.js";
import { paired, type Pairing } from "./pairs.js";
import type { Plan } from "./points.js";
import { statedPairing } from "./stated.js";

/** By what the results say of themselves; else by their order, if every order that could be meant gives one CPI. */
export function pairUp(plan: Plan, results: readonly Measurement[], options: PairingOptions, notify: Notify): Pairing {
  if (results.length === 1) return paired(plan, plan.points, results, "being the only one");
  const stated = options.order ? undefined : statedPairing(plan, results, notify);
  if (stated) return stated;
  const candidates = possiblePairings(plan, results, options, notify);
  const different = candidates.filter(
    ({ cpi }, index) => !candidates.slice(0, index).some((other) => Math.abs(other.cpi / cpi - 1) < 1e-9),
  );
  if (different.length === 1) return different[0];
  const choices = different.map(
    ({ cpi, pairedBy, remedy }) => `${remedy} to pair by ${pairedBy} (CPI ${cpi.toPrecision(5)})`,
  );
  throw new InputError(
    `${plan.weightsPath}: the results could follow the points in more than one order; give ${choices.join(", or ")}`,
  );
}
