import { Signal, Trap } from "../../program-error.js";
import type { Wait } from "./wait.js";

/** Every thread waits, and nothing is left that could wake one. */
export function deadlockOf(waits: readonly Wait[]): Trap {
  const causes = [...new Set(waits.map(({ what }) => what))];
  const counted = causes.map((cause) => `${waits.filter(({ what }) => what === cause).length} ${cause}`);
  const state =
    waits.length === 1
      ? `the program waits ${causes[0]}, and no other process or thread runs`
      : `all ${waits.length} threads wait: ${counted.join(", ")}`;
  return new Trap(`deadlock: ${state}`, Signal.badSystemCall);
}
