import { sum } from "simple-statistics";
import type { Loop, LoopProfile } from "../../model/loops.js";
import { AUTOMATIC, numberOption, type OptionTable, whole } from "../../base/options.js";

/** Which loops COASTS cuts a program at. */
export interface LevelOptions {
  /** Loops that hold a smaller share of the program's instructions are dropped. Default 0.01. */
  minCoverage?: number;
  /** A loop with fewer iterations in all gives way to the loops inside it. Default 4, one more than the phases. */
  minIterations?: number;
  /**
   * A loop also gives way if those inside it cut the program into nearer this many iterations, by ratio, and hold at
   * least half of it. The paper's Table III implies 432. By default none does.
   */
  aimedIterations?: number;
}

export const LEVEL_OPTIONS: OptionTable<LevelOptions> = {
  minCoverage: numberOption(0.01, "from 0 to 1", (value) => value >= 0 && value <= 1),
  minIterations: whole(4, 1),
  aimedIterations: whole(AUTOMATIC, 1),
};

const piecesOf = ({ starts, cuts }: Loop): number => starts.length + cuts.length;

const instructionsIn = (loops: readonly Loop[]): number => sum(loops.map(({ instructions }) => instructions));

/** By default, iterations are joined until an interval has this many instructions. */
export const usualShortest = ({ grain }: LoopProfile): number => 10 * grain;

/** The loops at whose iterations to cut: on each branch of the nest, the outermost that does not give way. */
export function chooseLevel(profile: LoopProfile, options: Required<LevelOptions>): Loop[] {
  const { minCoverage, minIterations, aimedIterations } = options;
  const aimedLength = profile.instructions / aimedIterations;

  /** How far these loops' intervals are from the aim, as the logarithm of a ratio, for their mean instruction. */
  function distanceOf(loops: readonly Loop[]): number {
    const distances = loops.map((loop) => {
      const length = Math.max(usualShortest(profile), loop.instructions / piecesOf(loop));
      return loop.instructions * Math.abs(Math.log(length / aimedLength));
    });
    return sum(distances) / instructionsIn(loops);
  }

  function givesWay(loop: Loop, inner: readonly Loop[]): boolean {
    if (piecesOf(loop) < minIterations) return inner.length > 0;
    if (aimedIterations === AUTOMATIC || instructionsIn(inner) < loop.instructions / 2) return false;
    return distanceOf(inner) < distanceOf([loop]);
  }

  const chooseAmong = (loops: readonly Loop[]): Loop[] =>
    loops
      .filter((loop) => loop.instructions >= minCoverage * profile.instructions)
      .flatMap((loop) => {
        const inner = chooseAmong(loop.inner);
        return givesWay(loop, inner) ? inner : [loop];
      });
  return chooseAmong(profile.outermost);
}
