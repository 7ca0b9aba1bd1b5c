import type { Spool } from "../base/spool.js";
import type { ProfileName, Profiler, Profiles } from "../model/profiles.js";
import { finestBranchPeriod, finestPeriod } from "../model/vectors.js";
import { LoadProfiler } from "./loads/load-profiler.js";
import { LoopProfiler } from "./loops/loop-profiler.js";
import { VectorProfiler } from "./vector-profiler.js";

/** How each profile is gathered, given the program's length. */
export const PROFILERS: {
  readonly [Name in ProfileName]: (instructions: number, spool?: Spool) => Profiler<Profiles[Name]>;
} = {
  blocks: (instructions, spool) => new VectorProfiler("blocks", finestPeriod(instructions), spool),
  takenBranches: (instructions, spool) => new VectorProfiler("takenBranches", finestPeriod(instructions), spool),
  fineBranches: (instructions, spool) =>
    new VectorProfiler("takenBranches", finestBranchPeriod(finestPeriod(instructions)), spool),
  loops: (instructions) => new LoopProfiler(instructions),
  loads: (instructions) => new LoadProfiler(instructions),
};
