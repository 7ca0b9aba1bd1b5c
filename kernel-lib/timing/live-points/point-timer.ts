import { EventBuffer } from "../../model/event-buffer.js";
import { UNIT } from "../../model/recording.js";
import type { Hardware } from "../machine-type.js";
import { LONG_WARM_UP } from "../warming-error.js";
import type { Library, LivePoint } from "./library.js";
import { NoteReader } from "./note-reader.js";
import { PointCore } from "./point-core.js";
import { Signals } from "./signals.js";

/** Times a library's points on one machine within its bounds. Counts of events are in the order of POINT_EVENTS. */
export class PointTimer {
  readonly #totals: Library["totals"];
  readonly #reader: NoteReader;
  readonly #core: PointCore;

  /** No point will be given more warm-up than this, unless it is a long one. */
  constructor({ bounds, totals }: Library, hardware: Hardware, warmUp: number) {
    const longest = LONG_WARM_UP + warmUp + UNIT;
    this.#totals = totals;
    this.#reader = new NoteReader(new Signals(bounds), hardware, longest);
    this.#core = new PointCore(hardware, longest);
  }

  /** The cycles of the point's own unit, after this much of what it has before that. */
  cycles({ unit, events, notes }: LivePoint, warmUp: number): number {
    const unused = Math.max(0, notes.length - 1 - warmUp / UNIT);
    const buffer = new EventBuffer();
    buffer.fill(events);
    buffer.take(unused * UNIT);
    const used = buffer.take(Infinity);
    this.#core.start(used, this.#reader.outcomes(notes.slice(unused)));
    const before = (notes.length - 1 - unused) * UNIT;
    if (before > 0) this.#core.time(before);
    // A program's very first fetch is in cycle 1.
    return this.#core.time(used.instructions - before) + Number(unit === 0);
  }

  /** Of the point's own unit. */
  events({ plain, notes }: LivePoint): Uint32Array {
    return this.#reader.events(plain, notes[notes.length - 1]);
  }

  /** Of all that the library's pass saw. */
  totalEvents(): number[] {
    return this.#reader.totalEvents(this.#totals.plain, this.#totals.signals);
  }
}
