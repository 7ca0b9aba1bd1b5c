// One run on several cores. Every leg runs the program from its start, but only warms until its turn comes. Its pipeline
// then starts empty, and soon falls into step with the true one. The leg before times on until both are shown to have
// the same prospects, and hands over there. So the result is exact, wherever the legs happen to meet.
import type { Spool } from "../../base/spool.js";
import type { EventSource } from "../../model/events.js";
import { type Recording, SPAN, UNIT } from "../../model/recording.js";
import type { Hardware } from "../machine-type.js";
import { type ModelOptions, TimingModel } from "../model.js";
import { Recorder } from "../recorder.js";
import type { AccountedStretch } from "../stack-recorder.js";
import type { Board } from "./board.js";
import { Track } from "./track.js";

export interface Course {
  machine: Hardware;
  instructions: number;
  keepsAccounts: boolean;
}

/** What one leg has timed. */
export interface Leg {
  /** The stretch at which it started. Its recording is blank before that. */
  first: number;
  recording: Recording;
  /** From the first on, if accounts are kept. */
  stretches: AccountedStretch[];
  /** Absent if it went on to the end. */
  handover?: { place: number; to: number };
}

export interface LegOptions {
  spool?: Spool;
  /** Called after each batch. */
  onBatch?: () => void;
  /** How many instructions it times before it first offers to take over. */
  lead?: number;
  budget?: ModelOptions["budget"];
}

const LEAD = 500_000;
/** Hashing a large cache takes as long as timing a million instructions, so offers grow ever rarer. */
const LEAD_GROWTH = 3;

/** Undefined if its turn never came. */
export function runLeg(source: EventSource, course: Course, board: Board, options: LegOptions = {}): Leg | undefined {
  const { machine, instructions, keepsAccounts } = course;
  const model = new TimingModel(machine, { keepsAccounts, budget: options.budget });
  const track = new Track(source, model, instructions, options.onBatch);
  try {
    return warmUntilTurn(track, model, board) ? timeUntilHandover(track, model, machine, board, options) : undefined;
  } finally {
    board.leave();
  }
}

function warmUntilTurn(track: Track, model: TimingModel, board: Board): boolean {
  while (!track.isAtEnd && !board.isTooLate) {
    if (board.isTurn(track.stretches)) return true;
    track.nextStretch((batch) => {
      model.load(batch);
      model.warm(batch.instructions);
    });
    model.events.fill(0);
    board.warmedTo(track.place);
  }
  return false;
}

function timeUntilHandover(
  track: Track,
  model: TimingModel,
  machine: Hardware,
  board: Board,
  { spool, lead = LEAD }: LegOptions,
): Leg {
  const { place: first, position: start } = track;
  const stretches: AccountedStretch[] = [];
  const recorder = new Recorder(machine, spool, model);
  recorder.startAt(start / UNIT);
  const timeStretch = (): void => {
    const before = recorder.cycles;
    const instructions = track.nextStretch((batch) => recorder.consume(batch));
    const cycles = recorder.cycles - before;
    if (model.accountant) stretches.push({ instructions, cycles, ...model.accountant.take() });
    board.timedTo(track.place);
  };

  const handover = timeUntilTaken(track, model, board, timeStretch, first === 0 ? Infinity : lead);
  // Recordings are joined between two spans.
  const spanEnd = SPAN * UNIT * Math.ceil(track.position / (SPAN * UNIT));
  while (track.position < spanEnd && !track.isAtEnd) timeStretch();
  return { first, stretches, recording: recorder.finish(), ...(!track.isAtEnd && { handover }) };
}

/** Makes offers of its own on the way, the first after `lead` instructions. */
function timeUntilTaken(
  track: Track,
  model: TimingModel,
  board: Board,
  timeStretch: () => void,
  lead: number,
): Leg["handover"] {
  const start = track.position;
  for (let offerAfter = lead; !track.isAtEnd;) {
    const offers = board.offersAt(track.place + 1);
    const willOffer = track.position - start >= offerAfter;
    if (offers.length === 0 && !willOffer) {
      timeStretch();
      continue;
    }
    model.withoutMemo(timeStretch);
    const [{ place, position }, own] = [track, model.prospects()];
    const taker = offers.find(({ prospects }) => prospects === own);
    if (taker) return { place, to: taker.leg };
    board.offer(place, own);
    if (willOffer) offerAfter = LEAD_GROWTH * (position - start);
  }
  return undefined;
}
