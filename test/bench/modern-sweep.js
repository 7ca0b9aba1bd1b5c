import { sweep } from "phaselab";
import { fromCold, fullRuns, quietly, timed } from "./from-cold.js";
import { HELD_OUT } from "./held-out.js";
import { speedPrograms } from "./speed-programs.js";
import { atLeast } from "./target.js";

const COMMON = { "core.rob": [128, 256, 384, 512], "l2.bytes": ["640KB", "1280KB", "2560KB"] };
const PREFETCHERS = ["none", "next-line", "stride"];
/** Thirty-six designs each. Those that differ in the L1's prefetcher share less of a pass. */
const GRIDS = {
  "the L1's prefetcher": { ...COMMON, "l1d.prefetcher": PREFETCHERS },
  "the L2's prefetcher": { ...COMMON, "l2.prefetcher": PREFETCHERS },
};

/** Designs of `modern` from a cold store, against as many times a full run. Both use all cores. */
export default async function measure({ scale = "ref", programs = HELD_OUT }) {
  const rows = [];
  for (const program of speedPrograms(programs, scale)) {
    console.error(program.name);
    const full = await fromCold(() => fullRuns(program, "modern"));
    for (const [name, grid] of Object.entries(GRIDS)) {
      const { result, wall, processor } = await fromCold(() => timed(() => sweep(program, "modern", grid, quietly)));
      const designs = result.objects();
      const times = (designs.length * full.wall) / wall;
      const asBase = designs.find(({ speedupInterval: [low, high] }) => low === 1 && high === 1);
      rows.push({
        program: program.name,
        "instructions (M)": full.truth.instructions / 1e6,
        grid: name,
        seconds: wall,
        "times as fast": times,
        target: atLeast(15, times),
        "by processor time": (designs.length * full.processor) / processor,
        "widest ± (%)": 100 * Math.max(...designs.map(({ cpi, interval }) => interval[1] / cpi - 1)),
        "base's error (%)": 100 * (asBase.cpi / full.truth.cpi - 1),
      });
    }
  }
  return rows;
}
