import { mostBy } from "../../display/data/where.js";
import { formatCount, formatPercent } from "../../display/words.js";
import type { Means } from "./means.js";
import type { Reading } from "./options.js";

/** What it takes to get the paper's count of units. */
export interface Headline {
  settings: { setting: string; units: number; error: number; margin: number; says: string }[];
  /** Of the setting whose count is nearest to the paper's. */
  sentence: string;
  /** That setting's interval under each reading of Eq. 13, and the paper's. */
  halfWidths: { interval: string; "half-width": number }[];
}

/** From the rows of Table I's grid that have 100 intervals. */
export function headline(reading: Reading, grid: readonly (Means & { ε: number; u: number })[]): Headline {
  const paper = reading.data.numbers;
  const settings = grid.map(({ ε, u, "mean units": units, "mean error": error, "mean interval": margin }) => ({
    setting: `ε = ${formatPercent(ε, 0)}, u = ${u}`,
    units,
    error,
    margin,
    says: `${formatCount(units)} units, ${formatPercent(error, 2)} off, ±${formatPercent(margin)}`,
  }));
  const papers = { interval: "the paper's", "half-width": paper.margin["AR Mode 1"] };
  if (settings.length === 0)
    return { settings, sentence: "These programs are too short for 100 intervals.", halfWidths: [papers] };

  const { setting, says, margin, units } = mostBy(
    settings,
    ({ units }) => -Math.abs(units - paper.samples["AR Mode 1"]),
  );
  return {
    settings,
    sentence: `The nearest setting of the paper's own grid is ${setting}, with ${says}; the paper says that it shows ε = 3%.`,
    halfWidths: [
      { interval: "by Eq. 14 alone", "half-width": margin },
      { interval: "divided again by the root of the 100 intervals", "half-width": margin / Math.sqrt(100) },
      { interval: "divided again by the root of the units", "half-width": margin / Math.sqrt(units) },
      papers,
    ],
  };
}
