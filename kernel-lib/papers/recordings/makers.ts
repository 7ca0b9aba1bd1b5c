// What each paper's notebook needs of a program, and making it from a full simulation.
import type { PoolOptions } from "../../executors/options.js";
import { PROFILERS } from "../../profile/profilers.js";
import type { Program } from "../../programs/program.js";
import { hlsParts } from "../hls/maker.js";
import { recordAll } from "../../experiments/record.js";
import { revisionsOf, SIMULATOR_VERSION } from "../../experiments/revisions.js";
import { survey } from "../../experiments/survey.js";
import { recordingPlan } from "../../experiments/published/folder.js";
import { arHeadline, bbdaHeadline, coastsHeadline, type Headline, pgssHeadline } from "./headlines.js";
import { type ProfilePart, profileParts, recordingPart } from "./parts.js";
import type { ProgramFacts } from "./programs.js";
import { thinningOn, UNTHINNED } from "../../experiments/published/thinning.js";

/** A row of the part "thinning/PAPER": one figure from a full recording, with and without the options of thinning. */
export interface ThinningRow {
  machine: string;
  figure: string;
  full: number | null;
  thinned: number | null;
}

/** Simulates what the store lacks of a program, and gives its parts by name. */
export type Maker = (program: Program, options: PoolOptions) => Promise<Map<string, unknown>>;

interface Sampled {
  machines: string[];
  profiles: ProfilePart[];
  headline: Headline;
}

export const SAMPLED: Readonly<Record<string, Sampled>> = {
  pgss: { machines: ["pgss"], profiles: ["branches", "blocks"], headline: pgssHeadline },
  coasts: { machines: ["coasts-a", "coasts-b"], profiles: ["blocks", "loops"], headline: coastsHeadline },
  bbda: { machines: ["coasts-a"], profiles: ["blocks", "loops", "loads"], headline: bbdaHeadline },
  "ar-vs-smarts": { machines: ["ar-1", "ar-2"], profiles: [], headline: arHeadline },
};

function samplingMaker(paper: string): Maker {
  const { machines, profiles, headline } = SAMPLED[paper];
  return async (program, options) => {
    const runs = await recordAll([program], machines, options);
    const parts = new Map(await profileParts(runs[0], profiles, options));
    for (const run of runs) parts.set(run.machine.name, recordingPart(run));
    const rows = runs.flatMap((run): ThinningRow[] => {
      const machine = run.machine.name;
      const [full, thinned] = [UNTHINNED, thinningOn(machine)].map((thinning) => headline(run, thinning));
      return Object.keys(full).map((figure) => ({ machine, figure, full: full[figure], thinned: thinned[figure] }));
    });
    return parts.set(`thinning/${paper}`, rows);
  };
}

export const MAKERS: Readonly<Record<string, Maker>> = {
  ...Object.fromEntries(Object.keys(SAMPLED).map((paper) => [paper, samplingMaker(paper)])),
  hls: hlsParts,
};

export const recordingRevisions = (): string[] => [
  `simulator ${SIMULATOR_VERSION}`,
  ...revisionsOf("recording", "profile", ...Object.keys(PROFILERS), "hlsProfile", "hlsCode", "detailedWindow"),
];

export async function programFacts(program: Program, options: PoolOptions): Promise<ProgramFacts> {
  const [{ snapshot, instructions, exitCode }] = await survey([program], options);
  const { scale, seed } = recordingPlan();
  const { name, args, packages } = program;
  const published = {
    scale,
    seed,
    instructions,
    exitCode,
    fingerprint: snapshot.fingerprint,
    revisions: recordingRevisions(),
  };
  return { name, args, packages, published };
}
