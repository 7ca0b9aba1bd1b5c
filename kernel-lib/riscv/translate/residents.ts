import { RESIDENT_LOCALS } from "../isa/locals.js";
import { FIRST_FLOAT_REGISTER } from "../layout.js";
import type { Region } from "./region.js";

/** In a longer loop no few registers matter much, and V8 would pay for them at every block. */
const LONGEST_LOOP = 250;
/** How many times as often an inner loop is taken to run. */
const INNER_WEIGHT = 4;

/**
 * The integer registers that stay in locals throughout the loop at this place, so that one turn need not wait for the
 * last one's stores. They are stored all the same. Undefined if the loop is too long, and its inner loops should choose.
 */
export function residentsOf({ places, loopSizes }: Region, first: number): number[] | undefined {
  const uses = new Array<number>(2 * FIRST_FLOAT_REGISTER).fill(0);
  const lastWrittenAt = new Array<number>(2 * FIRST_FLOAT_REGISTER).fill(-1);
  const loopEnds: number[] = [];
  let length = 0;
  for (let place = first; place < first + loopSizes[first]; place++) {
    while (loopEnds.at(-1) === place) loopEnds.pop();
    if (loopSizes[place] > 0) loopEnds.push(place + loopSizes[place]);
    const instructions = places[place]?.instructions ?? [];
    if ((length += instructions.length) > LONGEST_LOOP) return undefined;
    // What the block itself has written is forwarded anyway.
    const weight = INNER_WEIGHT ** loopEnds.length;
    for (const { rd, rs1, rs2 } of instructions) {
      if (lastWrittenAt[rs1] !== place) uses[rs1] += weight;
      if (lastWrittenAt[rs2] !== place) uses[rs2] += weight;
      lastWrittenAt[rd] = place;
    }
  }
  const used = [...uses.keys()].filter(
    (register) => register > 0 && register < FIRST_FLOAT_REGISTER && uses[register] > 0,
  );
  return used.sort((a, b) => uses[b] - uses[a]).slice(0, RESIDENT_LOCALS.length);
}
