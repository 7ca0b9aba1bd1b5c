import { Cursor, LongArray } from "../../base/long-array.js";
import { onDemand, partsOf } from "../../base/on-demand.js";
import { ArrayWriter, type Spool } from "../../base/spool.js";
import type { Block, EventBatch } from "../../model/events.js";
import type { PartReport } from "../../model/part-report.js";
import type { Draw } from "../../model/point-events.js";
import { blockWords } from "./block-table.js";
import type { Bounds } from "./bounds.js";
import type { Signalled } from "./signals.js";

/**
 * Of the layout below, and of the numbering of signals. Version 1 has no memory systems, long points or `draw`, and only the first
 * three plain events; it reads as this one does.
 */
export const LIBRARY_VERSION = 2;

/** A unit with all that is needed to time it alone. */
export interface LivePoint {
  unit: number;
  /** How many units of the program it stands for. */
  weight: number;
  /** Only in a sweep. */
  draw?: Draw;
  /** Its counts of PLAIN_EVENTS. */
  plain: number[];
  /** Its warm-up, and then itself. */
  events: EventBatch;
  /** For each unit of those. */
  notes: Uint32Array[];
}

/** Points in running order. `index` has the place of each one's first word and first note, so any can be read alone. */
export interface Shelf {
  index: IndexEntry[];
  words: Uint32Array;
  notes: Uint32Array;
}

interface IndexEntry
  extends Pick<LivePoint, "unit" | "weight" | "draw" | "plain">, Pick<EventBatch, "offset" | "instructions"> {
  words: [start: number, end: number];
  /** Where each unit's notes start, and where the last end. */
  notes: number[];
}

/** What one pass over a program leaves. */
export interface Library {
  version: number;
  bounds: Bounds;
  /** Over the whole pass. It has `reports` only if it ran typed parts. */
  totals: { instructions: number; plain: number[]; signals: Float64Array; reports?: Signalled<PartReport>[] };
  /** Only those that the points run, numbered in order of first use. */
  blocks: Uint32Array;
  shelves: Shelf[];
}

interface OpenShelf {
  index: IndexEntry[];
  words: ArrayWriter<Uint32Array>;
  notes: ArrayWriter<Uint32Array>;
}

export class LibraryWriter {
  readonly #bounds: Bounds;
  readonly #shelves: OpenShelf[];
  readonly #blocks: ArrayWriter<Uint32Array>;
  readonly #ids: Map<number, number> = new Map();

  constructor(bounds: Bounds, shelves: number, spool: Spool) {
    const array = (): ArrayWriter<Uint32Array> => new ArrayWriter<Uint32Array>(Uint32Array, spool);
    this.#bounds = bounds;
    this.#shelves = Array.from({ length: shelves }, () => ({ index: [], words: array(), notes: array() }));
    this.#blocks = array();
  }

  add(shelf: number, { events, notes: ofUnits, ...point }: LivePoint): void {
    const { index, words, notes } = this.#shelves[shelf];
    const { offset, instructions } = events;
    const [firstWord, noteStarts] = [words.length, [notes.length]];
    words.append(this.#renumbered(events));
    for (const ofUnit of ofUnits) {
      notes.append(ofUnit);
      noteStarts.push(notes.length);
    }
    index.push({ ...point, offset, instructions, words: [firstWord, words.length], notes: noteStarts });
  }

  finish(totals: Library["totals"]): Library {
    const shelves = this.#shelves.map(({ index, words, notes }) =>
      onDemand<Shelf>({ index, words: words.finish(), notes: notes.finish() }),
    );
    const blocks = this.#blocks.finish();
    return onDemand<Library>({ version: LIBRARY_VERSION, bounds: this.#bounds, totals, blocks, shelves });
  }

  #renumbered({ blocks, words }: EventBatch): Uint32Array {
    const copy = words.slice();
    for (let word = 0; word < words.length; word += blocks[words[word]].accesses + 2) {
      let id = this.#ids.get(words[word]);
      if (id === undefined) {
        this.#ids.set(words[word], (id = this.#ids.size));
        this.#blocks.append(Uint32Array.from(blockWords(blocks[words[word]])));
      }
      copy[word] = id;
    }
    return copy;
  }
}

/** Gives a shelf's points by their places on it, most quickly in rising order. */
export function pointReader(shelf: Shelf, blocks: readonly Block[]): (place: number) => LivePoint {
  const parts = partsOf(shelf);
  const [words, notes] = [parts.words, parts.notes].map((array) => new Cursor(LongArray.of(array)));
  return (place) => {
    const { unit, weight, draw, plain, offset, instructions, ...at } = shelf.index[place];
    return {
      ...{ unit, weight, draw, plain },
      events: { blocks, words: words.slice(...at.words), offset, instructions },
      notes: at.notes.slice(1).map((end, index) => notes.slice(at.notes[index], end)),
    };
  };
}
