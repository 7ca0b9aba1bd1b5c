// Phaselab's own runs of a snapshot that it has written.
import { readUserFile } from "../../base/user-files.js";
import { withProcess } from "../../programs/start.js";
import { Process, type ProcessOptions } from "../../riscv/process.js";
import type { Machine } from "../../timing/machine-type.js";
import { Simulator } from "../../timing/simulator.js";

export interface Counts {
  readonly skip: number;
  readonly measured: number;
}

function start(path: string, args: readonly string[], onMarker?: ProcessOptions["onMarker"]): Process {
  return new Process(readUserFile(path), {
    name: path,
    argv: ["snapshot", ...args],
    keepCodeAfter: Infinity,
    onMarker,
  });
}

/** Where its m5ops start and end the measurement. */
export function markedCounts(path: string): Counts {
  let skip = 0;
  let end = 0;
  const onMarker: ProcessOptions["onMarker"] = (marker, instructions) => {
    if (marker === "reset_stats") skip = instructions;
    if (marker === "dump_stats") end = instructions;
  };
  withProcess(start(path, [], onMarker), (process) => process.skip(Infinity));
  return { skip, measured: end - skip };
}

/** All of it is simulated in detail, as it will be elsewhere. */
export function cpiOfSnapshot(path: string, args: readonly string[], counts: Counts, machine: Machine): number {
  return withProcess(start(path, args), (process) => {
    const simulator = new Simulator(process, machine);
    simulator.warmUp(counts.skip);
    const { cycles, instructions } = simulator.warmUp(counts.measured);
    // A few instructions can all commit in the cycle of the one before them.
    return Math.max(1, cycles) / instructions;
  });
}
