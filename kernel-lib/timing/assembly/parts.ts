// The machine's parts, which the host builds from the inside out. Each function returns a handle for the next.
import { Bus } from "./bus";
import { Cache } from "./cache";
import { Core } from "./core";
import { Event } from "./counters";
import { DirectionPredictor, PredictorKind } from "./direction";
import { MemoryPath } from "./hierarchy";
import { IssueCalendar } from "./issue-calendar";
import { Kind } from "./operation";
import { BranchPredictor, ReturnStack } from "./predictor";
import { StoreQueue } from "./store-queue";

export function newCache(sets: u32, ways: u32, offsetBits: u32, latency: i32, perfect: bool): Cache {
  return new Cache(sets, ways, offsetBits, latency, perfect);
}

export function newBus(latency: i32, transferCycles: i32, capacity: i32): Bus {
  return new Bus(latency, transferCycles, capacity);
}

export function newPath(tlb: Cache, l1: Cache, l2: Cache, bus: Bus, forData: bool): MemoryPath {
  return new MemoryPath(
    tlb,
    l1,
    l2,
    bus,
    forData ? Event.DtlbMiss : Event.ItlbMiss,
    forData ? Event.L1dMiss : Event.L1iMiss,
  );
}

export function newPredictor(
  kind: PredictorKind,
  entries: u32,
  historyBits: u32,
  targets: Cache,
  returnDepth: i32,
): BranchPredictor {
  return new BranchPredictor(new DirectionPredictor(kind, entries, historyBits), targets, new ReturnStack(returnDepth));
}

export function newStoreQueue(loadStoreQueue: i32, bufferEntries: i32): StoreQueue {
  return new StoreQueue(loadStoreQueue, bufferEntries);
}

export function newCalendar(issueWidth: u32): IssueCalendar {
  return new IssueCalendar(issueWidth);
}

export function describeKind(
  calendar: IssueCalendar,
  kind: Kind,
  unit: u32,
  units: u32,
  latency: i32,
  pipelined: bool,
): void {
  calendar.describe(kind, unit, units, latency, pipelined);
}

export function newCore(
  calendar: IssueCalendar,
  inOrder: bool,
  fetchWidth: i32,
  dispatchWidth: i32,
  commitWidth: i32,
  fetchQueue: i32,
  reorderBuffer: i32,
  loadStoreQueue: i32,
  fetchLatency: i32,
  mispredictPenalty: i32,
): Core {
  return new Core(
    calendar,
    inOrder,
    fetchWidth,
    dispatchWidth,
    commitWidth,
    fetchQueue,
    reorderBuffer,
    loadStoreQueue,
    fetchLatency,
    mispredictPenalty,
  );
}
