// A sweep's draws, estimates and stopping rule, with each unit's cycles read from full runs. That makes a seed take
// milliseconds. It leaves out only the warm-up's error, and the allowance for it.
import { UNIT } from "phaselab";
import { inMemory } from "../../dist/base/spool.js";
import { wholeRunOf } from "../../dist/experiments/record.js";
import { fitRounds } from "../../dist/experiments/sweep/fit.js";
import { shortfall } from "../../dist/experiments/sweep/sweep.js";
import { observe } from "../../dist/experiments/tasks/whole-run.js";
import { PLAIN_EVENTS, POINT_EVENTS } from "../../dist/model/point-events.js";
import { drawer, drawnFor, roundsFor } from "../../dist/samplers/paired/draws.js";
import { exactCpi } from "../../dist/samplers/paired/estimate.js";
import { marginOf } from "../../dist/samplers/paired/margin.js";
import { steering } from "../../dist/samplers/paired/steering.js";
import { boundsOf, warmUpFor } from "../../dist/timing/live-points/bounds.js";
import { Capture } from "../../dist/timing/live-points/capture.js";
import { causesOn, everyCause, meaningsOn } from "../../dist/timing/live-points/meanings.js";
import { PointTimer } from "../../dist/timing/live-points/point-timer.js";
import { Signals } from "../../dist/timing/live-points/signals.js";

const WIDTH = POINT_EVENTS.length;

/** Which of a pass's counts make up each event on a machine. */
function termsOn(signals, machine) {
  const own = meaningsOn(signals, machine).filter(
    ({ event, isMinor }) => event && (!isMinor || event === "writeBacks"),
  );
  return [
    ...PLAIN_EVENTS.map((_, index) => [index, index]),
    ...own.map(({ signal, event }) => [PLAIN_EVENTS.length + signal, POINT_EVENTS.indexOf(event)]),
  ];
}

/** One pass over the program of some runs, the base machine's first. */
export function passOver(runs) {
  const machines = runs.map(({ machine }) => machine);
  const wholeRun = wholeRunOf(runs[0]);
  const bounds = boundsOf(machines, 0);
  const signals = new Signals(bounds);
  const chancesOf = steering(wholeRun.instructions, everyCause(signals));
  const chances = [];
  const designs = machines.map((machine, index) => ({
    causes: causesOn(signals, machine),
    terms: termsOn(signals, machine),
    cycles: runs[index].recording.cycles,
    events: new Uint16Array(WIDTH * Math.ceil(wholeRun.instructions / UNIT)),
  }));
  const see = (seen) => {
    chances.push(chancesOf(seen));
    for (const { terms, events } of designs)
      for (const [count, event] of terms) events[WIDTH * seen.unit + event] += seen.causes[count];
  };
  const library = observe(wholeRun, new Capture(bounds, machines[0], { shelves: 0, see }, inMemory));
  const totals = machines.map((machine) => new PointTimer(library, machine, 0).totalEvents());
  return { runs, chances, designs, totals };
}

function timingsOf(kept, round, { causes, events, cycles }, totalEvents) {
  const draws = kept.flatMap((point) => {
    const { copies, weight } = drawnFor(point, round, (cause) => causes.has(cause));
    return Array(copies).fill({ unit: point.unit, weight });
  });
  const ofDraws = new Uint32Array(WIDTH * draws.length);
  draws.forEach(({ unit }, row) => ofDraws.set(events.subarray(WIDTH * unit, WIDTH * (unit + 1)), WIDTH * row));
  return {
    units: draws.map(({ unit }) => unit),
    weights: draws.map(({ weight }) => weight),
    cycles: draws.map(({ unit }) => cycles[unit]),
    events: ofDraws,
    totalEvents,
    landed: kept.reduce((landed, { draw }) => landed + draw.copies, 0),
    lackingCycles: [],
  };
}

/** A fit for each run of a pass. */
export function sweepWith(seed, { runs, chances, designs, totals }, tolerance = 0.03) {
  const { instructions } = runs[0].truth;
  const mostRounds = roundsFor(instructions / (UNIT + Math.max(...runs.map(({ machine }) => warmUpFor(machine))))) - 1;
  const timed = designs.map(() => []);
  for (let round = 0; round < mostRounds; round++) {
    const draw = drawer(seed, round);
    const kept = [];
    for (const ofUnit of chances) {
      const drawn = draw(ofUnit);
      if (drawn) kept.push({ unit: ofUnit.unit, ...drawn });
    }
    designs.forEach((design, at) => timed[at].push(timingsOf(kept, round, design, totals[at])));
    const fits = runs.map(({ machine }, at) => fitRounds(instructions, machine, timed[at]));
    if (shortfall(fits, 0.997) <= tolerance) return fits;
  }
  return runs.map(({ truth }) => exactCpi(truth.cpi));
}

export const coverageOn = (pass, seeds) => coverageOf(pass.runs, seeds, (seed) => sweepWith(seed, pass));

/** For each run: the share of seeds whose intervals hold its CPI and its speedup, and their mean half-widths. */
export function coverageOf(runs, seeds, fitsWith) {
  const rows = runs.map(() => ({ cpi: 0, speedup: 0, cpiMargin: 0, speedupMargin: 0, units: 0, inFull: 0 }));
  for (let seed = 1; seed <= seeds; seed++) {
    const fits = fitsWith(seed);
    fits.forEach((fitted, design) => {
      const [cpiMargin, speedupMargin] = [marginOf(0.997, [fitted]), marginOf(0.997, [fitted], [fits[0]])];
      const ratio = runs[design].truth.cpi / fitted.cpi;
      const sample = {
        cpi: Math.abs(ratio - 1) <= cpiMargin,
        speedup: Math.abs(runs[0].truth.cpi / fits[0].cpi / ratio - 1) <= speedupMargin,
        ...{ cpiMargin, speedupMargin, units: fitted.errors.length, inFull: fitted.errors.length === 0 },
      };
      for (const [name, value] of Object.entries(sample)) rows[design][name] += value;
    });
  }
  return rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, total]) => [name, total / seeds])));
}
