// What the methods that read block vectors share.
import { oneOf, type OptionTable } from "../base/options.js";
import { foldedVectors } from "../model/thinned/folded.js";
import type { VectorProfile } from "../model/vectors.js";

/** Which block vectors a method reads. */
export interface BlockOptions {
  /** Reads `foldedVectors`, as a thinned recording requires. Default false. */
  folded?: boolean;
}

export const BLOCK_OPTIONS: OptionTable<BlockOptions> = { folded: oneOf(false, true) };

export const chosenVectors = (blocks: VectorProfile, { folded }: BlockOptions): VectorProfile =>
  folded ? foldedVectors(blocks) : blocks;
