// The price of a detailed instruction that a table of geometric means implies. docs/coasts.md has the argument.
import { bisect, mean, probit } from "simple-statistics";
import type { Effort } from "./speedup.js";

/** Table III of the COASTS paper, or its like: each method's shares, as geometric means over the programs. */
export type EffortTable = Readonly<Record<string, Effort>>;

/** What a detailed instruction costs, in functional ones. Each is NaN where no price gives the speedup. */
export interface ImpliedPrice {
  /** If the ratio of COASTS's detail to its functional simulation is log-normal over the programs. */
  likeliest: number;
  /** If programs differ without limit, so that a run costs its detail alone. */
  least: number;
  /** If all programs are alike. This is `impliedCostRatio`. */
  most: number;
}

const QUANTILES = Array.from({ length: 400 }, (_, index) => probit((index + 0.5) / 400));
const WIDEST_SPREAD = 30;
const DEAREST = 1e4;

/** The geometric mean of rD + F, where the logarithm of D/F has this standard deviation over the programs. */
function typicalTime({ detailed, functional }: Effort, price: number, spread: number): number {
  const logarithms = QUANTILES.map((z) => Math.log1p(((price * detailed) / functional) * Math.exp(spread * z)));
  return functional * Math.exp(mean(logarithms));
}

function rootOf(rising: (value: number) => number, low: number, high: number): number {
  return rising(low) <= 0 && rising(high) >= 0 ? bisect(rising, low, high, 200, 1e-9) : NaN;
}

/**
 * The price at which the geometric mean of COASTS's speedups is this one. The mean of a sum is more than the sum of the
 * means, by an amount that the row "Multi-level" gives away: its run stops where that of COASTS does, or a little sooner.
 *
 * @example impliedPrice(readPaper("coasts").data.numbers.points, 6.78).likeliest
 */
export function impliedPrice(table: EffortTable, speedup: number): ImpliedPrice {
  const { SimPoint: baseline, COASTS: coarse, "Multi-level": twoLevels } = table;
  const lastPoint = Math.max(twoLevels.functional + twoLevels.detailed, coarse.functional + coarse.detailed);
  const spread = rootOf((tried) => typicalTime(coarse, 1, tried) - lastPoint, 0, WIDEST_SPREAD) || 0;
  const priceFor = (timeAt: (price: number) => number): number =>
    rootOf((price) => speedup * timeAt(price) - typicalTime(baseline, price, 0), 1e-3, DEAREST);
  return {
    likeliest: priceFor((price) => typicalTime(coarse, price, spread)),
    least: priceFor((price) => price * lastPoint),
    most: priceFor((price) => typicalTime(coarse, price, 0)),
  };
}
