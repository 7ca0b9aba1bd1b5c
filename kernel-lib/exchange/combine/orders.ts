// The orders in which results that do not name their points could be meant.
import { InputError } from "../../base/input-error.js";
import type { Notify } from "../../formats/intervals/runs.js";
import { type Measurement, placeOf, usualLength } from "./measurements.js";
import { areInShellOrder, namesOf, numberingsIn } from "./names.js";
import { areSameSet, isCount, paired, type Pairing, sortedBy } from "./pairs.js";
import type { Plan, Point } from "./points.js";

export interface PairingOptions {
  /** The .simpoints file. With it, results are taken in the order in which the points run, as gem5 numbers its checkpoints. */
  simpoints?: string;
  /**
   * "given": as they are listed, the results follow the weights file, or with `simpoints` the order in which the points
   * run. Otherwise they are sorted by the number in their names, and follow the "cluster" numbers or the "running" order.
   */
  order?: "given" | "cluster" | "running";
  /** The warm-up of gem5's checkpoints, in intervals. Points within it all start at 0. */
  warmUp?: number;
  /**
   * Where points start together: gem5's standard library numbers them by their "interval", and its older script by
   * their "start", and so in the order of their file.
   */
  numberedBy?: "interval" | "start";
}

/** `remedy` names the options that choose it. */
export type Candidate = Pairing & { remedy: string };

/** The likeliest first. */
export function possiblePairings(
  plan: Plan,
  results: readonly Measurement[],
  { order, simpoints: givenSimpoints, warmUp, numberedBy }: PairingOptions,
  notify: Notify,
): Candidate[] {
  const { points, simpoints } = plan;
  const clusters = points.map(({ cluster }) => cluster);
  const names = namesOf(results);
  const numberings = numberingsIn(names);
  const ranks = numberings.find(({ numbers }) => areSameSet(numbers, clusters) || isCount(numbers));
  const numbering = ranks ?? numberings.at(0);
  const areCheckpoints = numbering?.counts === "checkpoints";
  const numbered = numbering ? sortedBy(results, numbering.numbers) : results;
  const isReordered = numbered.some((result, index) => result !== results[index]);

  const candidate = (name: string, ranked: readonly Point[], how: string, alsoGive: string = ""): Candidate => {
    const isSorted = name !== "given" && numbering !== undefined;
    const pairedBy = `${isSorted ? "the numbers in their names" : "the order given"}, ${how}`;
    return {
      ...paired(plan, ranked, isSorted ? numbered : results, pairedBy),
      remedy: `order (--order) as ${name}${alsoGive}`,
    };
  };
  const running = (name: string): Candidate[] =>
    runningOrders(plan, results, { warmUp, numberedBy }).map(({ ranked, length }, _, { length: orders }) => {
      const how = `as the points run${length > 0 ? ` after a warm-up of ${length}` : ""}`;
      const script = length > 0 ? "start, for gem5's older script," : "interval, for gem5's standard library,";
      return candidate(name, ranked, how, orders > 1 ? ` and numberedBy (--numbered-by) as ${script}` : "");
    });
  const given =
    givenSimpoints === undefined ? [candidate("given", points, "as in the weights file")] : running("given");
  const byCluster = [candidate("cluster", sortedBy(points, clusters), "as the clusters are numbered")];
  const byRunning = simpoints ? running("running") : [];

  if (order === "running" && !simpoints)
    throw new InputError(`${plan.weightsPath}: the running order needs simpoints (--simpoints)`);
  if (order !== undefined) return { given, cluster: byCluster, running: byRunning }[order];
  if (!simpoints && numbering && (areCheckpoints || !ranks)) {
    notify(
      `${placeOf(numbered[0])} and the rest may be numbered as the points run, which the original SimPoint's weights are not; if so, give simpoints (--simpoints)`,
    );
  }
  // An order that neither the numbers nor a shell would give was chosen on purpose.
  const isOnPurpose = isReordered && !areInShellOrder(names);
  if (isOnPurpose && ranks && !areCheckpoints && areSameSet(ranks.numbers, clusters)) return [...byCluster, ...given];
  const asGiven = isReordered && ranks && !isOnPurpose ? [] : given;
  if (givenSimpoints !== undefined) return [...byRunning, ...asGiven];
  const asListed = [...(ranks || (isReordered && !isOnPurpose) ? byCluster : []), ...asGiven];
  return areCheckpoints ? [...byRunning, ...asListed] : [...asListed, ...byRunning];
}

/**
 * gem5's older script sorts checkpoints by where their warm-up starts, which is 0 for all that are too early to have a
 * whole one. So there are two orders if that may have happened, each with the `length` of warm-up that gives it.
 */
function runningOrders(
  { points, simpoints }: Plan,
  results: readonly Measurement[],
  { warmUp, numberedBy }: PairingOptions,
): { ranked: Point[]; length: number }[] {
  const intervals = [...(simpoints?.intervals ?? [])];
  const inFileOrder = intervals.map(([cluster]) => points.find((point) => point.cluster === cluster) as Point);
  const orderWith = (length: number): { ranked: Point[]; length: number } => {
    const starts = intervals.map(([, interval]) => Math.max(0, interval - length));
    return { ranked: sortedBy(inFileOrder, starts), length };
  };
  const isOtherTools = results[0].format !== "gem5" && warmUp === undefined && numberedBy === undefined;
  if (numberedBy === "interval" || isOtherTools) return [orderWith(0)];
  const longest = results.reduce((most, { warmUpLength = 0 }) => Math.max(most, warmUpLength), 0);
  // With no dump of the warm-up to tell, one interval is the usual length.
  const guessed = longest > 0 ? Math.floor(longest / usualLength(results) + 0.01) : 1;
  const [plain, tying] = [0, warmUp ?? guessed].map(orderWith);
  if (numberedBy === "start") return [tying];
  return plain.ranked.every((point, index) => point === tying.ranked[index]) ? [plain] : [tying, plain];
}
