// The optional fields that some ways of timing a machine cannot follow.
import { memorySystemOf, mostFills } from "./live-points/memory-system.js";
import { frontEndEntries, type Hardware, type Machine, type MachineChanges, transferCyclesOf } from "./machine-type.js";
import { changesIn, machine } from "./machine.js";

const DATA_CACHES = ["l1d", "l2"];

/** Live-points hold outcomes that no timing changes. */
const BEYOND_LIVE_POINTS = ["storeSets", "predictor.learnsAtCommit"];
/** A pass has room to note this many lines for one access, which is enough for typed prefetchers at two levels. */
const MOST_FILLS = 33 ** 2;

/** A synthetic trace has no addresses, its misses end at the L2, and they are all demanded. */
const BEYOND_HLS = [
  ...DATA_CACHES.flatMap((cache) => [`${cache}.missRegisters`, `${cache}.prefetcher`]),
  ...["l3", "storeSets", "predictor.learnsAtCommit", "core.fetchBytes", "latencies.fpFused"],
];

/** A memo neither saves these with the pipeline's state, nor asks them as it asks memory. */
const BEYOND_MEMO = [
  ...["issueQueue", "loadQueue", "storeQueue", "lateStores", "squashWidth"].map((field) => `core.${field}`),
  ...["storeSets", "predictor.learnsAtCommit"],
];
/** A deeper pipeline is hardly ever in the same state twice. */
const MOST_MEMOISED_ENTRIES = 128;
/** With no slower a memory, and no third level of prefetches, a schedule's times fit in 32 bits. */
const SLOWEST_MEMOISED_READ = 2000;

function inUse(fields: readonly string[], hardware: Hardware): string[] {
  const given = changesIn(hardware).map(([field]) => field);
  return fields.filter((field) => given.some((one) => one === field || one.startsWith(`${field}.`)));
}

/** The fields of a machine that live-points cannot follow. */
export function beyondLivePoints(hardware: Hardware): string[] {
  const system = memorySystemOf(hardware);
  const floods = system && mostFills(system) > MOST_FILLS;
  return [...inUse(BEYOND_LIVE_POINTS, hardware), ...(floods ? ["so high a prefetchDegree at several levels"] : [])];
}

export function canBeMemoised(hardware: Hardware): boolean {
  const { core, memory, l3 } = hardware;
  return (
    inUse(BEYOND_MEMO, hardware).length === 0 &&
    Math.max(core.rob, core.lsq, core.storeBuffer, frontEndEntries(hardware)) <= MOST_MEMOISED_ENTRIES &&
    memory.firstLatency + transferCyclesOf(hardware) <= SLOWEST_MEMOISED_READ &&
    l3?.prefetcher === undefined
  );
}

/** Whether warming leaves its predictor as detail does. These two learn from their own guesses, which timing can change. */
export const warmsExactly = ({ predictor: { learnsAtCommit, kind } }: Hardware): boolean =>
  !learnsAtCommit || (kind !== "combined" && kind !== "tage");

/** The machine without what HLS cannot time. If that is anything, it warns. */
export function withinHls(given: Machine): Machine {
  const fields = inUse(BEYOND_HLS, given);
  if (fields.length === 0) return given;
  console.warn(`phaselab: HLS has no model of ${fields.join(", ")}, so it takes ${given.name} without them`);
  const removal = ([part, field]: string[]): MachineChanges => ({ [part]: field ? { [field]: null } : null });
  return fields.reduce((rest, field) => machine(rest, { ...removal(field.split(".")), name: given.name }), given);
}
