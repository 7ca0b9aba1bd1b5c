// Table 1: CPI regressed on four locality rates.
import { rowsWhere, valueWhere } from "../../display/data/where.js";
import { simulateWindows } from "../../experiments/hls/stored.js";
import type { WindowOptions } from "../../experiments/hls/windows.js";
import { leastSquares } from "../../stats/least-squares.js";
import type { Machine } from "../../timing/machine-type.js";
import { machine } from "../../timing/machine.js";
import type { Reading } from "./programs.js";
import type { HlsError, HlsSubject } from "./subjects.js";

type Fit = Record<"R²" | "adjusted R²", number>;

export type Regression = Fit & { suites: string; "CPI of": string; n: number; "paper's R²": number };

function fitOf(rates: readonly object[], cpis: readonly number[]): Fit {
  const { rSquared, adjustedRSquared } = leastSquares(rates.map(Object.values), cpis);
  return { "R²": rSquared, "adjusted R²": adjustedRSquared };
}

const cpisOf = (runs: readonly { truth: { cpi: number } }[]): number[] => runs.map(({ truth }) => truth.cpi);

/** The paper's fits, where there are programs for them. `byHls` has one estimate of each program. */
export function regressions(
  subjects: readonly HlsSubject[],
  byHls: readonly HlsError[],
  reading: Reading,
): Regression[] {
  return reading.data.table1.flatMap(({ suites, target, rSquared }) => {
    const some = rowsWhere(subjects, { suite: suites.split(", ") });
    if (some.length <= 1) return [];
    const cpis = target === "HLS" ? some.map(({ program }) => 1 / valueWhere(byHls, "ipc", { program })) : cpisOf(some);
    const localities = some.map(({ profile }) => profile.locality);
    return { suites, "CPI of": target, n: some.length, ...fitOf(localities, cpis), "paper's R²": rSquared };
  });
}

/** The fit of these programs, and the same without each of two things that could spoil it. */
export async function otherRegressions(
  subjects: readonly HlsSubject[],
  base: Machine,
  window: WindowOptions,
): Promise<(Fit & { fit: string })[]> {
  const perfectTlbs = machine(base, { itlb: { perfect: true }, dtlb: { perfect: true } });
  const sources = subjects.map(({ source }) => source);
  const withoutTlbs = await simulateWindows(sources, [perfectTlbs], window);
  const localities = subjects.map(({ profile }) => profile.locality);
  const perAccess = localities.map((rates) => ({ ...rates, l2MissRate: rates.l1dMissRate * rates.l2MissRate }));
  return [
    { fit: "as above", ...fitOf(localities, cpisOf(subjects)) },
    { fit: "on a machine with perfect TLBs", ...fitOf(localities, cpisOf(withoutTlbs)) },
    { fit: "with L2 misses as a share of all accesses", ...fitOf(perAccess, cpisOf(subjects)) },
  ];
}
