// One run on several cores. Every leg runs the program from its start, but only warms until its turn comes. Its pipeline
// then starts empty, and soon falls into step with the true one. The leg before times on until both are shown to have
// the same prospects, and hands over there. So the result is exact, wherever the legs happen to meet.
import type { Spool } from "../../base/spool.js";
import type { EventBatch, EventSource } from "../../model/events.js";
import { type Recording, UNIT } from "../../model/recording.js";
import type { Hardware } from "../machine-type.js";
import { type ModelOptions, TimingModel } from "../model.js";
import type { Accounts } from "../parts/stacks/accountant.js";
import { Recorder } from "../recorder.js";
import { stretchBounds } from "../stack-recorder.js";
import type { Board } from "./board.js";

export interface Course {
  machine: Hardware;
  instructions: number;
  keepsAccounts: boolean;
}

/** What one leg has timed. */
export interface Leg {
  /** The stretch at which its recording and its accounts start. */
  first: number;
  recording: Recording;
  /** For each stretch, if they are kept. */
  accounts: Accounts[];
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
  const recorder = new Recorder(machine, spool, model);
  const accounts: Accounts[] = [];
  const { place: first, position: start } = track;
  // Nobody comes before the first leg.
  let offerAfter = first === 0 ? Infinity : lead;
  const timeStretch = (): void => {
    track.nextStretch((batch) => recorder.consume(batch));
    if (model.accountant) accounts.push(model.accountant.take());
    board.timedTo(track.place);
  };
  while (!track.isAtEnd) {
    const offers = board.offersAt(track.place + 1);
    const willOffer = track.position - start >= offerAfter;
    if (offers.length === 0 && !willOffer) {
      timeStretch();
      continue;
    }
    model.withoutMemo(timeStretch);
    if (track.isAtEnd) break;
    const [{ place, position }, own] = [track, model.prospects()];
    const taker = offers.find(({ prospects }) => prospects === own);
    if (taker) return { first, accounts, recording: recorder.finish(), handover: { place, to: taker.leg } };
    board.offer(place, own);
    if (willOffer) offerAfter = LEAD_GROWTH * (position - start);
  }
  return { first, accounts, recording: recorder.finish() };
}

/** A run's batches, stretch by stretch. */
class Track {
  readonly stretches: number;
  /** How many stretches are behind it, and how many instructions. */
  place: number = 0;
  position: number = 0;
  readonly #source: EventSource;
  readonly #model: TimingModel;
  readonly #bounds: readonly number[];
  readonly #onBatch: (() => void) | undefined;

  constructor(source: EventSource, model: TimingModel, length: number, onBatch?: () => void) {
    this.#source = source;
    this.#model = model;
    this.#bounds = stretchBounds(length);
    this.#onBatch = onBatch;
    this.stretches = this.#bounds.length - 1;
  }

  get isAtEnd(): boolean {
    return this.place === this.stretches;
  }

  nextStretch(take: (batch: EventBatch) => void): void {
    this.place++;
    // The last goes on to the program's end, wherever that is, so that a wrong length is noticed.
    const end = this.isAtEnd ? Infinity : UNIT * this.#bounds[this.place];
    while (this.position < end) {
      const batch = this.#source.read(end - this.position, (before) => this.#model.leadIn(before));
      if (batch === null) return;
      this.position += batch.instructions;
      take(batch);
      this.#onBatch?.();
    }
  }
}
