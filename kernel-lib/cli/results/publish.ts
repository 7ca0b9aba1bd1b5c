import { join } from "node:path";
import type { KernelOptions } from "../../notebook/execute.js";
import { tableFiles } from "../../notebook/export/tables.js";
import { prepareFolder, writeFiles } from "../../notebook/write-files.js";
import { writeReports } from "../../notebook/write-reports.js";
import { overridesFor, plannedNames, readPlan } from "./plan.js";
import { runPlanned } from "./run-planned.js";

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
    const texts = tableFiles(executed, name, planned.timings ?? false);
    texts.set("provenance", `${texts.get("provenance")}Plan,frozen at commit,${planned.frozenAt ?? plan.frozenAt}\n`);
    await writeFiles(new Map([...texts].map(([table, text]) => [join(tables, name, `${table}.csv`), text])), true);
    console.log(join(out, `${name}.html`));
  }
}
