import { availableParallelism } from "node:os";
import { machine, recordAll } from "phaselab";
import { withScratchFolder } from "./scratch-folder.js";

export const quietly = { onProgress: () => undefined };

export async function timed(work) {
  const [start, used] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(used);
  return { result, wall: (performance.now() - start) / 1000, processor: (user + system) / 1e6 };
}

/** With no kept code either. */
export const fromCold = (work) =>
  withScratchFolder(async (folder) => {
    const before = process.env.PHASELAB_CACHE;
    process.env.PHASELAB_CACHE = folder;
    try {
      return await work(folder);
    } finally {
      if (before === undefined) delete process.env.PHASELAB_CACHE;
      else process.env.PHASELAB_CACHE = before;
    }
  });

/** One full run on each core at once, less the functional run that finds the program's length. */
export async function fullRuns(program, base) {
  const robs = Array.from({ length: availableParallelism() }, (_, core) => machine(base).core.rob + 16 * core);
  const machines = robs.map((rob) => machine(base, { core: { rob } }));
  await recordAll([program], [], quietly);
  const { result: runs, wall, processor } = await timed(() => recordAll([program], machines, quietly));
  return { runs, truth: runs[0].truth, wall: wall / robs.length, processor: processor / robs.length };
}
