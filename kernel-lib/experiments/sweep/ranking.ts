import { logAverage } from "simple-statistics";
import { joinReports, type PartReport, withReports } from "../../model/part-report.js";
import type { Fitted } from "../../samplers/paired/estimate.js";
import { marginOf } from "../../samplers/paired/margin.js";
import type { MachineChanges } from "../../timing/machine-type.js";
import { type EventRates, meanRates } from "./event-rates.js";
import type { Design } from "./grid.js";

type Interval = [low: number, high: number];

/** One design on one program. */
export type Outcome = Fitted & { rates: EventRates; parts?: readonly PartReport[] };

interface Figures extends EventRates {
  cpi: number;
  interval: Interval;
  /** The base machine's CPI over this design's. */
  speedup: number;
  speedupInterval: Interval;
  /** The storage of each typed part, if there are any, and its counters over the whole of the programs. */
  parts?: readonly PartReport[];
}

/** A sweep's figures for one design on one program. */
export interface ProgramEstimate extends Figures {
  program: string;
}

/** Over several programs, its CPI and speedup are geometric means, and its rates of events arithmetic ones. */
export interface DesignEstimate extends Figures {
  design: string;
  /** As `machine(base, changes)` takes them. */
  changes: MachineChanges;
  /** From 1, for the lowest CPI. */
  rank: number;
  /** The ranks of the designs that it cannot be told apart from. */
  tiedWith: number[];
  programs: ProgramEstimate[];
}

export type BaseEstimate = Omit<Figures, "speedup" | "speedupInterval">;

const cpiOf = (fits: readonly Fitted[]): number =>
  fits.length === 1 ? fits[0].cpi : logAverage(fits.map(({ cpi }) => cpi));

const around = (value: number, margin: number): Interval => [value * (1 - margin), value * (1 + margin)];

/** Each design and the base are given by their fits to each program. The designs stay in their order. */
export function rankDesigns(
  designs: readonly Design[],
  fits: readonly Outcome[][],
  base: readonly Outcome[],
  programs: readonly string[],
  confidence: number,
): { designs: DesignEstimate[]; base: BaseEstimate } {
  const figuresOf = (own: readonly Outcome[], against: readonly Fitted[]): Figures => {
    const [cpi, speedup] = [cpiOf(own), cpiOf(against) / cpiOf(own)];
    const [interval, speedupInterval] = [
      around(cpi, marginOf(confidence, own)),
      around(speedup, marginOf(confidence, own, against)),
    ];
    const figures = { cpi, interval, speedup, speedupInterval, ...meanRates(own.map(({ rates }) => rates)) };
    return withReports(figures, joinReports(own.map(({ parts = [] }) => parts)));
  };
  const figures = fits.map((own) => figuresOf(own, base));
  const order = [...designs.keys()].sort((a, b) => figures[a].cpi - figures[b].cpi);
  const ties = order.map((): number[] => []);
  for (const [rank, better] of order.entries()) {
    for (let lower = rank + 1; lower < order.length; lower++) {
      const worse = order[lower];
      // Intervals that do not overlap need no closer look.
      if (figures[worse].interval[0] > figures[better].interval[1]) continue;
      if (1 - figures[better].cpi / figures[worse].cpi > marginOf(confidence, fits[better], fits[worse])) continue;
      ties[rank].push(lower + 1);
      ties[lower].push(rank + 1);
    }
  }
  const { cpi, interval, parts } = figuresOf(base, base);
  return {
    base: withReports({ cpi, interval, ...meanRates(base.map(({ rates }) => rates)) }, parts),
    designs: designs.map(({ name, changes }, index) => ({
      ...{ design: name, changes, ...figures[index] },
      ...{ rank: order.indexOf(index) + 1, tiedWith: ties[order.indexOf(index)] },
      programs: programs.map((program, place) => ({ program, ...figuresOf([fits[index][place]], [base[place]]) })),
    })),
  };
}
