import type { Hardware, Machine } from "../../timing/machine-type.js";
import { MissCounter, type MissRecord } from "../../timing/miss-counter.js";
import { warmedPartsOf } from "../../timing/stretches/warmer.js";
import { watching, type WatchingTask, type WholeRun } from "./whole-run.js";

export const SUBJECTS = ["branches", "caches", "both"] as const;

export type Subject = (typeof SUBJECTS)[number];

/** What is not asked for is perfect, and so takes no time to simulate. */
function reducedTo(subject: Subject, hardware: Hardware): Hardware {
  const perfect = <Table>(table: Table): Table => ({ ...table, perfect: true });
  const { l1i, l1d, l2, itlb, dtlb } = hardware;
  const predictor = { kind: "perfect", entries: 1, historyBits: 0, btbSets: 1, btbWays: 1, returnStack: 0 } as const;
  const plain = ({ bytes, ways, lineBytes, latency }: typeof l1d): typeof l1d =>
    perfect({ bytes, ways, lineBytes, latency });
  const noCaches = { l1i: plain(l1i), l1d: plain(l1d), l2: plain(l2), l3: undefined };
  return {
    ...hardware,
    ...{ itlb: perfect(itlb), dtlb: perfect(dtlb) },
    ...(subject === "branches" && noCaches),
    ...(subject === "caches" && { predictor }),
  };
}

const FORMAT = 1;

export const missCountTask: WatchingTask<WholeRun & { machine: Machine; subject: Subject }, MissRecord> = watching({
  name: "missCount",
  identity: ({ snapshot, machine, subject }) => [
    FORMAT,
    snapshot.fingerprint,
    warmedPartsOf(reducedTo(subject, machine)),
  ],
  observer: ({ machine, subject, instructions }) => new MissCounter(reducedTo(subject, machine), instructions),
});
