// A sweep by stretches, with every stretch timed once on each machine. A seed then takes milliseconds.
import { wholeRunOf } from "../../dist/experiments/record.js";
import { fitRounds } from "../../dist/experiments/sweep/fit.js";
import { shortfall } from "../../dist/experiments/sweep/sweep.js";
import { StretchDraws } from "../../dist/experiments/tasks/stretch-draws.js";
import { throughRun } from "../../dist/experiments/tasks/whole-run.js";
import { stretchesOf } from "../../dist/timing/stretches/cutting.js";
import { StretchTimer } from "../../dist/timing/stretches/timer.js";
import { Warmer } from "../../dist/timing/stretches/warmer.js";

/** For each stretch: its length, and its events, cycles and mispredictions on each run's machine. */
export function everyStretch(runs) {
  const machines = runs.map(({ machine }) => machine);
  const warmers = machines.map((machine) => new Warmer(machine));
  const timers = machines.map((machine) => new StretchTimer(machine));
  const timedOn = (stretch, design) => {
    const warmed = warmers[design].warm(stretch);
    return { events: warmed.events, ...timers[design].time(warmed) };
  };
  return throughRun(wholeRunOf(runs[0]), {}, (source) =>
    Array.from(stretchesOf(source, machines[0].storeSets?.clearEvery), (stretch) => ({
      length: stretch.instructions,
      timed: machines.map((_, design) => timedOn(stretch, design)),
    })),
  );
}

/** A fit for each run. It takes as many rounds as it needs, however short the program is. */
export function stretchSweepWith(seed, runs, stretches, tolerance = 0.03) {
  const { instructions } = runs[0].truth;
  const timer = { time: ({ cycles, mispredictions }) => ({ cycles, mispredictions }) };
  const designs = runs.map((_, warmer) => ({ warmer, timer }));
  for (const rounds = []; ;) {
    const draws = new StretchDraws(designs, { instructions, seed, round: rounds.length });
    for (const { length, timed } of stretches) draws.see(length, timed);
    rounds.push(draws.timings());
    const ofDesign = (design) => rounds.map((timings) => timings[design]);
    const fits = runs.map(({ machine }, design) => fitRounds(instructions, machine, ofDesign(design)));
    if (shortfall(fits, 0.997) <= tolerance) return fits;
  }
}
