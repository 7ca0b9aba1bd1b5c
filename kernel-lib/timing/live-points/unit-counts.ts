import { PLAIN_EVENTS, POINT_EVENTS } from "../../model/point-events.js";
import type { Hardware } from "../machine-type.js";
import { meaningsOn } from "./meanings.js";
import type { SignalledStack, Signals } from "./signals.js";

/** Turns a unit's counts of plain events and of signals into its events and its causes, and keeps their totals. */
export class UnitCounts {
  /** The driver puts the plain events here, and then the signals. `endUnit` makes them the causes. */
  readonly causes: Float64Array;
  /** On the reference machine. */
  readonly events: Float64Array = new Float64Array(POINT_EVENTS.length);
  readonly #totals: Float64Array;
  readonly #onReference: { cause: number; event: number }[];
  readonly #stacks: SignalledStack[];

  constructor(signals: Signals, reference: Hardware) {
    this.causes = new Float64Array(PLAIN_EVENTS.length + signals.count);
    this.#totals = new Float64Array(this.causes.length);
    this.#onReference = [
      ...PLAIN_EVENTS.map((_, index) => ({ cause: index, event: index })),
      ...meaningsOn(signals, reference).flatMap(({ signal, event }) =>
        event ? { cause: PLAIN_EVENTS.length + signal, event: POINT_EVENTS.indexOf(event) } : [],
      ),
    ];
    this.#stacks = [...signals.itlb, ...signals.dtlb, ...signals.fronts.flatMap(({ l2 }) => l2)];
  }

  get totals(): { plain: number[]; signals: Float64Array } {
    const plain = Array.from(this.#totals.subarray(0, PLAIN_EVENTS.length));
    return { plain, signals: this.#totals.slice(PLAIN_EVENTS.length) };
  }

  endUnit(): void {
    const [{ causes, events }, totals] = [this, this.#totals];
    for (let cause = 0; cause < causes.length; cause++) totals[cause] += causes[cause];
    events.fill(0);
    for (const { cause, event } of this.#onReference) events[event] += causes[cause];
    // A table misses every line that lies at least as deep as it has ways.
    for (const { usedAt, ways } of this.#stacks) {
      const first = PLAIN_EVENTS.length + usedAt;
      for (let depth = ways - 1; depth > 0; depth--) causes[first + depth] += causes[first + depth + 1];
    }
  }
}
