// Studies by snapshots, against the full runs of the gem5.fast on PATH. With --keep FOLDER, what has finished is not run
// again, and the tables of data/results/gem5/ are written there.
import { csvFormat } from "d3-dsv";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { record, workload } from "phaselab";
import { combineSamples, exportSamples, runSamples } from "phaselab/formats";
import { sampleCorrelation, sum } from "simple-statistics";
import { DEFAULT_DRAWS, DEFAULT_LENGTH } from "../../dist/exchange/snapshots/choose.js";
import { drawSamples, inBands, sampleBoundaries } from "../../dist/exchange/snapshots/draw.js";
import { estimateCpi, LEAST_COLD_START } from "../../dist/exchange/snapshots/estimate.js";
import { GEM5_SCRIPT } from "../../dist/exchange/snapshots/export-samples.js";
import { totals } from "../../dist/model/reader-of.js";
import { seededRandom } from "../../dist/stats/random.js";
import { findPeer } from "./find-peer.js";
import { fullRun } from "./gem5/full-run.js";
import { withScratchFolder } from "./scratch-folder.js";
import { atMost } from "./target.js";

/** Named before any was run in gem5, for their kinds: packing, compiling, pointers, a database, sparse and dense floats. */
const FIRST = ["xz", "gcc", "mcf", "sqlite", "glpk", "tachyon"].map((name) => `debian/${name}`);
/** Named once the interval had been widened for one of those, and before any of these was run. They get only the default start. */
const LATER = ["lua", "soplex", "sjeng"].map((name) => `debian/${name}`);
const PROGRAMS = [...FIRST, ...LATER];

/** The last is the default, and is the study itself. The others have fewer samples, as each is paired with the full run. */
const STARTS = {
  neither: { warmUp: 0, touch: 0, samples: 30 },
  "warm-up": { touch: 0, samples: 30 },
  touching: { warmUp: 0, samples: 30 },
  both: {},
};
const SEEDS = 1000;
const TIMED = ["bash", "-c", `TIMEFORMAT='seconds %U %S'; time "$@"`, "bash"];

async function kept(folder, name, compute) {
  const path = join(folder, `${name}.json`);
  if (existsSync(path)) return JSON.parse(readFileSync(path, "utf8"));
  const own = join(folder, name);
  rmSync(own, { recursive: true, force: true });
  mkdirSync(own, { recursive: true });
  const result = await compute(own);
  writeFileSync(path, JSON.stringify(result));
  return result;
}

async function study(gem5, program, folder, options) {
  const manifest = await exportSamples(program, folder, options);
  await runSamples(folder, [...TIMED, gem5, "-d", "{out}", join(folder, GEM5_SCRIPT), "{snapshot}"]);
  const secondsOf = ({ name }) => {
    const [, user, system] = /seconds (\S+) (\S+)\s*$/.exec(
      readFileSync(join(folder, "results", name, "output.txt"), "latin1"),
    );
    return Number(user) + Number(system);
  };
  return { manifest, ...combineSamples(folder), seconds: sum(manifest.samples.map(secondsOf)) };
}

/** Of studies replayed from the two full runs, and so with no cold start. */
function coverageOf(boundaries, ours, theirCpis, truth) {
  const order = inBands(ours);
  const control = { cpi: sum(ours) / boundaries.at(-1) };
  const holds = (seed) => {
    const drawn = drawSamples(boundaries, ours, order, DEFAULT_DRAWS, seededRandom(seed));
    const samples = drawn.map(({ start, end, weight }) => {
      const cpi = ours[start / DEFAULT_LENGTH] / (end - start);
      return { weight, control: { snapshotCpi: cpi, fullRunCpi: cpi } };
    });
    const cpis = drawn.map(({ start }) => theirCpis[start / DEFAULT_LENGTH]);
    const [low, high] = estimateCpi({ draws: DEFAULT_DRAWS, control, samples }, cpis, 0.997).interval;
    return low <= truth && truth <= high;
  };
  return Array.from({ length: SEEDS }, (_, seed) => seed + 1).filter(holds).length / SEEDS;
}

async function tablesOf(gem5, name, scale, folder) {
  const program = workload(name, { scale });
  const full = await kept(folder, "full", (own) => fullRun(gem5, program, own));
  const studies = {};
  const starts = LATER.includes(name) ? ["both"] : Object.keys(STARTS);
  for (const start of starts.toReversed())
    studies[start] = await kept(folder, start, (own) => study(gem5, program, own, STARTS[start]));
  const simpoint = await kept(folder, "simpoint", (own) => study(gem5, program, own, { method: "simpoint" }));

  const { recording, truth } = await record(program, "gem5-wide");
  const boundaries = sampleBoundaries(truth.instructions, DEFAULT_LENGTH);
  const ours = full.cycles.map((_, index) =>
    totals(recording, boundaries[index] / 1000, Math.ceil(boundaries[index + 1] / 1000)),
  );
  const theirCpis = full.cycles.map((cycles, index) => cycles / full.instructions[index]);
  const gem5Cpi = sum(full.cycles) / sum(full.instructions);
  const coldStartOf = ({ manifest, samples }) =>
    sum(
      samples.map(
        ({ weight, cpi }, index) => weight * (cpi / theirCpis[manifest.samples[index].start / DEFAULT_LENGTH] - 1),
      ),
    );
  const { seconds, manifest, samples } = studies.both;
  const cpis = samples.map((sample) => sample.cpi);
  const { cpi, interval } = estimateCpi(manifest, cpis, 0.997, LEAST_COLD_START);
  const [unwidenedLow, unwidenedHigh] = estimateCpi(manifest, cpis, 0.997).interval;
  return {
    studies: {
      program: name,
      instructions: truth.instructions,
      gem5Instructions: sum(full.instructions),
      gem5Cpi,
      phaselabCpi: truth.cpi,
      estimate: cpi,
      low: interval[0],
      high: interval[1],
      unwidenedLow,
      unwidenedHigh,
      simpointCpi: simpoint.cpi,
      simpoints: simpoint.samples.length,
      fullSeconds: full.seconds,
      samplesSeconds: seconds,
      simpointSeconds: simpoint.seconds,
      l2Misses: truth.l2Misses,
      gem5L2Misses: full.l2Misses,
      correlation: sampleCorrelation(
        ours.map(({ cycles, instructions }) => cycles / instructions),
        theirCpis,
      ),
      coverage: coverageOf(
        boundaries,
        ours.map(({ cycles }) => cycles),
        theirCpis,
        gem5Cpi,
      ),
    },
    samples: manifest.samples.map(({ start, weight, control }, index) => {
      const gem5FullRunCpi = theirCpis[start / DEFAULT_LENGTH];
      return { program: name, start, weight, ...control, gem5Cpi: samples[index].cpi, gem5FullRunCpi };
    }),
    "cold-start": starts.map((start) => ({
      program: name,
      start,
      inGem5: coldStartOf(studies[start]),
      inPhaselab: studies[start].coldStart,
    })),
  };
}

const rounded = (row) =>
  Object.fromEntries(
    Object.entries(row).map(([name, value]) => [name, value % 1 ? Number(value.toPrecision(6)) : value]),
  );

export default async function ({ programs = PROGRAMS, scale = "small", keep }) {
  const gem5 = findPeer("gem5.fast");
  if (gem5 === undefined) return [];
  const measure = async (folder) => {
    const all = [];
    for (const name of programs)
      all.push(await tablesOf(gem5, name, scale, join(folder, `${name.replace("/", "-")}-${scale}`)));
    for (const table of ["studies", "samples", "cold-start"])
      writeFileSync(
        join(folder, `${table}.csv`),
        `${csvFormat(all.flatMap((tables) => tables[table]).map(rounded))}\n`,
      );
    return all.map(({ studies: row }) => {
      const error = row.estimate / row.gem5Cpi - 1;
      return {
        program: row.program,
        error,
        target: atMost(0.03, Math.abs(error)),
        "interval holds": row.low <= row.gem5Cpi && row.gem5Cpi <= row.high,
        unwidened: row.unwidenedLow <= row.gem5Cpi && row.gem5Cpi <= row.unwidenedHigh,
        "SimPoint's error": row.simpointCpi / row.gem5Cpi - 1,
        "Phaselab's error": row.phaselabCpi / row.gem5Cpi - 1,
        "share of gem5's time": row.samplesSeconds / row.fullSeconds,
      };
    });
  };
  return keep ? measure(keep) : withScratchFolder(measure);
}
