import { csvParse } from "d3-dsv";
import { InputError } from "../../base/input-error.js";
import { isSameFigure } from "../../base/same-figure.js";
import { publishedText } from "../../papers/published-table.js";
import type { KernelOptions } from "../../notebook/execute.js";
import { tableFiles } from "../../notebook/export/tables.js";
import type { Notebook } from "../../notebook/format/notebook.js";
import { differenceFromPins } from "../../programs/debian/installed.js";
import { installedAs, LONG_NAMES } from "../../programs/debian/long-names.js";
import { workloadNames } from "../../programs/workloads.js";
import { overridesFor, plannedNames, readPlan } from "./plan.js";
import { runPlanned } from "./run-planned.js";

/** Computes one program's published rows again, and says whether every value is the same. */
export async function checkProgram(
  program: string,
  names: readonly string[],
  options: KernelOptions,
): Promise<boolean> {
  const plan = readPlan();
  const suite = [...workloadNames("debian"), ...LONG_NAMES];
  if (!suite.includes(program)) throw new InputError(`${program}: is not of the Debian suite, ${suite.join(", ")}`);
  const hasRows = (name: string): boolean =>
    plan.notebooks[name].byProgram.some((table) => rowsOf(publishedText("debian", name, table), program).length > 0);
  const chosen = plannedNames(plan, names);
  const lacking = chosen.filter((name) => !hasRows(name));
  if (names.length > 0 ? lacking.length > 0 : lacking.length === chosen.length)
    throw new InputError(`${lacking.join(", ")}: no rows of ${program} alone are published`);

  const isCorrected = (name: string): boolean => plan.notebooks[name].corrected !== undefined;
  for (const name of chosen.filter(hasRows).filter(isCorrected)) {
    const why = `${name}: cannot be checked, as ${plan.notebooks[name].corrected} since its rows were published`;
    if (names.length > 0) throw new InputError(`${why}; \`results run ${name}\` gives today's`);
    console.error(why);
  }

  requirePinned(installedAs(program));
  let allSame = true;
  for (const name of chosen.filter((one) => hasRows(one) && !isCorrected(one))) {
    const planned = plan.notebooks[name];
    const until = hasTables(name, planned.byProgram);
    const executed = await runPlanned(planned.notebook ?? name, overridesFor(planned, program), { ...options, until });
    const texts = tableFiles(executed, name, false);
    const compared = planned.byProgram.map((table) => ({
      table,
      ...compareRows(publishedText("debian", name, table), texts.get(table), program),
    }));
    const problems = compared.flatMap(({ table, differences }) =>
      differences.map((one) => `${name}/${table}.csv: ${one}`),
    );
    for (const problem of problems) console.error(problem);
    const values = compared.reduce((sum, one) => sum + one.values, 0);
    console.log(`${name}: ${program} ${problems.length > 0 ? "NOT reproduced" : "reproduced"} (values: ${values})`);
    allSame &&= problems.length === 0;
  }
  return allSame;
}

/** Other packages give other figures, which hours of simulation would report with no cause. */
function requirePinned(program: string): void {
  const difference = differenceFromPins(program);
  if (difference !== undefined) throw new InputError(`${program}: cannot be checked, as it ${difference}`);
}

/** A check need go no further, and what follows may be long, as live timings are. */
export const hasTables =
  (name: string, tables: readonly string[]) =>
  (soFar: Notebook): boolean => {
    const shown = tableFiles(soFar, name, false);
    return tables.every((table) => shown.has(table));
  };

const rowsOf = (text: string | undefined, program: string): Record<string, string | undefined>[] =>
  csvParse(text ?? "").filter((row) => row.program === program);

/** Sets a program's rows of two CSV texts side by side. A column that one lacks counts as empty. */
export function compareRows(
  published: string | undefined,
  computed: string | undefined,
  program: string,
): { values: number; differences: string[] } {
  const [before, now] = [published, computed].map((text) => rowsOf(text, program));
  if (before.length !== now.length)
    return { values: 0, differences: [`${before.length} rows published, ${now.length} now`] };
  const cells = before.flatMap((row, at) =>
    Object.keys({ ...row, ...now[at] }).map((column) => ({
      at,
      column,
      was: row[column] ?? "",
      is: now[at][column] ?? "",
    })),
  );
  const differences = cells
    .filter(({ was, is }) => !isSameFigure(was, is))
    .map(({ at, column, was, is }) => `its row ${at + 1}, column "${column}": published ${was}, now ${is}`);
  return { values: cells.length, differences };
}
