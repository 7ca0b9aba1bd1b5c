// What a pass's signals mean on one machine.
import { isDeepStrictEqual } from "node:util";
import type { PartReport } from "../../model/part-report.js";
import { PLAIN_EVENTS, type PointEvent } from "../../model/point-events.js";
import type { Hardware } from "../machine-type.js";
import { cacheGeometry, tlbGeometry } from "../parts/memory/cache.js";
import type { Geometry } from "../parts/memory/set-table.js";
import type { CacheName, LevelName } from "../parts/memory/timers.js";
import { frontOf, stackFor } from "./bounds.js";
import { memorySystemOf } from "./memory-system.js";
import type { Signalled, SignalledStack, SignalledSystem, Signals } from "./signals.js";

/** The outcome of a side of an instruction, or of a prefetch, is a sum of these. */
export const MISS: Readonly<Record<LevelName, number>> = { itlb: 1, dtlb: 1, l1i: 2, l1d: 2, l2: 4, l3: 8 };
export const MISPREDICTED = 16;
export const WRITE_BACK = 32;

export interface Meaning {
  signal: number;
  event?: PointEvent;
  /** What it adds to an outcome: that of its instruction, or of the latest prefetch, or of the L1's latest. */
  outcome: number;
  of?: "prefetch" | "l1Prefetch";
  /** The cache whose prefetch it starts. */
  starts?: CacheName;
  /** Set if it is no cause of its own: it is part of another's count, or cannot happen without a miss. */
  isMinor?: boolean;
}

/** The machine must be within the signals' bounds. */
export function meaningsOn(signals: Signals, hardware: Hardware): Meaning[] {
  const system = memorySystemOf(hardware);
  const signalled = signals.systems.find((one) => isDeepStrictEqual(one.system, system));
  return [
    ...ofStack(signals.itlb, tlbGeometry(hardware.itlb), "itlb"),
    ...ofStack(signals.dtlb, tlbGeometry(hardware.dtlb), "dtlb"),
    ...(signalled ? ofSystem(signalled) : ofFront(signals, hardware)),
    ...ofPart(signals.predictors, hardware.predictor, { event: "mispredictions", outcome: MISPREDICTED }),
  ];
}

/** Of a pass's reports, those of this machine's own parts. */
export function reportsOn(
  signals: Signals,
  hardware: Hardware,
  all: readonly Signalled<PartReport>[] = [],
): PartReport[] {
  const own = new Set(meaningsOn(signals, hardware).map(({ signal }) => signal));
  return all.filter(({ signal }) => own.has(signal)).map(({ part }) => part);
}

/** Causes are numbered with the plain events first, and then the signals. */
export function causesOn(signals: Signals, hardware: Hardware): Set<number> {
  const own = meaningsOn(signals, hardware).filter(({ event, isMinor }) => event && !isMinor);
  return new Set([...PLAIN_EVENTS.keys(), ...own.map(({ signal }) => PLAIN_EVENTS.length + signal)]);
}

/** The event of each cause on any machine. A stack's signal for some depth stands for the misses with so many ways. */
export function everyCause(signals: Signals): Map<number, PointEvent> {
  const ofStacks = (stacks: readonly SignalledStack[], level: LevelName): Meaning[] =>
    stacks.flatMap(({ ways, usedAt }) => Array.from({ length: ways }, (_, way) => missOf(level, usedAt + way + 1)));
  const meanings = [
    ...ofStacks(signals.itlb, "itlb"),
    ...ofStacks(signals.dtlb, "dtlb"),
    ...signals.l1i.map(({ signal }) => missOf("l1i", signal)),
    ...signals.l1d.map(({ signal }) => missOf("l1d", signal)),
    ...signals.fronts.flatMap(({ l2 }) => ofStacks(l2, "l2")),
    ...signals.systems.flatMap(ofSystem),
    ...signals.predictors.map(({ signal }): Meaning => ({ signal, event: "mispredictions", outcome: MISPREDICTED })),
  ];
  const causes = new Map<number, PointEvent>(PLAIN_EVENTS.entries());
  for (const { signal, event, isMinor } of meanings)
    if (event && !isMinor) causes.set(PLAIN_EVENTS.length + signal, event);
  return causes;
}

const missOf = (level: LevelName, signal: number): Meaning => ({
  signal,
  event: `${level}Misses`,
  outcome: MISS[level],
});

const writeBackOf = (signal: number): Meaning => ({ signal, event: "writeBacks", outcome: WRITE_BACK, isMinor: true });

function ofPart<Part>(all: readonly Signalled<Part>[], own: Part | null, meaning: Omit<Meaning, "signal">): Meaning[] {
  return all.filter(({ part }) => isDeepStrictEqual(part, own)).map(({ signal }) => ({ ...meaning, signal }));
}

function ofFront(signals: Signals, hardware: Hardware): Meaning[] {
  const front = frontOf(hardware);
  const [behind] = signals.fronts.filter((one) => isDeepStrictEqual(one.front, front));
  return [
    ...ofPart(signals.l1i, front.l1i, missOf("l1i", 0)),
    ...ofPart(signals.l1d, front.l1d, missOf("l1d", 0)),
    ...ofStack(behind.l2, cacheGeometry(hardware.l2), "l2"),
  ];
}

function ofStack(stacks: readonly SignalledStack[], table: Geometry | null, level: LevelName): Meaning[] {
  if (table === null) return [];
  const { ways, usedAt, writtenAt, evictedAt } = stackFor(stacks, table) as SignalledStack;
  const tooDeep = Array.from({ length: ways - table.ways + 1 }, (_, beyond) => table.ways + beyond);
  const writeBacks = level === "l2" ? [evictedAt + table.ways, ...tooDeep.map((depth) => writtenAt + depth)] : [];
  return [
    ...tooDeep.map((depth) => ({ ...missOf(level, usedAt + depth), isMinor: depth > table.ways })),
    ...writeBacks.map(writeBackOf),
  ];
}

function ofSystem(system: SignalledSystem): Meaning[] {
  const last = system.l3 ? "l3" : "l2";
  const ofCache = (level: CacheName): Meaning[] => {
    const cache = system[level];
    if (!cache) return [];
    const event = level === last ? "readsAhead" : undefined;
    return [
      missOf(level, cache.missed),
      { signal: cache.missedAhead, event, outcome: MISS[level], of: "prefetch" },
      { signal: cache.prefetched, event: event ?? "prefetches", outcome: 0, starts: level },
    ];
  };
  return [
    ...(["l1i", "l1d", "l2", "l3"] as const).flatMap(ofCache),
    writeBackOf(system.wroteBack),
    { ...writeBackOf(system.wroteBackAhead), of: "l1Prefetch" },
  ];
}
