import { EVENT_NAMES } from "../model/counters.js";
import type { EventBatch } from "../model/events.js";
import { type PartReport, withReports } from "../model/part-report.js";
import { Arena, cell } from "../wasm/arena.js";
import { defineProcedure } from "../wasm/builder.js";
import type { Procedure } from "../wasm/module.js";
import type { Operand } from "../wasm/value.js";
import type { Hardware } from "./machine-type.js";
import type { Line } from "./parts/memory/set-table.js";
import { type Timer, UNTIMED } from "./parts/memory/timers.js";
import { type Stretch, Walker } from "./parts/walker.js";
import { TypedParts } from "./typed/typed-parts.js";

/** Those that a walker does not tally. */
const FURTHER = ["l3Misses", "memoryReads", "prefetches", "usefulPrefetches"] as const;

export const COUNTED = ["instructions", ...EVENT_NAMES, ...FURTHER] as const;

export type Counted = (typeof COUNTED)[number];

/** A column for each count, with a row for each of the run's equal stretches. */
export interface MissRecord {
  stretches: Record<Counted, number[]>;
  parts?: readonly PartReport[];
}

export const MOST_STRETCHES = 1000;

/** Takes a run past a machine's caches and predictor, with no pipeline, and counts what they miss. */
export class MissCounter {
  readonly #arena: Arena = new Arena();
  readonly #typed: TypedParts = new TypedParts();
  readonly #further: number = this.#arena.allocate(4 * FURTHER.length);
  readonly #walker: Walker;
  readonly #run: Procedure;
  readonly #stretchLength: number;
  readonly #stretches: MissRecord["stretches"];
  #position: number = 0;

  constructor(hardware: Hardware, instructions: number) {
    const walker = (this.#walker = new Walker(this.#arena, hardware, { typed: this.#typed }));
    const timer = this.#countingTimer();
    const stretch = (one: Stretch): void => {
      if (hardware.l1d.perfect && hardware.dtlb.perfect) walker.stream.skipWords(one.accesses.ones);
      else walker.eachAccess(one, (address, writes, pc) => walker.hierarchy.accessData(address, writes, timer, pc));
    };
    this.#run = defineProcedure(this.#arena.memory, (count) =>
      walker.walk(count, { code: (fetch) => fetch(timer), stretch }),
    );
    this.#stretchLength = Math.ceil(instructions / MOST_STRETCHES);
    const zeros = (): number[] => Array(Math.ceil(instructions / this.#stretchLength)).fill(0);
    this.#stretches = Object.fromEntries(COUNTED.map((name) => [name, zeros()])) as MissRecord["stretches"];
  }

  consume(batch: EventBatch): void {
    this.#walker.stream.load(batch);
    for (const end = this.#position + batch.instructions; this.#position < end;) {
      const row = Math.floor(this.#position / this.#stretchLength);
      const length = Math.min(end, (row + 1) * this.#stretchLength) - this.#position;
      this.#run(length);
      this.#position += length;
      this.#stretches.instructions[row] += length;
      this.#collect(row, EVENT_NAMES, this.#walker.tally.counts);
      this.#collect(row, FURTHER, this.#arena.words.subarray(this.#further / 4, this.#further / 4 + FURTHER.length));
    }
  }

  leadIn(batch: EventBatch): void {
    this.#walker.leadIn(batch);
  }

  finish(): MissRecord {
    return withReports({ stretches: this.#stretches }, this.#typed.reports());
  }

  #collect(row: number, names: readonly Counted[], counts: Uint32Array): void {
    names.forEach((name, index) => (this.#stretches[name][row] += counts[index]));
    counts.fill(0);
  }

  /** It keeps no time. A prefetch's first fill is the line that it asked for, and any further one is on that line's way. */
  #countingTimer(isPrefetch: boolean = false): Timer<Line> {
    const count = (name: (typeof FURTHER)[number], times: Operand = 1): void =>
      cell("u32", this.#further + 4 * FURTHER.indexOf(name)).add(times);
    let depth = 0;
    return {
      ...UNTIMED,
      awaitLine: (line) => count("usefulPrefetches", line.prefetched),
      fill(_, fetch, level) {
        if (isPrefetch && depth === 0) count("prefetches");
        if (!isPrefetch && level === "l3") count("l3Misses");
        depth++;
        fetch();
        depth--;
      },
      readMemory: () => count("memoryReads"),
      fork: () => this.#countingTimer(true),
    };
  }
}
