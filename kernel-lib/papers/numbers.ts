// The numbers that each paper prints, as its file in data/claims/ has them.
import type { HlsAverages } from "../hls/profile.js";
import type { Effort } from "../samplers/coasts/speedup.js";

type ByName = Record<string, number>;

export interface Papers {
  "ar-vs-smarts": {
    numbers: Record<"error" | "margin" | "samples", ByName> &
      Record<"worstMargin" | "machineGap" | "instructions" | "initialRate" | "initialSize", number>;
  };
  pgss: { numbers: Record<"instructions" | "savingOverSmarts" | "threshold", number> };
  coasts: {
    numbers: Record<"instructions" | "iterations" | "phases" | "lastPoint", number> & {
      speedup: ByName;
      errors: { metric: string; method: string; machine: string; mean: number; worst: number }[];
      points: Record<string, Effort & { length: number; points: number }>;
      /** The paper's figures for single programs, under the names of the Debian suite's descendants of them. */
      byProgram: { program: string; method: string; paper: number }[];
    };
  };
  hls: {
    numbers: Record<"instructions" | "originalError" | "improvement", number> &
      Record<"wiringChange" | "backwardShareChange" | "jumpDistanceChange", number> & { ladderError: ByName };
    /** Every mean error that its text gives. */
    suiteErrors: { suite: string; variant: string; maps?: string; paper: number }[];
    figure11: { program: string; variant: string; paper: number }[];
    table1: { suites: string; target: string; rSquared: number }[];
    table2: ByName;
    table3: HlsAverages;
    /** Its rows of Table 3 for the programs that have descendants in the Debian suite. */
    table3ByProgram: Record<string, HlsAverages & { program: string }>;
    table4: Record<string, { bytes: number; errorReduction?: number }>;
  };
}
