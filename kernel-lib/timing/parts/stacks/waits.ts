import type { StackCount } from "../../../model/cpi-stack.js";
import { type Arena, cell } from "../../../wasm/arena.js";
import { hold, rarely, type Variable, when } from "../../../wasm/builder.js";
import { as32, type Operand, type Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import type { Line } from "../memory/set-table.js";
import type { LevelName, Timer } from "../memory/timers.js";

/** What an access may wait for beyond a hit in its L1, from the last in time to the first. */
export const SOURCES = ["memory", "l3", "l2", "tlbs"] as const;

export type Source = (typeof SOURCES)[number];

const offsetOf = (source: Source): number => 8 * SOURCES.indexOf(source);

type Counter = (name: StackCount, times?: Operand) => void;

/** How long one access waited for each source. */
export class Waits {
  /** Whether any of them is above 0. */
  readonly any: Variable;
  readonly #base: number;
  readonly #behind: Record<LevelName, Source>;
  readonly #count: Counter;
  readonly #onWait: () => void;
  readonly #prefetches: boolean;

  constructor(arena: Arena, { l1d, l2, l3 }: Hardware, count: Counter, onWait: () => void) {
    this.#onWait = onWait;
    this.#count = count;
    this.#prefetches = [l1d, l2, l3].some((cache) => cache?.prefetcher);
    this.#base = arena.allocate(8 * SOURCES.length);
    this.any = arena.variable("u32");
    this.#behind = { itlb: "tlbs", dtlb: "tlbs", l1i: "l2", l1d: "l2", l2: l3 ? "l3" : "memory", l3: "memory" };
  }

  for(...sources: Source[]): Value {
    return sources.map((source): Value => this.#cellOf(source)).reduce((total, wait) => total.plus(wait));
  }

  clear(): void {
    for (const source of SOURCES) this.#cellOf(source).set(0);
    this.any.set(0);
  }

  /**
   * A timer that keeps the same time, adds to these waits, and marks each line with where its data came from. Nobody
   * waits for a prefetch, so its timer only marks.
   */
  watch(timer: Timer, isPrefetch: boolean = false): Timer<Line> {
    const cycle = timer.cycle as Value;
    const deepest = hold(as32(0));
    let serving: Source | undefined;
    const add = (offset: Operand, cycles: Operand): void => {
      if (isPrefetch) return;
      cell("u64", this.#base, offset).add(cycles);
      this.any.set(1);
      this.#onWait();
    };
    const lengthOf = (step: () => void): Value => {
      const start = hold(cycle);
      step();
      return hold(cycle.minus(start));
    };
    return {
      ...timer,
      wait(cycles) {
        timer.wait(cycles);
        if (serving) add(offsetOf(serving), cycles);
      },
      awaitLine: (line) => {
        const waited = lengthOf(() => timer.awaitLine(line));
        if (this.#prefetches) this.#count("usefulPrefetches", line.prefetched);
        when(rarely(waited.isNot(0)), () => {
          if (this.#prefetches) this.#count("latePrefetches", line.prefetched);
          deepest.set(line.source);
          add(line.source, waited);
        });
      },
      fill: (line, fetch, level) => {
        const [outer, start] = [serving, hold(cycle)];
        if (isPrefetch && outer === undefined) this.#count("prefetches");
        if (!isPrefetch && level === "l3") this.#count("l3Misses");
        serving = this.#behind[level as LevelName];
        deepest.set(offsetOf(serving));
        // A wait for a miss register goes to wherever the data comes from.
        const fetchWhenLetIn = (): void => {
          const queued = hold(cycle.minus(start));
          fetch();
          add(deepest, queued);
        };
        timer.fill(line, fetchWhenLetIn, level);
        line.source.set(deepest);
        serving = outer;
      },
      readMemory: () => {
        this.#count("memoryReads");
        add(offsetOf("memory"), lengthOf(timer.readMemory));
      },
      fork: () => this.watch(timer.fork(), true),
    };
  }

  #cellOf(source: Source): Variable {
    return cell("u64", this.#base + offsetOf(source));
  }
}
