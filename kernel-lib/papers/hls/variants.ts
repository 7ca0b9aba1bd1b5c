// Sets of variants of improved HLS, for `hlsErrors`.
import { type ImprovedHlsOptions, NO_RUNGS } from "../../hls/options.js";
import type { HlsVariant } from "./subjects.js";

/** Rungs to switch on: by their names, or as options with their values. */
export type Rungs = readonly string[] | ImprovedHlsOptions;

/**
 * The paper's rungs, in its order.
 *
 * @example hlsLadder(HLS_RUNGS)
 */
export const HLS_RUNGS: readonly string[] = Object.keys(NO_RUNGS);

const entriesOf = (rungs: Rungs): [string, unknown][] =>
  Array.isArray(rungs) ? rungs.map((rung) => [rung, true]) : Object.entries(rungs);

/**
 * Improved HLS with only these rungs, and these further options.
 *
 * @example await hlsErrors(subjects, { bare: withRungs(["sequences"], { runs: 5 }) })
 */
export function withRungs(rungs: Rungs, options: ImprovedHlsOptions = {}): HlsVariant {
  return { model: "improved", options: { ...NO_RUNGS, ...Object.fromEntries(entriesOf(rungs)), ...options } };
}

/**
 * A variant, called `first`, and then the same with one more of these rungs at a time, each called by the last one added.
 *
 * @example await hlsErrors(subjects, hlsLadder(["sequences", "dependencies"]))
 */
export function hlsLadder(
  rungs: Rungs,
  base: HlsVariant = withRungs([]),
  first: string = "baseline",
): Record<string, HlsVariant> {
  const steps = entriesOf(rungs);
  const higher = steps.map(([rung], at) => [rung, changed(base, steps.slice(0, at + 1))]);
  return { [first]: base, ...Object.fromEntries(higher) };
}

/**
 * A variant without each of these rungs in turn, called by `prefix` and that rung.
 *
 * @example await hlsErrors(subjects, withoutEach(HLS_RUNGS, withRungs(HLS_RUNGS)))
 */
export function withoutEach(
  rungs: readonly string[],
  full: HlsVariant,
  prefix: string = "no",
): Record<string, HlsVariant> {
  return Object.fromEntries(rungs.map((rung) => [`${prefix} ${rung}`, changed(full, [[rung, false]])]));
}

const changed = (variant: HlsVariant, changes: [string, unknown][]): HlsVariant =>
  ({ ...variant, options: { ...variant.options, ...Object.fromEntries(changes) } }) as HlsVariant;
