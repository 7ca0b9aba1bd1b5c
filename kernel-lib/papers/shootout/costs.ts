// Each setting's error, and what it costs.
import { type ColumnTable, escape, from, op } from "arquero";
import type { Run } from "../../experiments/record.js";
import type { AnySetting } from "../../experiments/trials/trial-setting.js";
import { type Trial, trials } from "../../experiments/trials/trials.js";

export type Cost = "detail" | "time";

/** One setting over all runs and seeds. Its costs are geometric means of shares of a full run. */
export interface Standing extends Record<Cost | "step" | "error" | "worst" | "runs over half in detail", number> {
  name: string;
  setting: string;
}

/** The trials with their `detail` and their `time`, given the time of an instruction in each mode, in detailed ones. */
export function priced<Row extends Trial>(
  rows: readonly Row[],
  prices: Record<"warming" | "profiling" | "functional", number>,
): (Row & Record<Cost, number>)[] {
  return rows.map((row) => {
    const { instructions, detailed, warmed, profiled, skipped } = row;
    const rest = prices.warming * warmed + prices.profiling * profiled + prices.functional * skipped;
    return { ...row, detail: detailed / instructions, time: (detailed + rest) / instructions };
  });
}

/** From priced trials. */
export function standings(rows: readonly object[]): Standing[] {
  const table = from(rows)
    .groupby("name", "setting", "step")
    .rollup({
      error: (d) => op.mean(op.abs(d.error)),
      worst: (d) => op.max(op.abs(d.error)),
      detail: (d) => op.exp(op.mean(op.log(d.detail))),
      time: (d) => op.exp(op.mean(op.log(d.time))),
      "runs over half in detail": (d) => op.sum(d.detail > 0.5 ? 1 : 0),
    });
  return table.objects() as Standing[];
}

/** The settings that no other beats in both error and this cost. */
export function paretoFront(settings: readonly Standing[], cost: Cost): Standing[] {
  return settings.filter((one) => !settings.some((other) => other[cost] < one[cost] && other.error < one.error));
}

/** For each need, the setting that meets it at the least cost. */
export function cheapest(
  settings: readonly Standing[],
  needs: readonly { need: string; cost: Cost; meets(setting: Standing): boolean }[],
): { need: string; use: string; error?: number; detail?: number; time?: number }[] {
  return needs.map(({ need, cost, meets }) => {
    const [best] = settings.filter(meets).sort((a, b) => a[cost] - b[cost]);
    const use = best ? `${best.name}, ${best.setting}` : "none here does";
    return { need, use, error: best?.error, detail: best?.detail, time: best?.time };
  });
}

/** Each setting's CPI on the recording and live, and how far those are apart. */
export async function warmingErrors(
  run: Run,
  settings: readonly (AnySetting & { name: string })[],
): Promise<ColumnTable> {
  const bothWays = settings.flatMap((setting) => [false, true].map((live) => ({ ...setting, live })));
  return from(await trials([run], bothWays, 1))
    .derive({ way: (d) => (d.live ? "live" : "replay") })
    .groupby({ method: (d) => d.name })
    .pivot("way", "cpi")
    .derive({ "warming error": (d) => d.live / d.replay - 1 });
}

/** Each method's errors in the CPIs of two machines, and in their ratio. */
export function speedupErrors(rows: readonly Trial[], first: string, second: string): ColumnTable {
  const errorOn = (machine: string): object => escape((row: Trial) => (row.machine === machine ? row.error : 0));
  return from(rows)
    .derive({ first: errorOn(first), second: errorOn(second) })
    .groupby("name", "program", "seed")
    .rollup({ first: op.sum("first"), second: op.sum("second") })
    .derive({ ratioError: (d) => op.abs((1 + d.first) / (1 + d.second) - 1) })
    .groupby({ method: (d) => d.name })
    .rollup({
      "error of a CPI": (d) => op.mean(op.abs(d.first) + op.abs(d.second)) / 2,
      "error of the speedup": op.mean("ratioError"),
      worst: op.max("ratioError"),
    });
}
