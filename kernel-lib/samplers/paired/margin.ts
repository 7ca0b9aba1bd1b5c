import { sumWithVariance, tScore } from "../../stats/intervals.js";
import { exactCpi, type Fitted } from "./estimate.js";

/**
 * A sample says nothing of a phase too short to have been drawn. So the variance has one more draw than was made, which
 * is off by this many times its own cycles, or in a ratio by this many.
 */
const UNSEEN = { cpi: 2, ratio: 0.5 };
/** A correction for events that the sample lacks is taken to be uncertain by this share of itself. */
const DISTRUST = 0.25;

const NO_DRAWS = exactCpi(1);

/**
 * The relative half-width of the interval of a design's CPI, or of its ratio to another's. Each design is given by its
 * fits to the same programs, and of several programs it is that of the geometric mean.
 */
export function marginOf(confidence: number, design: readonly Fitted[], other?: readonly Fitted[]): number {
  if (design.every((fitted, program) => fitted === other?.[program])) return 0;
  let [variance, fourthPowers, bias, unseen] = [0, 0, 0, 0];
  design.forEach((own, program) => {
    const theirs = other?.[program];
    const sums = sumsOfDifferences(own, theirs ?? NO_DRAWS);
    variance += sums.squares;
    fourthPowers += sums.fourthPowers;
    variance += (own.grain * (theirs ? UNSEEN.ratio : UNSEEN.cpi)) ** 2;
    const corrected = own.corrections.reduce((sum, part, event) => sum + part - (theirs?.corrections[event] ?? 0), 0);
    variance += (DISTRUST * corrected) ** 2;
    const warming = sumWithVariance(own.warmingErrors.map((error, at) => error - (theirs?.warmingErrors[at] ?? 0)));
    bias += warming.sum;
    variance += warming.variance;
    unseen += Math.max(own.unseen, theirs?.unseen ?? 0);
  });
  // Satterthwaite's: few if a few units hold most of the variance.
  const freedom = fourthPowers > 0 ? 2 * (1 + variance ** 2 / fourthPowers) : Infinity;
  return (tScore(confidence, freedom) * Math.sqrt(variance) + Math.abs(bias) + unseen) / design.length;
}

/** Over the draws of both designs. Where only one has a draw, the other's error is 0. */
function sumsOfDifferences(own: Fitted, theirs: Fitted): { squares: number; fourthPowers: number } {
  let [squares, fourthPowers] = [0, 0];
  for (let mine = 0, other = 0; mine < own.labels.length || other < theirs.labels.length;) {
    const label = mine < own.labels.length ? own.labels[mine] : Infinity;
    const otherLabel = other < theirs.labels.length ? theirs.labels[other] : Infinity;
    const error = label <= otherLabel ? own.errors[mine++] : 0;
    const square = (error - (otherLabel <= label ? theirs.errors[other++] : 0)) ** 2;
    squares += square;
    fourthPowers += square * square;
  }
  return { squares, fourthPowers };
}
