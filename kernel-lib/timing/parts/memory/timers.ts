import type { Arena } from "../../../wasm/arena.js";
import { hold, min, rarely, repeatWhile, type Variable, when } from "../../../wasm/builder.js";
import type { Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import { Bus, mostMissesInFlight } from "./bus.js";
import { MissRegisters } from "./miss-registers.js";

export type CacheName = "l1i" | "l1d" | "l2" | "l3";
export type LevelName = "itlb" | "dtlb" | CacheName;

/** When a line's data arrives, and how long its fill took. */
export type Arrival = Record<"readyAt" | "payload", Variable>;

/** Follows one access through the memory hierarchy and keeps its time. */
export interface Timer<Entry extends Arrival = Arrival> {
  /** The cycle that it has reached, if it keeps any. */
  readonly cycle?: Value;
  wait(cycles: number): void;
  /** A hit, perhaps on a line that is still on its way. */
  awaitLine(line: Entry): void;
  /** A miss, which takes as long as `fetch` does. */
  fill(line: Entry, fetch: () => void, level?: LevelName): void;
  readMemory(): void;
  /** Sends lines to memory right behind whatever `read` asks for. That uses the bus but holds nothing up. */
  writeBehind(read: () => void, lines: Value): void;
  /** For a prefetch, which starts now and goes its own way. */
  fork(): Timer<Entry>;
}

/** Warming changes the same lines in the same order, and keeps no time. */
export const UNTIMED: Timer = {
  wait: () => undefined,
  awaitLine: () => undefined,
  fill: (_, fetch) => fetch(),
  readMemory: () => undefined,
  writeBehind: (read) => read(),
  fork: () => UNTIMED,
};

/** What misses compete for. */
export interface MissPath {
  bus: Bus;
  registers: Partial<Record<LevelName, MissRegisters>>;
  freeWriteBacks: boolean;
}

export function missPath(arena: Arena, hardware: Hardware): MissPath {
  const registersOf = (cache: "l1d" | "l2" | "l3"): MissRegisters | undefined => {
    const entries = hardware[cache]?.missRegisters;
    return entries === undefined ? undefined : new MissRegisters(arena, entries, mostMissesInFlight(hardware));
  };
  const bus = new Bus(arena, hardware);
  const registers = { l1d: registersOf("l1d"), l2: registersOf("l2"), l3: registersOf("l3") };
  return { bus, registers, freeWriteBacks: hardware.memory.freeWriteBacks ?? false };
}

/** Moves `cycle` on from the start of an access to the arrival of its data. No access will start before `now`. */
export function timerFor(cycle: Variable, now: Value, path: MissPath): Timer {
  const { bus, registers } = path;
  return {
    cycle,
    wait: (cycles) => cycle.add(cycles),
    awaitLine: (line) =>
      when(rarely(line.readyAt.above(cycle)), () => {
        // A hit that comes before the miss in time, though after it in the program, would have started the fill itself.
        cycle.set(min(line.readyAt, cycle.plus(line.payload)));
        line.readyAt.set(cycle);
      }),
    fill(line, fetch, level) {
      const requested = hold(cycle);
      const limit = level && registers[level];
      limit?.awaitRoom(cycle);
      fetch();
      limit?.add(requested, cycle);
      line.payload.set(cycle.minus(requested));
      line.readyAt.set(cycle);
    },
    readMemory: () => cycle.set(bus.read(cycle, now)),
    writeBehind(read, lines) {
      if (path.freeWriteBacks) return read();
      const requested = hold(cycle);
      read();
      const left = hold(lines);
      repeatWhile(left, () => {
        bus.book(requested, now);
        left.add(-1);
      });
    },
    fork: () => timerFor(hold(cycle), now, path),
  };
}
