import type { Arena } from "../../../wasm/arena.js";
import { hold, type Variable } from "../../../wasm/builder.js";
import type { Operand, Value } from "../../../wasm/value.js";
import type { Replacement } from "../../machine-type.js";
import type { Link } from "../../typed/typed-parts.js";

/** Who asks for a line. `kind` is a place in ACCESS_KINDS. */
export interface Access {
  pc: Operand;
  address: Value;
  kind: Operand;
}

/** A line that is being used or filled. What a policy does not read costs nothing. */
export interface Use extends Access {
  set: Value;
  way: Value;
  rank: Variable;
}

/** Where a new line went, and the address of the line that it pushed out, or -1. */
export type Placement = Record<"address" | "evicted" | "set" | "way", Value>;

export interface Policy {
  /** A way of a full set. Without this, a miss takes the line of the lowest rank in its set, or the first of those. */
  victim?(set: Value, access: Access): Value;
  filled(use: Use & Placement, ranksOfSet: () => Variable[]): void;
  /** A hit on a line that is not the last that its set used. */
  used(use: Use): void;
  /** A hit on the one that is. */
  usedAgain(use: Use): void;
}

const ignore = (): void => undefined;

function stamping(arena: Arena): (use: Use) => void {
  const clock = arena.variable("u64");
  return ({ rank }) => {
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
  const promote = ({ rank }: Use): void => rank.set(REUSED);
  return {
    filled({ rank }, ranksOfSet) {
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

export const POLICIES: Record<Replacement, { needsPc: boolean; build(arena: Arena): Policy }> = {
  lru: { needsPc: false, build: lru },
  fifo: { needsPc: false, build: fifo },
  srrip: { needsPc: false, build: srrip },
};

export function typedPolicy({ ask, tell }: Link<"hit" | "victim" | "fill">): Policy {
  const hit = ({ set, way, pc, address, kind }: Use): void => tell("hit", set, way, pc, address, kind);
  return {
    victim: (set, { pc, address, kind }) => ask("victim", set, pc, address, kind),
    filled: ({ set, way, pc, address, kind, evicted }) => tell("fill", set, way, pc, address, kind, evicted),
    used: hit,
    usedAgain: hit,
  };
}
