import { type Finding, finding } from "./claims.js";
import type { PaperReading, Sizes } from "./reading.js";
import type { Figures } from "./rules.js";

/** What was measured for one claim. */
export interface Evidence {
  /** In words. */
  measured: string;
  /** For its test. */
  figures: Figures;
  /** The same, where their trend with length would take them at the paper's length. */
  projected?: Figures;
  /** Only under the first release's rules: the programs are too short for the rule to have had a chance. */
  tooShort?: boolean;
  note?: string | false;
  /** How a figure that no table or chart has comes from those that they do. */
  working?: string;
}

/** What a paper's notebook concludes. */
export interface Conclusions {
  /** These two are for `showVerdicts`. */
  findings: Record<string, Finding>;
  sizes: Sizes;
  /** The findings for `showSummary`. */
  sentences: string[];
  /** For a table of the claims' figures that are worked out from others. */
  workings?: Working[];
}

export interface Working {
  figure: string;
  "worked out from": string;
}

export function workingsOf(evidence: Readonly<Record<string, Evidence>>): Working[] {
  return Object.values(evidence).flatMap(({ measured, working }) =>
    working === undefined ? [] : [{ figure: measured, "worked out from": working }],
  );
}

export function findingsFrom(
  reading: PaperReading<unknown>,
  evidence: Readonly<Record<string, Evidence>>,
): Record<string, Finding> {
  const judged = Object.entries(evidence).map(([id, { measured, figures, projected, tooShort = false, note }]) => {
    const wouldHold = projected !== undefined && !reading.isUndone("trend") && reading.meets(id, projected);
    return [id, { ...finding(measured, reading.meets(id, figures), tooShort || wouldHold), ...(note && { note }) }];
  });
  return Object.fromEntries(judged);
}
