// Which units a sweep times. They lie along a line, each as long as its share of the guessed cycles. A round cuts the
// line into equal pieces and draws one place in each, so slow units are drawn often and no long phase is passed over.
// A unit that holds much of some cause may be drawn again, for just those designs that have the cause.
import type { Draw } from "../../model/point-events.js";
import { seededRandom } from "../../stats/random.js";
import { type Chances, FIRST_ROUND } from "./steering.js";

/** One draw in this many is timed again, after a long warm-up. */
export const CHECKED = 16;

/** How many places these first rounds draw on a line of length 1. Each round after the first doubles it. */
export const drawsIn = (rounds: number): number => (rounds === 0 ? 0 : FIRST_ROUND * 2 ** (rounds - 1));

export const roundsFor = (draws: number): number => 1 + Math.max(0, Math.ceil(Math.log2(draws / FIRST_ROUND)));

const piecesIn = (round: number): number => drawsIn(round + 1) - drawsIn(round);

function seedOf(seed: number, round: number): number {
  const seeds = seededRandom(seed);
  for (let earlier = 0; earlier < round; earlier++) seeds();
  return Math.floor(seeds() * 2 ** 32);
}

/** How often a design times a unit that a round kept, and how many units each time stands for. */
export function drawnFor(
  { weight, draw }: { weight: number; draw: Draw },
  round: number,
  hasCause: (cause: number) => boolean,
): { copies: number; weight: number } {
  let boost = 0;
  for (let at = 0; at < draw.boosts.length; at += 2)
    if (hasCause(draw.boosts[at])) boost = Math.max(boost, draw.boosts[at + 1]);
  return {
    copies: draw.copies + Math.floor((boost * piecesIn(round)) / FIRST_ROUND + draw.chance),
    weight: boost === 0 ? weight : 1 / (1 / weight + boost / FIRST_ROUND),
  };
}

/** Makes a round's draws as the program runs. It gives nothing for a unit that no design will time. */
export function drawer(seed: number, round: number): (chances: Chances) => { weight: number; draw: Draw } | undefined {
  const [ofRound, pieces] = [seedOf(seed, round), piecesIn(round)];
  const random = seededRandom(ofRound);
  let [piece, reached] = [0, 0];
  let next = random() / pieces;
  return ({ unit, share, boosts }) => {
    let [copies, checks] = [0, 0];
    for (reached += share; next < reached; next = (++piece + random()) / pieces) {
      copies++;
      if ((piece + ofRound) % CHECKED === 0) checks++;
    }
    if (copies === 0 && boosts.length === 0) return undefined;
    // From the unit's number, since which units have boosts depends on the other designs of the pass.
    const chance = seededRandom((ofRound + 1 + unit) % 2 ** 32)();
    const drawn = { weight: 1 / share, draw: { copies, checks, boosts, chance } };
    return drawnFor(drawn, round, () => true).copies > 0 ? drawn : undefined;
  };
}
