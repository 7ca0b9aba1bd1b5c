// Fields that some other field of a machine leaves with nothing to act on.
import type { Hardware } from "./machine-type.js";
import { isPart } from "./typed/part.js";

const CACHES = ["l1i", "l1d", "l2", "l3"] as const;
const TLBS = ["itlb", "dtlb"] as const;

/** What a cache or TLB that never misses has no use for. */
const OF_MISSES = ["bytes", "entries", "ways", "missLatency", "replacement", "prefetcher", "prefetchDegree"];

/** Why this field, named as in "l2.prefetchDegree", changes nothing on this machine. Undefined if it may. */
export function whyIdle(hardware: Hardware, field: string): string | undefined {
  const [part, name] = field.split(".");
  const table = [...CACHES, ...TLBS].find((one) => one === part);
  const description: { perfect?: boolean; prefetcher?: unknown } | undefined = table && hardware[table];
  const { kind } = hardware.predictor;

  if (description?.perfect && OF_MISSES.includes(name)) return `${part}.perfect is true`;
  if (description && name === "prefetchDegree" && !description.prefetcher) return `${part} has no prefetcher`;
  if (["l3", "memory"].includes(part) && hardware.l2.perfect) return "l2.perfect is true";
  if (part === "predictor" && name !== "kind" && kind === "perfect") return "the predictor is perfect";
  if (field === "predictor.historyBits" && kind === "bimodal") return "a bimodal predictor keeps no history";
  if (["predictor.entries", "predictor.historyBits"].includes(field) && isPart(kind))
    return `${kind.name} has options of its own, each named as predictor.kind.OPTION`;
  return undefined;
}
