import type { ColumnTable } from "arquero";
import { min } from "simple-statistics";
import { rowsWhere, valueWhere } from "../../display/data/where.js";
import { formatPercent, formatRatio, formatSaving } from "../../display/words.js";
import { type Conclusions, findingsFrom } from "../evidence.js";
import { readPaper } from "../reading.js";

/** The notebook's tables, under the names that it gives them. */
export interface Results {
  honesty: ColumnTable;
  assistedCoverage: ColumnTable;
  savings: { heldOut: number; timeSaving?: number };
  byThreshold: ColumnTable;
  advice: readonly { need: string; use: string }[];
}

const WITH_INTERVALS = ["SMARTS", "TurboSMARTS", "AR Mode 1", "PGSS"];

/** The verdicts and the summary. A method of the user's has no part in them. */
export function conclude({ honesty, assistedCoverage, savings, byThreshold, advice }: Results): Conclusions {
  const reading = readPaper("shootout");
  const ours = assistedCoverage.orderby("share").object(0) as { program: string; machine: string; share: number };
  const theirs = rowsWhere(honesty, { method: WITH_INTERVALS });
  const overclaiming = theirs.filter(({ lowest }) => !reading.meets("stated-intervals", { "lowest coverage": lowest }));
  const adaptive = valueWhere(byThreshold, "mean error", { threshold: "adaptive" });
  const bestFixed = min(byThreshold.filter((d) => d.threshold !== "adaptive").array("mean error") as number[]);
  const useFor = (need: string): string => rowsWhere(advice, { need })[0]?.use ?? "not asked";
  const { timeSaving = NaN } = savings;
  const inTime =
    timeSaving > 1
      ? `At these prices it takes ${formatSaving(timeSaving)} time, though it warms through a program twice or more.`
      : "That saves no time, as it warms through a program twice or more.";
  return {
    findings: findingsFrom(reading, {
      "assisted-coverage": {
        measured: `lowest: ${formatPercent(ours.share)} (${ours.program} on ${ours.machine})`,
        figures: { "lowest coverage": ours.share },
      },
      "assisted-saving": { measured: `${formatRatio(savings.heldOut, 1)} less`, figures: { saving: savings.heldOut } },
      "stated-intervals": {
        measured: `lowest: ${theirs.map(({ method, lowest, on }) => `${method} ${formatPercent(lowest)} (${on})`).join(", ")}`,
        figures: { "lowest coverage": theirs.map(({ lowest }) => lowest) },
      },
      "adaptive-threshold": {
        measured: `${formatPercent(adaptive, 2)} against ${formatPercent(bestFixed, 2)}`,
        figures: { "times the best fixed one's": adaptive / bestFixed },
      },
    }),
    sizes: {},
    sentences: [
      `The least detail for a mean error within 1%: **${useFor("The least detail, within 1% on average")}**. ` +
        `The least time: ${useFor("The least time, within 1% on average")}.`,
      "Intervals that claim 99.7%, and hold under 99% of the time on some program: " +
        `**${overclaiming.map(({ method }) => method).join(", ") || "none"}**.`,
      `Our assisted sampler's holds at least ${formatPercent(ours.share)} of the time, with ` +
        `**${formatRatio(savings.heldOut, 1)}** less detail than SMARTS on held-out programs. ${inTime}`,
    ],
  };
}
