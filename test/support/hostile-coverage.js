import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { assisted, profileAll, program, recordAll, sample } from "phaselab";
import { min } from "simple-statistics";
import { hostileCase } from "./hostile-programs.js";
import { coverageOn, passOver } from "./sweep-replay.js";

const ASSISTED_WARM_UP = 2000;
const quietly = { onProgress: () => undefined };

function assistedCoverage(run, cycles, seeds) {
  const { instructions, robCycles, events } = run.recording;
  const timed = { ...run, recording: { instructions, cycles, robCycles, events } };
  const estimates = Array.from({ length: seeds }, (_, seed) => sample(timed, assisted({ seed: seed + 1 })));
  return estimates.filter(({ covered }) => covered).length / seeds;
}

/** The share of seeds whose 99.7% intervals hold the truth, on the worse machine: replayed, and with live warming. */
export async function hostileCoverage(number, { length, seeds, folder }) {
  const { title, bytes, machines } = hostileCase(number, length);
  const path = join(folder, `hostile-${number}`);
  writeFileSync(path, bytes);
  const runs = await recordAll([program(path)], machines, quietly);
  await profileAll(runs, ["blocks"], quietly);
  const pass = passOver(runs, { keepsPoints: true });
  const replayed = runs.map(({ recording }) => recording.cycles);
  const live = runs.map((_, design) => pass.liveCycles(design));
  const briefly = runs.map((_, design) => pass.liveCycles(design, ASSISTED_WARM_UP));

  const sweeps = [replayed, live].map((cycles) => coverageOn(pass, cycles, seeds));
  const [sweepReplayed, sweepLive] = sweeps.map(([base, other]) => min([base.cpi, other.cpi, other.speedup]));
  const [assistedReplayed, assistedLive] = [replayed, briefly].map((cycles) =>
    min(runs.map((run, design) => assistedCoverage(run, cycles[design], seeds))),
  );
  const { units, inFull } = sweeps[1][1];
  return { title, coverage: { sweepReplayed, sweepLive, assistedReplayed, assistedLive }, units, inFull };
}
