import { join } from "node:path";
import { showTable } from "phaselab";
import { timeless } from "../support/debian.js";
import { qemu } from "./qemu.js";
import { execOurs, runOurs } from "./run-ours.js";
import { withScratchFolder } from "./scratch-folder.js";
import { simplescalar } from "./simplescalar.js";
import { speedPrograms, SQLITE, SUITE } from "./speed-programs.js";
import { meanSeries, overPeer, overPeerByWall, speedRow } from "./speed-rows.js";
import { formatSpread } from "./spread.js";
import { takeTurns } from "./take-turns.js";
import { atLeast } from "./target.js";

const moving =
  (move) =>
  (program, cache, { length }) =>
    runOurs(program, move, cache, length);

/**
 * A target is for the programs' geometric mean and for the worst of them, given how many instructions they run. A
 * first run's `wallTarget` is for both.
 */
export const MODES = {
  functional: {
    // qemu can't be stopped at an instruction.
    run: (program, cache, { scale }) => execOurs(program, scale, cache),
    peer: "qemu-riscv64",
    prepare: qemu,
    targets: (length) => (length < 1e9 ? [0.5] : [1, 0.8]),
    wallTarget: (length) => (length < 1e9 ? 0.6 : 1),
  },
  warming: { run: moving("warm"), peer: "sim-cache", prepare: simplescalar, targets: () => [6] },
  detailed: { run: moving("measure"), peer: "sim-outorder", prepare: simplescalar, targets: () => [12] },
};

const NOTES = `MIPS are per second of processor time, over all threads of the whole process, for us and the peers alike.
A program's first run in a mode finds no kept code. Its second translates it whole, and the rounds come after that.
The functional mode is \`phaselab exec\`. Each of its rounds has a first run too, which is also timed by the wall-clock.
Each figure of the rounds is their median, with the lowest and highest ratio in brackets.
Our machine is simplescalar, which is sim-outorder's defaults, and sim-cache is given the same caches and TLBs.
Our warming also trains the branch predictor, which sim-cache does not have.`;

function seriesOf(program, { run, peer, runPeer, wallTarget }, folder, options) {
  const runWith = (cache) => run(program, join(folder, cache), options);
  const [earliest, second] = [runWith("kept"), runWith("kept")];
  return Array.from({ length: options.rounds }, (_, round) => {
    const first = wallTarget ? runWith(`empty ${round}`) : earliest;
    const [theirs, ours] = takeTurns(
      round,
      () => runPeer?.(program, round),
      () => runWith("kept"),
    );
    // A peer that gives no instruction count has run our executable.
    const { instructions = ours.instructions, stdout = ours.stdout } = theirs ?? {};
    const wrong = [first, second, ours].find((one) => timeless(one.stdout) !== timeless(stdout));
    if (wrong) throw new Error(`${program.name}: ${peer} printed\n${stdout}\nbut we\n${wrong.stdout}`);
    const byWall = ({ wallSeconds }) => instructions / wallSeconds / 1e6;
    return {
      instructions: ours.instructions,
      first: first.mips,
      second: second.mips,
      ours: ours.mips,
      ...(theirs && { theirs: instructions / theirs.seconds / 1e6 }),
      ...(theirs && wallTarget && { firstByWall: byWall(first), theirsByWall: byWall(theirs) }),
    };
  });
}

function worstBy(ratioOf, seriesByProgram) {
  const [[program, series]] = seriesByProgram.toSorted(([, a], [, b]) => ratioOf(a).median - ratioOf(b).median);
  return [`the worst, ${program}`, series];
}

function processorTimeRows(name, mean, seriesByProgram) {
  const { peer, targets, wallTarget } = MODES[name];
  const [forMean, forEach = forMean] = targets(mean[1][0].instructions);
  return [mean, worstBy(overPeer, seriesByProgram)].map(([programs, series], index) => {
    const [first, later, target] = [overPeer(series, "first"), overPeer(series), [forMean, forEach][index]];
    return {
      mode: name,
      programs,
      peer,
      "first run": first.median.toFixed(2),
      "its target": wallTarget ? undefined : atLeast(target, first.median),
      "later runs": formatSpread(later),
      target: atLeast(target, later.median),
    };
  });
}

function wallClockRows(name, mean, seriesByProgram) {
  const { peer, wallTarget } = MODES[name];
  if (wallTarget === undefined) return [];
  return [mean, worstBy(overPeerByWall, seriesByProgram)].map(([programs, series]) => ({
    mode: `${name}, by wall-clock`,
    programs,
    peer,
    "first run": formatSpread(overPeerByWall(series)),
    "its target": atLeast(wallTarget(mean[1][0].instructions), overPeerByWall(series).median),
  }));
}

/** Shows a mode's table, and returns the rows that have targets. */
function report(name, seriesByProgram, scale) {
  const { peer } = MODES[name];
  const mean = [`geometric mean of ${seriesByProgram.length}`, meanSeries(seriesByProgram.map(([, series]) => series))];
  showTable(
    [...seriesByProgram, mean].map(([program, series]) => speedRow(program, series)),
    { caption: `${name} against ${peer}, workloads at scale ${scale}`, digits: 1, limit: Infinity },
  );
  console.log();
  if (!overPeer(mean[1])) return [{ mode: name, programs: mean[0], peer, target: "no peer" }];
  return [...processorTimeRows(name, mean, seriesByProgram), ...wallClockRows(name, mean, seriesByProgram)];
}

/** Our three modes beside the simulators that people use, per core, taking turns with them. */
export default async function measure({
  rounds = 2,
  scale = "small",
  programs: names = [...SUITE, SQLITE[0]],
  modes = Object.keys(MODES),
  length,
}) {
  const programs = speedPrograms(names, scale);
  console.log(NOTES);
  const rows = [];
  for (const name of modes) {
    const mode = { ...MODES[name], runPeer: MODES[name].prepare(MODES[name].peer) };
    const all = await withScratchFolder((folder) =>
      programs.map((program, index) => {
        console.error(`${name}: ${program.name}`);
        return [program.name, seriesOf(program, mode, join(folder, String(index)), { rounds, length, scale })];
      }),
    );
    rows.push(...report(name, all, scale));
  }
  return rows;
}
