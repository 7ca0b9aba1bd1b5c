import type { Spool } from "../base/spool.js";
import type { ProfileName, Profiler, Profiles } from "../model/profiles.js";
import { LoadProfiler } from "./loads/load-profiler.js";
import { LoopProfiler } from "./loops/loop-profiler.js";
import { VectorProfiler } from "./vector-profiler.js";

/** How each profile is gathered, given the program's length. */
export const PROFILERS: {
  readonly [Name in ProfileName]: (instructions: number, spool?: Spool) => Profiler<Profiles[Name]>;
} = {
  blocks: (instructions, spool) => new VectorProfiler("blocks", instructions, spool),
  takenBranches: (instructions, spool) => new VectorProfiler("takenBranches", instructions, spool),
  loops: (instructions) => new LoopProfiler(instructions),
  loads: (instructions) => new LoadProfiler(instructions),
};
