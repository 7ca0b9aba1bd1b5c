export const PREDICTOR_KINDS = ["bimodal", "gshare", "combined", "perfect"] as const;
export const CORE_ORDERS = ["out-of-order", "in-order"] as const;

export interface CacheDescription {
  bytes: number;
  ways: number;
  lineBytes: number;
  latency: number;
  /** Never misses. */
  perfect?: boolean;
}

export interface TlbDescription {
  entries: number;
  ways: number;
  missLatency: number;
  perfect?: boolean;
}

/** Everything that decides a run's timing. Times are in cycles; docs/machines.md explains each field. */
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
  };
  predictor: {
    kind: (typeof PREDICTOR_KINDS)[number];
    entries: number;
    historyBits: number;
    btbSets: number;
    btbWays: number;
    returnStack: number;
  };
  l1i: CacheDescription;
  l1d: CacheDescription;
  l2: CacheDescription;
  itlb: TlbDescription;
  dtlb: TlbDescription;
  memory: { firstLatency: number; nextLatency: number; busBytes: number };
}

export interface Machine extends Hardware {
  name: string;
}

/** Any part of a machine, to be laid over another. */
export type MachineChanges = { name?: string } & { [Part in keyof Hardware]?: Partial<Hardware[Part]> };
