import { isDeepStrictEqual } from "node:util";
import { UNIT } from "../../model/recording.js";
import { frontEndEntries, type Hardware } from "../machine-type.js";
import { cacheGeometry, tlbGeometry } from "../parts/memory/cache.js";
import type { Geometry } from "../parts/memory/set-table.js";
import { type MemorySystem, memorySystemOf } from "./memory-system.js";

/** Lines in order of use, which stand for every table of this many sets and at most this many ways. */
export type Stack = Omit<Geometry, "offsetBits">;

/** An L2 sees only what its L1s miss, so each pair of those has L2 stacks of its own. A perfect cache is null. */
export interface Front {
  l1i: Geometry | null;
  l1d: Geometry | null;
  l2OffsetBits: number;
}

/** The machines that some live-points can time. Core, latencies and memory are free. Stacks rise by sets. */
export interface Bounds {
  /** The instructions that are kept before each unit. */
  warmUp: number;
  itlb: Stack[];
  dtlb: Stack[];
  fronts: { front: Front; l2: Stack[] }[];
  predictors: Hardware["predictor"][];
  /** Those that no stack can follow. It is left out if there are none. */
  systems?: MemorySystem[];
}

/** Each number of sets costs the pass some time, so they go down only to this fraction of the fewest asked for. */
const REACH = { l2: 1 / 16, tlb: 1 / 2 };

export function frontOf({ l1i, l1d, l2 }: Hardware): Front {
  return { l1i: cacheGeometry(l1i), l1d: cacheGeometry(l1d), l2OffsetBits: Math.log2(l2.lineBytes) };
}

export function distinct<Item>(items: readonly Item[]): Item[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** Bounds that hold these machines and those between them, smaller TLBs, and smaller L2s behind the first one's L1s. */
export function boundsOf(machines: readonly Hardware[], warmUp: number): Bounds {
  const systems = distinct(machines.flatMap((one) => memorySystemOf(one) ?? []));
  const plain = machines.filter((one) => memorySystemOf(one) === undefined);
  const l2Behind = (front: Front): (Geometry | null)[] =>
    plain.filter((one) => isDeepStrictEqual(frontOf(one), front)).map(({ l2 }) => cacheGeometry(l2));
  const tlbStacks = (name: "itlb" | "dtlb"): Stack[] =>
    stacksFor(
      machines.map((one) => tlbGeometry(one[name])),
      REACH.tlb,
    );
  return {
    warmUp,
    itlb: tlbStacks("itlb"),
    dtlb: tlbStacks("dtlb"),
    fronts: distinct(plain.map(frontOf)).map((front, index) => ({
      front,
      l2: stacksFor(l2Behind(front), index === 0 ? REACH.l2 : 1),
    })),
    predictors: distinct(machines.map(({ predictor }) => predictor).filter(({ kind }) => kind !== "perfect")),
    ...(systems.length > 0 && { systems }),
  };
}

function stacksFor(geometries: readonly (Geometry | null)[], reach: number): Stack[] {
  const tables = geometries.filter((geometry) => geometry !== null);
  const stacks: Stack[] = [];
  for (let sets = Math.max(1, reach * Math.min(...tables.map((table) => table.sets))); ; sets *= 2) {
    const asLarge = tables.filter((table) => table.sets >= sets);
    if (asLarge.length === 0) return stacks;
    stacks.push({ sets, ways: Math.max(...asLarge.map(({ ways }) => ways)) });
  }
}

export function stackFor<Kept extends Stack>(stacks: readonly Kept[], table: Stack): Kept | undefined {
  return stacks.find(({ sets, ways }) => sets === table.sets && ways >= table.ways);
}

/** The parts of a machine that lie outside the bounds, in words. */
export function outside(bounds: Bounds, hardware: Hardware, warmUp: number): string[] {
  const fits = (stacks: readonly Stack[], table: Geometry | null): boolean => !table || !!stackFor(stacks, table);
  const behind = bounds.fronts.find(({ front }) => isDeepStrictEqual(front, frontOf(hardware)));
  const { predictor } = hardware;
  const system = memorySystemOf(hardware);
  const ofStacks = {
    "L1s or line sizes": behind !== undefined,
    L2: behind === undefined || fits(behind.l2, cacheGeometry(hardware.l2)),
  };
  const checks = {
    ...(system ? { "caches or prefetchers": bounds.systems?.some((one) => isDeepStrictEqual(one, system)) } : ofStacks),
    "instruction TLB": fits(bounds.itlb, tlbGeometry(hardware.itlb)),
    "data TLB": fits(bounds.dtlb, tlbGeometry(hardware.dtlb)),
    predictor: predictor.kind === "perfect" || bounds.predictors.some((one) => isDeepStrictEqual(one, predictor)),
    "need of warm-up": warmUp <= bounds.warmUp,
  };
  return Object.entries(checks).flatMap(([part, isWithin]) => (isWithin ? [] : [part]));
}

/** SMARTS's 2,000 instructions, or enough to fill a larger pipeline four times. */
export function warmUpFor(hardware: Hardware): number {
  const { core } = hardware;
  return UNIT * Math.max(2, Math.ceil((4 * (core.rob + frontEndEntries(hardware) + core.storeBuffer)) / UNIT));
}
