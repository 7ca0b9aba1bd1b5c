import { EVENT_NAMES } from "../../model/counters.js";
import type { EventBatch } from "../../model/events.js";
import type { PartReport } from "../../model/part-report.js";
import { OPERATION_CLASSES, POINT_EVENTS } from "../../model/point-events.js";
import { OperationCounter } from "../live-points/operation-counter.js";
import type { Hardware } from "../machine-type.js";
import { TimingModel } from "../model.js";
import { designOf, tlbGeometry } from "../parts/memory/cache.js";
import type { Stretch } from "./cutting.js";

/** With what the typed parts answered in it. */
export type AnsweredBatch = EventBatch & { answers: Int32Array };

/** A stretch, with all that is needed to time it on any machine whose caches, TLBs and predictor are like the warmer's. */
export interface WarmedStretch {
  /** In the order of POINT_EVENTS. Those of an L3 and of prefetchers are not counted. */
  events: Float64Array;
  batches: AnsweredBatch[];
  start: Start;
}

/** The moment before a stretch's lead-in. */
interface Start {
  parts: Buffer;
  accesses: number;
  leadIn: AnsweredBatch[];
}

const PLACES = EVENT_NAMES.map((name) => POINT_EVENTS.indexOf(name));
const FIRST_CLASS = POINT_EVENTS.indexOf(OPERATION_CLASSES[0]);

/** The same for machines that one warmer can serve. */
export function warmedPartsOf({ l1i, l1d, l2, l3, itlb, dtlb, predictor }: Hardware): string {
  const caches = [l1i, l1d, l2, l3].map((cache) => cache && designOf(cache));
  return JSON.stringify([caches, [itlb, dtlb].map(tlbGeometry), Object.entries(predictor).sort()]);
}

/** Warms one set of caches, TLBs and predictor through every stretch of a run. */
export class Warmer {
  readonly #model: TimingModel;
  readonly #operations: OperationCounter;
  readonly #ofBatch: Float64Array = new Float64Array(POINT_EVENTS.length);
  #start: Start | undefined;

  constructor(hardware: Hardware) {
    this.#model = new TimingModel(hardware);
    this.#operations = new OperationCounter(this.#model.arena);
    this.#model.carry(this.#operations);
    this.#model.typed.answers.keep(true);
  }

  /** Only before the first stretch. */
  leadIn(batch: EventBatch): void {
    this.#model.leadIn(batch);
    this.#model.typed.answers.take();
  }

  warm({ body, tail, accessesBeforeTail }: Stretch): WarmedStretch {
    const events = new Float64Array(POINT_EVENTS.length);
    const start = this.#start ?? { parts: this.#model.warmedParts(), accesses: 0, leadIn: [] };
    const ofBody = body.map((batch) => this.#warm(batch, events));
    const parts = this.#model.warmedParts();
    const leadIn = tail.map((batch) => this.#warm(batch, events));
    this.#start = { parts, accesses: accessesBeforeTail, leadIn };
    return { events, batches: [...ofBody, ...leadIn], start };
  }

  reports(): PartReport[] {
    return this.#model.typed.reports();
  }

  #warm(batch: EventBatch, events: Float64Array): AnsweredBatch {
    const [model, counts] = [this.#model, this.#ofBatch];
    model.load(batch);
    model.warm(batch.instructions);
    PLACES.forEach((place, event) => (counts[place] = model.events[event]));
    model.events.fill(0);
    this.#operations.moveInto(counts, FIRST_CLASS);
    counts.forEach((count, place) => (events[place] += count));
    return { ...batch, answers: model.typed.answers.take() };
  }
}
