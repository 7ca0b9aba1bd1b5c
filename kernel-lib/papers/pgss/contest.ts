// Figures 11 and 12: settings tried against each other.
import { type ColumnTable, from, op } from "arquero";
import { rowsWhere } from "../../display/data/where.js";
import { formatCompact } from "../../display/words.js";
import { HASHES } from "../../experiments/published/thinning.js";
import type { Run } from "../../experiments/record.js";
import { trials } from "../../experiments/trials/trials.js";
import { isPublished } from "../../programs/published.js";
import type { PgssOptions } from "../../samplers/pgss/pgss.js";
import type { SmartsOptions } from "../../samplers/smarts.js";
import type { NamedSetting } from "../named-settings.js";
import { thinningOf } from "../recordings/effect.js";

/** Such as "1M, 0.05π". */
export const settingName = (length: number, threshold: number): string => `${formatCompact(length)}, ${threshold}π`;

export function samplesIn(run: Run, spacing: number): number {
  const samples = run.truth.instructions / spacing;
  // On a grid, one sample too many would bring all of them a whole step closer.
  return Math.max(30, thinningOf(run).grid > 1 ? Math.floor(samples) : Math.round(samples));
}

/** SMARTS as the paper runs it: once, with a sample in every so many instructions. */
export function evenSamples(spacing: number, options: SmartsOptions): NamedSetting {
  return {
    name: "SMARTS",
    method: "smarts",
    setting: `every ${formatCompact(spacing)}`,
    options: (run) => ({ initialSamples: samplesIn(run, spacing), maxRuns: 1, ...options }),
  };
}

/** The published recordings have the shortest period with one seed only. */
function seedsFor([run]: readonly Run[], { options }: NamedSetting, seeds: readonly number[]): number {
  const { period = Infinity } = options as PgssOptions;
  return isPublished(run.program) && period < HASHES[1].period ? 1 : seeds.length;
}

/** A row for each run, setting and seed. Its `error` is the size of that in IPC, as the paper gives it. */
export async function tryOut(
  runs: readonly Run[],
  settings: readonly NamedSetting[],
  seeds: readonly number[],
): Promise<ColumnTable> {
  const rows = [];
  for (const count of new Set(settings.map((setting) => seedsFor(runs, setting, seeds)))) {
    const alike = settings.filter((setting) => seedsFor(runs, setting, seeds) === count);
    rows.push(...(await trials(runs, alike, seeds.slice(0, count))));
  }
  return from(rows).derive({
    method: (d) => d.name,
    error: (d) => op.abs(1 / (1 + d.error) - 1),
    detailedShare: (d) => d.detailed / d.instructions,
  });
}

/** Tables from `tryOut` as one, with the means over their seeds. */
export function search(first: ColumnTable, ...others: ColumnTable[]): ColumnTable {
  return first
    .concat(...others)
    .groupby("method", "setting", "program")
    .rollup({ error: op.mean("error"), detailedShare: op.mean("detailedShare") });
}

/** Of one method's settings, that with the least error. One that is over half in detail comes last. */
export function best<Setting extends NamedSetting>(settings: readonly Setting[], searched: ColumnTable): Setting {
  const ranked = searched
    .groupby("method", "setting")
    .rollup({ error: op.mean("error"), isMostlyDetailed: (d) => op.mean(d.detailedShare) > 0.5 })
    .orderby("isMostlyDetailed", "error");
  const [{ setting }] = rowsWhere(ranked, { method: settings[0].name });
  return rowsWhere(settings, { setting })[0];
}

/** Each method's errors and detail, and its error if each program could have had its own best setting. */
export function standings(contest: ColumnTable, searched: ColumnTable): ColumnTable {
  const withHindsight = searched
    .groupby("method", "program")
    .rollup({ error: op.min("error") })
    .groupby("method")
    .rollup({ "error at each program's best": op.mean("error") });
  return contest
    .groupby("method", "setting")
    .rollup({
      "mean error": op.mean("error"),
      "worst error": op.max("error"),
      "detailed (geometric mean)": (d) => op.exp(op.mean(op.log(d.detailed))),
      "runs over half in detail": (d) => op.sum(d.detailedShare > 0.5 ? 1 : 0),
    })
    .lookup(withHindsight, "method");
}
