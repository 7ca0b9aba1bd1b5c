import type { Arena } from "../../../wasm/arena.js";
import { forEachBelow, type Variable } from "../../../wasm/builder.js";
import type { Value } from "../../../wasm/value.js";
import type { Outlook } from "../outlook.js";

/** Entries that are given back in the order in which they were taken. */
export interface OrderedQueue {
  readonly roomAt: Value;
  /** The same for the entry that is taken after so many more. */
  roomFor(ahead: number): Variable;
  add(until: Value): void;
  describe(outlook: Outlook): void;
}

export function orderedQueue(arena: Arena, entries: number): OrderedQueue {
  const at = arena.ring(entries, { until: "u64" });
  const end = arena.variable("u32");
  return {
    roomAt: at(end.minus(entries)).until,
    roomFor: (ahead) => at(end.minus(entries - ahead)).until,
    add(until) {
      at(end).until.set(until);
      end.add(1);
    },
    describe: (outlook) => forEachBelow(entries, (back) => outlook.awaited(at(end.minus(back.plus(1))).until)),
  };
}
