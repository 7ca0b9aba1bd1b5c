import type { EventSource } from "../model/events.js";
import type { Pass } from "../model/target.js";
import { VectorCounter } from "../profile/vector-counter.js";
import { VectorProfiler } from "../profile/vector-profiler.js";
import type { Snapshot } from "../programs/fingerprint.js";
import { startChecked } from "../programs/start-checked.js";
import { packingInMemory } from "../store/packing.js";
import type { Hardware } from "../timing/machine-type.js";
import { Simulator } from "../timing/simulator.js";

type Observer = Pick<VectorCounter, "consume">;

/** A pass through the simulator itself. */
export function livePass(snapshot: Snapshot, hardware: Hardware): Pass {
  const counters: Observer[] = [];
  const simulator = new Simulator(tapped(startChecked(snapshot), counters), hardware);
  return {
    skip: (instructions) => simulator.skip(instructions),
    warm: (instructions) => simulator.warm(instructions),
    warmUp: (instructions) => simulator.measure(instructions),
    measure: (instructions) => simulator.measure(instructions),
    close: () => simulator.close(),
    census(instructions) {
      const spool = packingInMemory();
      const profiler = new VectorProfiler("blocks", instructions, spool);
      counters.push(profiler);
      return { events: simulator.warmByUnit(instructions, spool), blocks: profiler.finish() };
    },
    track(kind) {
      const counter = new VectorCounter(kind);
      counters.push(counter);
      return counter;
    },
  };
}

/** Shows the counters all that passes. While there are any, even skipped instructions have to be traced. */
function tapped(source: EventSource, counters: readonly Observer[]): EventSource {
  const read: EventSource["read"] = (limit) => {
    const batch = source.read(limit);
    if (batch !== null) for (const counter of counters) counter.consume(batch);
    return batch;
  };
  return {
    read,
    close: () => source.close(),
    skip(instructions) {
      if (counters.length === 0) return source.skip(instructions);
      let skipped = 0;
      for (let batch; skipped < instructions && (batch = read(instructions - skipped));) skipped += batch.instructions;
      return skipped;
    },
  };
}
