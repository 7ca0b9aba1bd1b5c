import { readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { machine, sampleLive, sweep } from "phaselab";
import { turboSmarts } from "phaselab/samplers";
import { sum } from "simple-statistics";
import { Store } from "../../dist/store/store.js";
import { fromCold, fullRuns, quietly, timed } from "./from-cold.js";
import { HELD_OUT } from "./held-out.js";
import { speedPrograms } from "./speed-programs.js";
import { atLeast, atMost } from "./target.js";

const BASE = "ar-1";
const COMMON = { "core.rob": [16, 32, 48, 64, 128], "l2.bytes": [128, 256, 512, 1024, 2048].map((kb) => 1024 * kb) };
/** A hundred designs each. Every size of L1 makes the pass slower. */
const GRIDS = {
  "one L1": { ...COMMON, "core.issueWidth": [2, 3, 4, 6] },
  "four L1s": { ...COMMON, "l1d.bytes": [8, 16, 32, 64].map((kb) => 1024 * kb) },
};
const FURTHER = [20, 24, 40, 56, 96];

/** Processor seconds, if one pass of live-points served all these designs. Other L1s or larger L2s would take more passes. */
async function turboSmartsFor(program, designs) {
  const onCore = (rob) => timed(() => sampleLive(program, machine(BASE, { core: { rob } }), turboSmarts(), quietly));
  // Only the second has to unpack the stored points.
  const [first, second, further] = [await onCore(32), await onCore(48), await onCore(64)];
  return first.processor + second.processor + (designs - 2) * further.processor;
}

async function sweepThenFurther(program, grid, folder) {
  const first = await timed(() => sweep(program, BASE, grid, quietly));
  const libraries = readdirSync(folder).filter((name) => name.startsWith("livePoints-"));
  const further = [];
  for (const rob of FURTHER)
    further.push((await timed(() => sweep(program, BASE, { "core.rob": [rob] }, quietly))).wall);
  const more = await timed(() =>
    sweep(program, BASE, { ...COMMON, "core.rob": FURTHER.map((rob) => rob + 2) }, quietly),
  );
  const { shelves } = new Store().read(basename(libraries[0], ".entry")).library;
  const bytes = sum(libraries.map((name) => statSync(join(folder, name)).size));
  const points = sum(shelves.map(({ index }) => index.length));
  return { ...first, further, among: more.wall / more.result.numRows(), bytes: bytes / points };
}

/** A hundred designs from a cold store, against a hundred times a full run. Both use all cores. */
export default async function measure({ scale = "ref", programs = HELD_OUT }) {
  const rows = [];
  for (const program of speedPrograms(programs, scale)) {
    console.error(program.name);
    const full = await fromCold(() => fullRuns(program, BASE));
    const turbo = await fromCold(() => turboSmartsFor(program, 100));
    for (const [name, grid] of Object.entries(GRIDS)) {
      const { result, wall, processor, further, among, bytes } = await fromCold((at) =>
        sweepThenFurther(program, grid, at),
      );
      const [times, slowest] = [(100 * full.wall) / wall, Math.max(...further)];
      rows.push({
        program: program.name,
        "instructions (M)": full.truth.instructions / 1e6,
        grid: name,
        seconds: wall,
        "times as fast": times,
        target: atLeast(50, times),
        "against TurboSMARTS, by processor time": turbo / processor,
        "by processor time": (100 * full.processor) / processor,
        "a further design: mean (s)": sum(further) / further.length,
        slowest,
        "its target": atMost(0.2, slowest),
        "each of 25 more": among,
        "widest ± (%)": 100 * Math.max(...result.objects().map(({ cpi, interval }) => interval[1] / cpi - 1)),
        "KB a point": bytes / 1e3,
      });
    }
  }
  return rows;
}
