// Store sets learn from timing, and forget all at each clearing. So a stretch that is timed from just before a clearing
// takes the cycles that it does in a full run.
import { copyOf, type EventBatch, type EventSource, type LeadIn } from "../../model/events.js";
import { UNIT } from "../../model/recording.js";
import { accessesIn } from "../since-clearing.js";

/** Stretches are cut between pieces of this many instructions, since a source's own batches differ from run to run. */
const PIECE = 10 * UNIT;
const SHORTEST = 10 * PIECE;
/** So that memory stays bounded, however seldom the sets are cleared. */
const LONGEST = 1000 * PIECE;
/** Of most programs, roughly. */
const INSTRUCTIONS_FOR_AN_ACCESS = 3;

export interface Stretch {
  instructions: number;
  body: EventBatch[];
  /** Its last piece, which has a clearing in it and leads in to the next stretch. */
  tail: EventBatch[];
  /** Of the whole run, before that piece. */
  accessesBeforeTail: number;
}

export const usualLength = (clearEvery: number = 0): number =>
  PIECE + Math.max(SHORTEST, INSTRUCTIONS_FOR_AN_ACCESS * clearEvery);

/** With no store sets, a stretch can end anywhere. It ends with null if a stretch is too long to hold. */
export function* stretchesOf(source: EventSource, clearEvery?: number, leadIn?: LeadIn): Generator<Stretch | null> {
  let body: EventBatch[] = [];
  let instructions = 0;
  let accesses = 0;
  for (let piece = nextPiece(source, leadIn); piece.length > 0; piece = nextPiece(source, leadIn)) {
    const before = accesses;
    for (const batch of piece) {
      instructions += batch.instructions;
      if (clearEvery) accesses += accessesIn(batch);
    }
    const clears = !clearEvery || clearingsIn(accesses, clearEvery) > clearingsIn(before, clearEvery);
    if (clears && instructions >= SHORTEST) {
      yield { instructions, body, tail: piece, accessesBeforeTail: before };
      body = [];
      instructions = 0;
    } else if (instructions > LONGEST) return yield null;
    else body.push(...piece);
  }
  if (instructions > 0) yield { instructions, body, tail: [], accessesBeforeTail: accesses };
}

const clearingsIn = (accesses: number, clearEvery: number): number =>
  Math.floor(Math.max(0, accesses - 1) / clearEvery);

function nextPiece(source: EventSource, leadIn?: LeadIn): EventBatch[] {
  const batches: EventBatch[] = [];
  for (let left = PIECE, batch; left > 0 && (batch = source.read(left, leadIn)); left -= batch.instructions)
    batches.push(copyOf(batch));
  return batches;
}
