import type { Arena } from "../../../wasm/arena.js";
import { hold, type Variable } from "../../../wasm/builder.js";
import type { Replacement } from "../../machine-type.js";

/** Keeps a rank for each line. A miss takes the line of the lowest rank in its set, or the first of those. */
export interface Policy {
  filled(rank: Variable, ranksOfSet: () => Variable[]): void;
  /** A hit on a line that is not the last that its set used. */
  used(rank: Variable): void;
  /** A hit on the one that is. */
  usedAgain(rank: Variable): void;
}

const ignore = (): void => undefined;

function stamping(arena: Arena): (rank: Variable) => void {
  const clock = arena.variable("u64");
  return (rank) => {
    clock.add(1);
    rank.set(clock);
  };
}

function lru(arena: Arena): Policy {
  const stamp = stamping(arena);
  return { filled: stamp, used: stamp, usedAgain: ignore };
}

const fifo = (arena: Arena): Policy => ({ filled: stamping(arena), used: ignore, usedAgain: ignore });

const [NEW, REUSED] = [1, 3];

/** Jaleel and others' static re-reference interval prediction, with two bits: a scan cannot push out what is reused. */
function srrip(): Policy {
  const promote = (rank: Variable): void => rank.set(REUSED);
  return {
    filled(rank, ranksOfSet) {
      const ageing = hold(rank);
      for (const other of ranksOfSet()) other.set(other.minus(ageing));
      rank.set(NEW);
    },
    used: promote,
    usedAgain: promote,
  };
}

/** With one way there is nothing to choose. */
export const NO_POLICY: Policy = { filled: ignore, used: ignore, usedAgain: ignore };

export const POLICIES: Record<Replacement, (arena: Arena) => Policy> = { lru, fifo, srrip };
