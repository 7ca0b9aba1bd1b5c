import type { Arena } from "../wasm/arena.js";
import { type Variable, when } from "../wasm/builder.js";
import { as32, type Value } from "../wasm/value.js";
import type { Hardware } from "./machine-type.js";
import { AccessPath } from "./parts/memory/access-path.js";
import type { MemoryAccess } from "./parts/core/core.js";
import { type Arrival, type LevelName, missPath, timerFor } from "./parts/memory/timers.js";
import { MAX_LINE_MATE } from "./script.js";

type DataColumn = "dataMisses" | "tlbMisses" | "writeBacks" | "lineMates";

export interface ScriptedMemory {
  code(misses: Value): MemoryAccess;
  data(scripted: (column: DataColumn) => Value): MemoryAccess;
}

/** Whether an access misses each level that it can, and how many lines it sends to memory. */
type Scripted = Partial<Record<LevelName, Value>> & { writeBacks: Value };

/** Times fetches and accesses whose outcomes a script gives. None will start before `now`. */
export function scriptedMemory(arena: Arena, hardware: Hardware, now: Value): ScriptedMemory {
  const shared = missPath(arena, hardware);
  const accesses = arena.variable("u32");
  const arrivalOf = arena.ring(MAX_LINE_MATE + 1, { readyAt: "u64", payload: "u32" });
  // A script has no addresses, so nothing can hit the lines themselves.
  const anyLine = { readyAt: arena.variable("u64"), payload: arena.variable("u32") };
  const path = new AccessPath<Scripted, Arrival>(hardware, (level, request, { miss }) => {
    const misses = request[level];
    if (misses) when(misses, () => miss(anyLine, request, request.writeBacks));
  });

  return {
    code: (misses) => (cycle: Variable) =>
      path.code({ l1i: misses, l2: misses.above(1), writeBacks: as32(0) }, timerFor(cycle, now, shared)),
    data: (scripted) => (cycle: Variable) => {
      const timer = timerFor(cycle, now, shared);
      const [own, mate] = [arrivalOf(accesses), arrivalOf(accesses.minus(scripted("lineMates")))];
      const [dtlb, l1d, writeBacks] = [scripted("tlbMisses"), scripted("dataMisses"), scripted("writeBacks")];
      timer.fill(own, () => {
        path.data({ dtlb, l1d, l2: l1d.above(1), writeBacks }, timer);
        // A plain hit brings nothing to wait for.
        when(scripted("lineMates").isNot(0).and(mate.payload.above(hardware.l1d.latency)), () => timer.awaitLine(mate));
      });
      accesses.add(1);
    },
  };
}
