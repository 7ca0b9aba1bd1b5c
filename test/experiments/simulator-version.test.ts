import { expect, test } from "vitest";
import { sha256, SIMULATOR_VERSION } from "../../kernel-lib/programs/fingerprint.js";
import { record } from "../../kernel-lib/experiments/record.js";
import { workload } from "../../kernel-lib/programs/workloads.js";

/**
 * What each version computes. If the simulator's results have changed, raise SIMULATOR_VERSION and add a line. Edit the
 * last line only for a change to a workload or a machine, which is part of the store's keys already.
 */
const FINGERPRINTS: Record<number, string> = {
  1: "a84723a820b877ea",
};

const RUNS = [
  ["compiler", "simplescalar"],
  ["raytrace", "pgss"],
  ["stencil", "coasts-b"],
];

test("results do not change unless SIMULATOR_VERSION does, or the store would give stale ones", async () => {
  const hashes = [];
  for (const [name, machine] of RUNS) {
    const { cycles, robCycles, events } = (await record(workload(name, { scale: "tiny" }), machine)).recording;
    hashes.push(...[cycles, robCycles, ...Object.values(events)].map((column) => sha256(column.join())));
  }
  expect(sha256(hashes.join()).slice(0, 16)).toBe(FINGERPRINTS[SIMULATOR_VERSION]);
});
