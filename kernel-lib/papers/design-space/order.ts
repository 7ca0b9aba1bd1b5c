// Whether a method puts designs in their true order.
import { type ColumnTable, from, op } from "arquero";
import { sample } from "../../experiments/sample.js";
import type { Trial } from "../../experiments/trials/trials.js";
import { bbda } from "../../samplers/bbda/bbda.js";
import { type Checked, runOf } from "./checks.js";

/** For these trials and for the sweep: each pair of designs, its true `gap`, whether it is `reversed`, and its ratio's `error`. */
export function pairsOfDesigns(
  { runs, estimates }: Checked,
  trials: readonly (Trial & { name: string })[],
): ColumnTable {
  const ofMethods = trials.map((trial) => ({ ...trial, method: trial.name, design: trial.machine }));
  const ofSweep = estimates.flatMap(({ design, seed, programs }) =>
    programs.map((one) => ({ ...one, method: "Sweep", design, seed })),
  );
  const cpis = from(
    [...ofMethods, ...ofSweep].map(({ method, program, design, seed, cpi }) => {
      const real = runOf(runs, program, design).truth.cpi;
      return { method, program, design, seed, cpi, real };
    }),
  );
  return cpis
    .join(cpis, [["method", "program", "seed"]], undefined, { suffix: ["", "Worse"] })
    .filter((d) => d.real < d.realWorse)
    .derive({
      gap: (d) => d.realWorse / d.real - 1,
      reversed: (d) => (d.cpi > d.cpiWorse ? 1 : 0),
      error: (d) => op.abs(d.cpiWorse / d.cpi / (d.realWorse / d.real) - 1),
    });
}

/** The methods, from that which reverses the fewest pairs. */
export function ranking(pairs: ColumnTable): ColumnTable {
  return pairs
    .groupby("method")
    .rollup({
      pairs: op.count(),
      reversed: op.sum("reversed"),
      "widest gap reversed": (d) => op.max(d.reversed * d.gap),
      "mean error of a ratio": op.mean("error"),
      worst: op.max("error"),
    })
    .orderby("reversed", "mean error of a ratio");
}

/** Each reversed pair at its first seed, with the method's error on each design. */
export function reversals(pairs: ColumnTable): ColumnTable {
  return pairs
    .filter((d) => d.reversed)
    .dedupe("method", "program", "design", "designWorse")
    .derive({ "error on it": (d) => d.cpi / d.real - 1, "error on that": (d) => d.cpiWorse / d.realWorse - 1 })
    .select("method", "program", { design: "better" }, "error on it", { designWorse: "worse" }, "error on that", "gap");
}

/** For each of those that is BBDA's, the miss rates of its window beside the whole run's. */
export function bbdaWindows({ runs }: Checked, reversed: ColumnTable): object[] {
  const designs = reversed.filter((d) => d.method === "BBDA").fold(["better", "worse"], { as: ["truly", "design"] });
  return (designs.objects() as Record<string, string>[]).map(({ program, truly, design }) => {
    const run = runOf(runs, program, design);
    const { rates } = sample(run, bbda());
    return {
      program,
      truly,
      design,
      "L1, window": rates.l1dMissRate,
      "L2, window": rates.l2MissRate,
      "L1, whole run": run.truth.l1dMissRate,
      "L2, whole run": run.truth.l2MissRate,
    };
  });
}
