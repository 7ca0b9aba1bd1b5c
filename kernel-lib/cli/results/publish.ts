import { join } from "node:path";
import type { KernelOptions } from "../../notebook/execute.js";
import { tableFiles } from "../../notebook/export/tables.js";
import type { Notebook } from "../../notebook/format/notebook.js";
import { prepareFolder, writeFiles } from "../../notebook/write-files.js";
import { writeReports } from "../../notebook/write-reports.js";
import { overridesFor, plannedNames, readPlan } from "./plan.js";
import { runPlanned } from "./run-planned.js";

export async function writeTables(
  executed: Notebook,
  folder: string,
  { name, frozenAt, timings }: { name: string; frozenAt: string; timings: boolean },
): Promise<void> {
  const texts = tableFiles(executed, name, timings);
  texts.set("provenance", `${texts.get("provenance")}Plan,frozen at commit,${frozenAt}\n`);
  await writeFiles(new Map([...texts].map(([table, text]) => [join(folder, `${table}.csv`), text])), true);
}

/** Runs notebooks as the plan has them. As each ends, its report goes to `out` and its tables to a folder in `tables`. */
export async function publish(
  names: readonly string[],
  { out, tables, ...options }: KernelOptions & { out: string; tables: string },
): Promise<void> {
  const plan = readPlan();
  const chosen = plannedNames(plan, names);
  await Promise.all([out, tables].map(prepareFolder));
  for (const name of chosen) {
    const planned = plan.notebooks[name];
    const executed = await runPlanned(planned.notebook ?? name, overridesFor(planned), options);
    await writeReports(out, name, executed);
    const { frozenAt = plan.frozenAt, timings = false } = planned;
    await writeTables(executed, join(tables, name), { name, frozenAt, timings });
    console.log(join(out, `${name}.html`));
  }
}
