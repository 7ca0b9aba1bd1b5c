import { type Arena, cell } from "../../wasm/arena.js";
import { hold, repeatWhile, type Variable, when } from "../../wasm/builder.js";
import { GrowingArray } from "../../wasm/growing-array.js";
import { as32, type Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { AccessPath, type Findings } from "../parts/memory/access-path.js";
import type { MemoryAccess } from "../parts/core/core.js";
import { type Arrival, type LevelName, type MissPath, missPath, timerFor } from "../parts/memory/timers.js";
import { Arrivals, WAITING_LEVELS, type WaitingLevel } from "./arrivals.js";
import { MISS, WRITE_BACK } from "./meanings.js";

/** How the lookups of one point turn out on one machine. */
export interface Outcomes {
  /** By place: twice an instruction's number, plus its side. */
  ofPlaces: Uint32Array;
  /** In running order, three words for each: its `triggerOf`, its address and its outcome. */
  prefetches: number[];
  /** At least how many lines are filled. */
  fills: number;
}

export const triggerOf = (place: number, level: WaitingLevel): number =>
  WAITING_LEVELS.length * place + WAITING_LEVELS.indexOf(level);

const NO_TRIGGER = 0xffff_ffff;

/** An access, or a prefetch that was triggered at this place. */
interface Told {
  place: Value;
  address: Value;
  outcome: Value;
}

/** Times fetches and accesses whose outcomes it is told. None will start before `now`. */
export class ToldMemory {
  readonly #arena: Arena;
  readonly #hardware: Hardware;
  readonly #now: Value;
  readonly #shared: MissPath;
  readonly #path: AccessPath<Told, Arrival>;
  readonly #arrivals: Arrivals;
  readonly #codeLine: Arrival;
  readonly #prefetches: GrowingArray;
  /** A word that the host clears: the index of the next prefetch's first word. */
  readonly #next: number;

  constructor(arena: Arena, hardware: Hardware, now: Value) {
    this.#arena = arena;
    this.#hardware = hardware;
    this.#now = now;
    this.#shared = missPath(arena, hardware);
    this.#path = new AccessPath(hardware, (level, request, findings) => this.#lookUp(level, request, findings));
    this.#arrivals = new Arrivals(arena, hardware);
    this.#codeLine = { readyAt: arena.variable("u64"), payload: arena.variable("u32") };
    this.#prefetches = new GrowingArray(arena, 4);
    this.#next = arena.allocate(4);
  }

  /** Run by the host. */
  startPoint({ prefetches, fills }: Outcomes): void {
    this.#arrivals.startPoint(fills);
    this.#prefetches.reserve(prefetches.length + 1);
    const [{ words }, start] = [this.#arena, this.#prefetches.start / 4];
    words.set(prefetches, start);
    words[start + prefetches.length] = NO_TRIGGER;
    words[this.#next / 4] = 0;
  }

  code(told: Told): MemoryAccess {
    return (cycle: Variable) => this.#path.code(told, timerFor(cycle, this.#now, this.#shared));
  }

  data(told: Told): MemoryAccess {
    return (cycle: Variable) => this.#path.data(told, timerFor(cycle, this.#now, this.#shared));
  }

  #lookUp(level: LevelName, told: Told, { hit, miss, prefetch }: Findings<Told, Arrival>): void {
    const misses = told.outcome.and(MISS[level]);
    const fill = (line: Arrival): void => miss(line, told, writeBacksIn(told));
    if (level === "itlb" || level === "l1i") return when(misses, () => fill(this.#codeLine));

    const arrivals = this.#arrivals;
    when(misses.or(arrivals.isBusy(level, this.#now)), () => arrivals.find(level, told.address, misses, fill, hit));
    if (level === "dtlb" || !this.#hardware[level]?.prefetcher) return;

    const next = cell("u32", this.#next);
    const wordAt = (offset: number): Value => cell("u32", 4 * offset, this.#prefetches.addressOf(next));
    repeatWhile(wordAt(0).is(told.place.times(WAITING_LEVELS.length).plus(triggerOf(0, level))), () => {
      const own = { place: told.place, address: hold(wordAt(1)), outcome: hold(wordAt(2)) };
      next.add(3);
      arrivals.find(level, own.address, as32(1), (line) => prefetch(line, own, writeBacksIn(own)));
    });
  }
}

const writeBacksIn = ({ outcome }: Told): Value => outcome.shiftRight(Math.log2(WRITE_BACK));
