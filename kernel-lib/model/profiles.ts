import type { EventBatch } from "./events.js";
import type { LoadProfile } from "./loads.js";
import type { LoopProfile } from "./loops.js";
import type { VectorProfile } from "./vectors.js";

/** What can be known of a program without a machine, by name. Each is gathered in one functional pass. */
export interface Profiles {
  /** Basic block vectors: the instructions run in each block. */
  blocks: VectorProfile;
  /** For each taken branch, the instructions since the taken branch before it. */
  takenBranches: VectorProfile;
  /** The same for every 100,000 instructions, where the finest period is longer than that. */
  fineBranches: VectorProfile;
  /** The nest of loops and recursion, and where their iterations begin. */
  loops: LoopProfile;
  /** How well stride predictors foresee the addresses and values of loads. */
  loads: LoadProfile;
}

/** A kind of profile, as `profileOf` takes it. */
export type ProfileName = keyof Profiles;

/** Sees every batch of a run, in order. The profile must be JSON and typed or long arrays, so that it can be stored. */
export interface Profiler<Profile> {
  /** Whether its batches must have `values`, which makes tracing slower. */
  readonly needsLoadValues?: boolean;
  consume(batch: EventBatch): void;
  /** Only one that has caches or a predictor needs a region's `LeadIn`. */
  leadIn?(batch: EventBatch): void;
  finish(): Profile;
}
