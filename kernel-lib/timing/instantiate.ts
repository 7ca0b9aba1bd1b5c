import { readFileSync } from "node:fs";
import { INSTRUCTION_KINDS, type InstructionKind } from "../trace/events.js";
import { type CacheDescription, type Hardware, PREDICTOR_KINDS, type TlbDescription } from "./machine-type.js";

type Export = (...operands: (number | boolean)[]) => number;

/** What assembly/index.ts exports. */
export type Assembly = { memory: WebAssembly.Memory; COUNTS: WebAssembly.Global } & Record<
  | "newCache"
  | "newBus"
  | "newPath"
  | "newPredictor"
  | "newStoreQueue"
  | "newCalendar"
  | "describeKind"
  | "newCore"
  | "assemble"
  | "addBlock"
  | "reserveWords"
  | "startBatch"
  | "warm"
  | "detail"
  | "drain",
  Export
>;

const PAGE_BITS = 12;

let compiled: WebAssembly.Module | undefined;

/** A fresh instance of the timing model, built as this machine. */
export function instantiate(hardware: Hardware): Assembly {
  compiled ??= new WebAssembly.Module(readFileSync(new URL("../../dist/timing/model.wasm", import.meta.url)));
  const model = new WebAssembly.Instance(compiled).exports as Assembly;
  const { core, predictor, memory } = hardware;

  const cache = ({ bytes, ways, lineBytes, latency, perfect = false }: CacheDescription): number =>
    model.newCache(bytes / ways / lineBytes, ways, Math.log2(lineBytes), latency, perfect);
  const tlb = ({ entries, ways, missLatency, perfect = false }: TlbDescription): number =>
    model.newCache(entries / ways, ways, PAGE_BITS, missLatency, perfect);

  const l2 = cache(hardware.l2);
  const beats = Math.ceil(hardware.l2.lineBytes / memory.busBytes);
  // Each access in flight may need a read and two write-backs.
  const maxTransfers = 4 * (core.lsq + core.storeBuffer + 1);
  const bus = model.newBus(
    memory.firstLatency + (beats - 1) * memory.nextLatency,
    beats * memory.nextLatency,
    maxTransfers,
  );
  const targets = model.newCache(predictor.btbSets, predictor.btbWays, 1, 0, false);
  model.assemble(
    buildCore(model, hardware),
    model.newStoreQueue(core.lsq, core.storeBuffer),
    model.newPath(tlb(hardware.itlb), cache(hardware.l1i), l2, bus, false),
    model.newPath(tlb(hardware.dtlb), cache(hardware.l1d), l2, bus, true),
    model.newPredictor(
      PREDICTOR_KINDS.indexOf(predictor.kind),
      predictor.entries,
      predictor.historyBits,
      targets,
      predictor.returnStack,
    ),
  );
  return model;
}

function buildCore(model: Assembly, hardware: Hardware): number {
  const { core, units, l1i } = hardware;
  const calendar = model.newCalendar(core.issueWidth);
  INSTRUCTION_KINDS.forEach((kind, index) => {
    const { unit, latency, pipelined } = demandOf(kind, hardware);
    model.describeKind(calendar, index, Object.keys(units).indexOf(unit), units[unit], latency, pipelined);
  });
  return model.newCore(
    calendar,
    core.order === "in-order",
    core.fetchWidth,
    core.dispatchWidth,
    core.commitWidth,
    core.fetchQueue,
    core.rob,
    core.lsq,
    l1i.latency,
    core.mispredictPenalty,
  );
}

function demandOf(
  kind: InstructionKind,
  { latencies }: Hardware,
): { unit: keyof Hardware["units"]; latency: number; pipelined: boolean } {
  switch (kind) {
    case "intMultiply":
    case "intDivide":
      return { unit: "intMultiplier", latency: latencies[kind], pipelined: kind === "intMultiply" };
    case "fpAlu":
      return { unit: "fpAlu", latency: latencies[kind], pipelined: true };
    case "fpMultiply":
    case "fpDivide":
    case "fpSqrt":
      return { unit: "fpMultiplier", latency: latencies[kind], pipelined: kind === "fpMultiply" };
    case "load":
    case "store":
    case "atomic":
      return { unit: "memoryPorts", latency: 1, pipelined: true };
    default:
      return { unit: "intAlu", latency: latencies.intAlu, pipelined: true };
  }
}
