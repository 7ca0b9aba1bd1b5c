import { machine, recordAll, sample, trials } from "phaselab";
import { analyseAll, HLS_RUNGS, hlsErrors, hlsSubjects, publishedPrograms, thinningOf } from "phaselab/papers";
import { withRungs } from "phaselab/papers";
import { bbda, coasts, profileAll } from "phaselab/samplers";
import { fromCold, quietly, timed } from "./from-cold.js";
import { atMost } from "./target.js";

const runsOf = (paper, machines) => recordAll(publishedPrograms(paper), machines, quietly);

// Each gives the step of its notebook for a value that no published answer has.

async function ofPgss() {
  const runs = await runsOf("pgss", ["pgss"]);
  const usual = { period: 1e6, spacing: 1e6, bound: "by-weight", resolution: thinningOf(runs[0]).resolution };
  const step = (changes) => () => trials(runs, [{ method: "pgss", options: { ...usual, ...changes } }], 1, quietly);
  return { "PGSS: a threshold": step({ threshold: 0.07 }), "PGSS: a bound": step({ tolerance: 0.05 }) };
}

async function ofCoasts() {
  const runs = await runsOf("coasts", ["coasts-a"]);
  await profileAll(runs, ["loops", "blocks"]);
  const step = (aimedIterations) => () => runs.map((run) => sample(run, coasts({ aimedIterations, folded: true })));
  step(432)();
  return { "COASTS: a level": step(100) };
}

async function ofBbda() {
  const runs = await runsOf("bbda", ["coasts-a"]);
  const step = (match) => () => runs.map((run) => sample(run, bbda({ match, folded: true })));
  step(0.5)();
  return { "BBDA: a match": step(0.3) };
}

async function ofAr() {
  const runs = await runsOf("ar-vs-smarts", ["ar-1", "ar-2"]);
  const options = { tolerance: 0.04, initialSamples: 2000, grid: thinningOf(runs[0]).grid };
  return { "AR: a bound": () => analyseAll("estimate", runs, [{ method: "ar", options }], quietly) };
}

async function ofHls() {
  const base = machine("simplescalar", { memory: { freeWriteBacks: true } });
  const programs = publishedPrograms("hls").filter(({ name }) => !name.includes("+"));
  const subjects = await hlsSubjects(programs, { window: 0.2, windowLimit: 1e9, machine: base, thin: 10_000 });
  const model = { ...withRungs(HLS_RUNGS.slice(1), { seed: 2 }), machine: base };
  return { "HLS: a model with another seed": () => hlsErrors(subjects, { model }) };
}

/** One changed setting on all of a paper's published programs, once they have been read. */
export default function measure() {
  return fromCold(async () => {
    const rows = [];
    for (const prepare of [ofPgss, ofCoasts, ofBbda, ofAr, ofHls]) {
      for (const [name, step] of Object.entries(await prepare())) {
        const { wall } = await timed(step);
        rows.push({ name, seconds: wall, target: atMost(2, wall) });
      }
    }
    return rows;
  });
}
