import { EVENT_NAMES } from "../../model/counters.js";
import type { Hardware } from "../machine-type.js";
import { TimingModel } from "../model.js";
import type { AnsweredBatch, WarmedStretch } from "./warmer.js";

export interface StretchTiming {
  cycles: number;
  /** A predictor that learns at commit makes other ones than it does in warming. */
  mispredictions: number;
}

const MISPREDICTIONS = EVENT_NAMES.indexOf("mispredictions");

/** Times stretches on one machine, in any order. */
export class StretchTimer {
  readonly #model: TimingModel;
  readonly #emptyCore: Buffer;

  constructor(hardware: Hardware) {
    this.#model = new TimingModel(hardware, { isCopy: true });
    this.#emptyCore = this.#model.coreState();
  }

  /** Given the stretch before it, all of that is the warm-up. */
  time(stretch: WarmedStretch, before?: WarmedStretch): StretchTiming {
    const { parts, accesses, leadIn } = (before ?? stretch).start;
    this.#model.resume(parts, this.#emptyCore, accesses);
    this.#detail([...leadIn, ...(before?.batches ?? [])]);
    return this.#detail(stretch.batches);
  }

  #detail(batches: readonly AnsweredBatch[]): StretchTiming {
    const model = this.#model;
    model.events.fill(0);
    let cycles = 0;
    for (const batch of batches) {
      model.load(batch);
      model.typed.answers.give(batch.answers);
      cycles += model.detail(batch.instructions);
    }
    return { cycles, mispredictions: model.events[MISPREDICTIONS] };
  }
}
