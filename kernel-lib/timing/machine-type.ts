import type { Part } from "./typed/part.js";

export const PREDICTOR_KINDS = ["bimodal", "gshare", "combined", "perfect", "tage"] as const;
export const CORE_ORDERS = ["out-of-order", "in-order"] as const;

export const PREFETCHER_KINDS = ["next-line", "stride"] as const;
export const REPLACEMENTS = ["lru", "fifo", "srrip"] as const;

export type PrefetcherKind = (typeof PREFETCHER_KINDS)[number];
export type Replacement = (typeof REPLACEMENTS)[number];

export interface CacheDescription {
  bytes: number;
  ways: number;
  lineBytes: number;
  latency: number;
  /** Never misses. */
  perfect?: boolean;
}

/** A cache that data passes through. Fetch waits out each miss, so the L1I would have no use for miss registers. */
export interface DataCacheDescription extends CacheDescription {
  missRegisters?: number;
  replacement?: Replacement | Part<"replacement">;
  prefetcher?: PrefetcherKind | Part<"prefetcher">;
  prefetchDegree?: number;
}

export interface StoreSetsDescription {
  entries: number;
  /** In memory accesses. */
  clearEvery: number;
  /** A load and a store seem to conflict if they start in one aligned stretch of this size. */
  grainBytes: number;
}

export interface TlbDescription {
  entries: number;
  ways: number;
  missLatency: number;
  perfect?: boolean;
}

/** Everything that decides a run's timing. Times are in cycles; docs/machines.md explains each field. An optional one is off unless given. */
export interface Hardware {
  core: {
    order: (typeof CORE_ORDERS)[number];
    fetchWidth: number;
    dispatchWidth: number;
    issueWidth: number;
    commitWidth: number;
    fetchQueue: number;
    rob: number;
    lsq: number;
    storeBuffer: number;
    mispredictPenalty: number;
    fetchBytes?: number;
    frontEndDepth?: number;
    issueDelay?: number;
    commitDelay?: number;
    squashWidth?: number;
    issueQueue?: number;
    accessesStayQueued?: boolean;
    loadQueue?: number;
    storeQueue?: number;
    lateStores?: boolean;
  };
  units: { intAlu: number; intMultiplier: number; memoryPorts: number; fpAlu: number; fpMultiplier: number };
  latencies: {
    intAlu: number;
    intMultiply: number;
    intDivide: number;
    fpAlu: number;
    fpMultiply: number;
    fpDivide: number;
    fpSqrt: number;
    fpFused?: number;
  };
  predictor: {
    kind: (typeof PREDICTOR_KINDS)[number] | Part<"predictor">;
    entries: number;
    historyBits: number;
    btbSets: number;
    btbWays: number;
    returnStack: number;
    indirectEntries?: number;
    learnsAtCommit?: boolean;
  };
  l1i: CacheDescription;
  l1d: DataCacheDescription;
  l2: DataCacheDescription;
  l3?: DataCacheDescription;
  itlb: TlbDescription;
  dtlb: TlbDescription;
  memory: { firstLatency: number; nextLatency: number; busBytes: number; freeWriteBacks?: boolean };
  storeSets?: StoreSetsDescription;
}

/** A named description of a processor, as `machine` gives it. docs/machines.md explains each field. */
export interface Machine extends Hardware {
  name: string;
}

type Removable<Value> = undefined extends Value ? null : never;
type ChangesTo<Unit> = { [Field in keyof Unit]?: Unit[Field] | Removable<Unit[Field]> };

/** Any part of a machine, to be laid over another. Null takes an optional field or part away. */
export type MachineChanges = { name?: string } & {
  [Unit in keyof Hardware]?: ChangesTo<NonNullable<Hardware[Unit]>> | Removable<Hardware[Unit]>;
};

export const prefetchDegreeOf = (cache?: DataCacheDescription): number =>
  cache?.prefetcher ? (cache.prefetchDegree ?? 1) : 0;

/** The fetch queue, and what the stages behind it hold. */
export const frontEndEntries = ({ core }: Hardware): number =>
  core.fetchQueue + (core.frontEndDepth ?? 0) * core.dispatchWidth;

/** How long a line takes up the memory bus. */
export const transferCyclesOf = ({ l2, memory }: Hardware): number =>
  Math.ceil(l2.lineBytes / memory.busBytes) * memory.nextLatency;
