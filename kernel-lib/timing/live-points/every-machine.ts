import { isDeepStrictEqual } from "node:util";
import type { PartReport } from "../../model/part-report.js";
import type { Arena } from "../../wasm/arena.js";
import { when } from "../../wasm/builder.js";
import type { Value } from "../../wasm/value.js";
import { needsPc, PAGE_BITS } from "../parts/memory/cache.js";
import { type Geometry, SetTable, markDirtyIf } from "../parts/memory/set-table.js";
import { branchPredictor, type Predictor } from "../parts/branches/predictor.js";
import type { Parts } from "../parts/walker.js";
import { TypedParts } from "../typed/typed-parts.js";
import { EverySystem } from "./every-system.js";
import type { NoteTaker } from "./note-taker.js";
import { RecencyStacks } from "./recency-stacks.js";
import { Side, type Signalled, type Signals } from "./signals.js";

interface FirstLevel {
  table: SetTable;
  signal: number;
  behind: RecencyStacks[];
}

/** The caches, TLBs and predictors of every machine within some bounds. It notes whatever is not a plain hit on all. */
export class EveryMachine implements Parts {
  readonly watchesInstructions: boolean;
  readonly #itlb: RecencyStacks;
  readonly #dtlb: RecencyStacks;
  readonly #l1i: FirstLevel[];
  readonly #l1d: FirstLevel[];
  readonly #predictors: Signalled<Predictor>[];
  readonly #systems: EverySystem;
  readonly #notes: NoteTaker;
  /** Of each predictor and cache, by the signal of its misses. */
  readonly #typed: Map<number, TypedParts> = new Map();

  constructor(arena: Arena, signals: Signals, notes: NoteTaker) {
    const fronts = signals.fronts.map(({ front, l2 }) => ({
      ...front,
      stacks: new RecencyStacks(arena, l2, front.l2OffsetBits),
    }));
    const firstLevels = (name: "l1i" | "l1d"): FirstLevel[] =>
      signals[name].map(({ part, signal }: Signalled<Geometry>) => ({
        table: new SetTable(arena, part),
        signal,
        behind: fronts.filter((front) => isDeepStrictEqual(front[name], part)).map(({ stacks }) => stacks),
      }));
    const typedAt = (signal: number): TypedParts => {
      const typed = new TypedParts();
      this.#typed.set(signal, typed);
      return typed;
    };
    this.#itlb = new RecencyStacks(arena, signals.itlb, PAGE_BITS);
    this.#dtlb = new RecencyStacks(arena, signals.dtlb, PAGE_BITS);
    this.#l1i = firstLevels("l1i");
    this.#l1d = firstLevels("l1d");
    this.#predictors = signals.predictors.map(({ part, signal }) => ({
      part: branchPredictor(arena, part, typedAt(signal)),
      signal,
    }));
    this.#systems = new EverySystem(arena, signals.systems, notes, typedAt);
    this.#notes = notes;
    this.watchesInstructions = signals.systems.some(({ system }) =>
      Object.values(system).some((cache) => cache && needsPc(cache)),
    );
  }

  /** What each typed part says of itself, with the signal of its predictor's or its cache's misses. */
  reports(): Signalled<PartReport>[] {
    return [...this.#typed].flatMap(([signal, typed]) => typed.reports().map((part) => ({ part, signal })));
  }

  mute(isMuted: boolean): void {
    this.#notes.isMuted = isMuted;
  }

  withoutCounting(run: () => void): void {
    const nested = [...this.#typed.values()].reduce((inner, typed) => () => typed.withoutCounting(inner), run);
    nested();
  }

  accessCode(pc: Value, _: unknown, reorder: () => void): void {
    const note = this.#notes.on(Side.code);
    this.#itlb.use(pc, note, reorder);
    for (const { table, signal, behind } of this.#l1i) {
      const miss = (): void => {
        note(signal);
        for (const l2 of behind) l2.use(pc, note);
      };
      table.access(pc, { hit: () => undefined, miss, reorder });
    }
    this.#systems.accessCode(pc, reorder);
  }

  accessData(address: Value, writes: Value, _: unknown, pc: Value): void {
    const note = this.#notes.on(Side.data);
    this.#dtlb.use(address, note);
    for (const { table, signal, behind } of this.#l1d) {
      table.access(address, {
        hit: (line) => markDirtyIf(line, writes),
        miss(line, evicted) {
          note(signal);
          when(line.dirty, () => behind.forEach((l2) => l2.write(evicted, note)));
          line.dirty.set(writes);
          for (const l2 of behind) l2.use(address, note);
        },
      });
    }
    this.#systems.accessData(address, writes, pc);
  }

  /** To its caller it is never wrong. */
  readonly predict: Predictor = (operation, next) => {
    for (const { part: predict, signal } of this.#predictors)
      when(predict(operation, next).predicted.isNot(next), () => this.#notes.on(Side.data)(signal));
    return { taken: next.isNot(operation.fallThrough), predicted: next };
  };
}
