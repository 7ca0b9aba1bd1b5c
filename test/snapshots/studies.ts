import { temporaryFolder } from "../support/temporary-folder.js";

/** One dump of gem5's statistics, which were reset at the cycle `since`. */
export function dumpOf(instructions: number, cycles: number, since = 0) {
  return `
---------- Begin Simulation Statistics ----------
simTicks ${500 * cycles}
finalTick ${500 * (since + cycles)}
system.cpu.numCycles ${cycles}
system.cpu.commitStats0.numInsts ${instructions}
---------- End Simulation Statistics   ----------
`;
}

const SCRIPT = `
  const [snapshot, out, measured, ...others] = process.argv.slice(1);
  const cpi = Number(/(\\d+)\\.elf$/.exec(snapshot)[1]);
  require("fs").writeFileSync(out + "/stats.txt", (${dumpOf})(measured, cpi * measured));
  console.log(...others);`;

/** A simulator for which the CPI of each sample is its number. */
export const SIMULATOR = [process.execPath, "-e", SCRIPT, "{snapshot}", "{out}", "{measured}", "{skip}", "{arguments}"];

/** A folder with a manifest of version 1, whose snapshots are empty. */
export function smallStudy(count: number, changes = {}) {
  const samples = Array.from({ length: count }, (_, index) => ({
    ...{ name: `sample-${index + 1}`, start: 1000 * index, instructions: 1000 },
    ...{ weight: 1 / count, skip: 500, measured: 1000 },
  }));
  const manifest = {
    ...{ version: 1, program: "mine", fingerprint: "0", instructions: 1e6, method: "smarts", seed: 1, draws: 30 },
    ...{ warmUp: 0, touch: 0, arguments: ["--counted"], samples, ...changes },
  };
  const snapshots = Object.fromEntries(samples.map(({ name }) => [`${name}.elf`, ""]));
  return temporaryFolder({ ...snapshots, "manifest.json": JSON.stringify(manifest) });
}
