import type { EventSource } from "../model/events.js";
import type { Pass } from "../model/target.js";
import { stepper } from "../model/thinned/steps.js";
import { finestPeriod } from "../model/vectors.js";
import { CountingPass } from "../profile/counting-pass.js";
import { VectorCounter } from "../profile/vector-counter.js";
import { VectorProfiler } from "../profile/vector-profiler.js";
import { packingInMemory } from "../store/packing.js";
import type { Hardware } from "../timing/machine-type.js";
import { Simulator } from "../timing/simulator.js";
import type { Twin } from "../timing/warming-error.js";

/** A pass through the simulator itself. Vectors are counted in the model's own loop over the events. */
export function livePass(source: EventSource, hardware: Hardware, twin: Twin): Pass {
  const whileSkipping: CountingPass[] = [];
  const simulator = new Simulator(countingSkips(source, whileSkipping), hardware, twin);
  return {
    skip: (instructions) => simulator.skip(instructions),
    warm: (instructions) => simulator.warm(instructions),
    approach: (instructions) => simulator.approach(instructions),
    warmUp: (instructions) => simulator.warmUp(instructions),
    measure: (instructions) => simulator.measure(instructions),
    events: () => simulator.seen,
    close: () => simulator.close(),
    census(instructions) {
      const spool = packingInMemory();
      const profiler = new VectorProfiler("blocks", finestPeriod(instructions), spool, simulator.arena);
      simulator.carry(profiler.counts);
      const events = simulator.warmByUnit(instructions, spool, (length) => profiler.advance(length));
      return { events, blocks: profiler.finish() };
    },
    track(kind) {
      const counter = new VectorCounter(simulator.arena, kind);
      simulator.carry(counter.counts);
      whileSkipping.push(new CountingPass(simulator.arena, counter.counts));
      const round = stepper();
      return { sparse: () => counter.sparse(), hashed: (bits, step) => round(counter.hashed(bits), step) };
    },
  };
}

/** While anything is counted, even skipped instructions have to be traced. */
function countingSkips(source: EventSource, passes: readonly CountingPass[]): EventSource {
  return {
    read: (limit, leadIn) => source.read(limit, leadIn),
    close: () => source.close(),
    skip(instructions) {
      if (passes.length === 0) return source.skip(instructions);
      let skipped = 0;
      for (let batch; skipped < instructions && (batch = source.read(instructions - skipped));) {
        for (const pass of passes) {
          pass.load(batch);
          pass.count(batch.instructions);
        }
        skipped += batch.instructions;
      }
      return skipped;
    },
  };
}
